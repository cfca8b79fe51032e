// Real time under a plan that the test lays down itself.
#include <gmock/gmock.h>

#include "redline/error.hpp"
#include "support/studies.hpp"

namespace redline::testing {
namespace {

/// 100 MW of load. "base" moves 15 MW a period at 10 $/MWh; "backup" is always there, at 40.
Network fleet() {
  Network network{.buses = {{"1", 100}},
                  .units = {{"base", 0, 20, 100, {.linear = 10}, 1}, {"backup", 0, 0, 100, {.linear = 40}}}};
  network.units[0].commitment = {
      .start_costs = {{0, 100}, {2, 300}}, .stop_cost = 7, .start_limit = 30, .stop_limit = 40};
  return network;
}

struct Followed {
  std::vector<int> output;  // of the first unit
  double start_cost = 0, shed = 0;
  int quick_starts = 0;
};

/// `plan` has a digit for each hour of the first unit.
Followed follow(const Network& network, const std::string& plan, UnitHistory history, Options options = {},
                Values load = {}) {
  options.commit = Commit::day_ahead;
  load.resize(4 * plan.size(), 1);
  Simulator simulator(study_of(network, load), options);
  SimulationState state = simulator.state();
  state.history = {history, {true}};
  if (history.on) state.output[0] = 100;
  for (const char on : plan) state.plan.hours.push_back({{static_cast<std::uint8_t>(on - '0'), 1}});
  Followed run;
  for (simulator.restore(state); !simulator.done();) {
    const Dispatch& dispatch = simulator.step().dispatch;
    run.output.push_back(static_cast<int>(std::lround(dispatch.generation[0])));
    run.start_cost += dispatch.start_cost;
    run.shed += dispatch.total_shed;
    run.quick_starts += dispatch.quick_starts;
  }
  return run;
}

using Outputs = std::vector<int>;

TEST(UnitSchedule, AUnitEntersAtItsStartLimitAndIsBroughtDownBeforeItStops) {
  for (const int lookahead : {0, 5}) {
    const Followed run = follow(fleet(), "0110", {false, 30min}, {.lookahead = lookahead});
    EXPECT_EQ(run.output, (Outputs{0, 0, 0, 0, 30, 45, 60, 75, 85, 70, 55, 40, 0, 0, 0, 0}));
    EXPECT_EQ(run.start_cost, 107);
  }
  EXPECT_EQ(follow(fleet(), "01", {false, 1h}).start_cost, 300);
}

TEST(UnitSchedule, AStopWaitsUntilTheUnitIsDown) {
  EXPECT_EQ(follow(fleet(), "00", {true}).output, (Outputs{85, 70, 55, 40, 0, 0, 0, 0}));
}

TEST(UnitSchedule, AnOutageStopsAUnitAtNoCostAndItsDownTimeStillHolds) {
  Network network = fleet();
  network.units[0].commitment.min_down = 0.75;
  const Followed run = follow(network, "11", {true}, {.outages = {{"base", Time{15min}, Time{30min}}}});
  EXPECT_EQ(run.output, (Outputs{100, 0, 0, 0, 30, 45, 60, 75}));
  EXPECT_EQ(run.start_cost, 100);
}

TEST(UnitSchedule, AUnitIsNotBroughtDownBeforeAnOutageThatThePlanExpects) {
  const Options options{.outages = {{"base", Time{90min}}}, .commit = Commit::day_ahead};
  const std::vector<Dispatch> periods = simulate(study_of(fleet(), Values(12, 1)), options);
  for (int t = 0; t < 12; ++t) EXPECT_NEAR(periods[t].generation[0], t < 6 ? 100 : 0, 1e-6) << t;
}

// The hour's mean of 95 MW needs one unit, and its last quarter both.
TEST(Plan, KeepsRoomForAnHoursHighestPeriod) {
  Network network = fleet();
  network.units[0].ramp = kInfinity;
  network.units[1].minimum = 5;
  const auto study = study_of(network, {0.8, 0.9, 1.0, 1.1});
  for (const Dispatch& period : simulate(study, {.commit = Commit::day_ahead}))
    EXPECT_NEAR(period.total_shed, 0, 1e-6);
  const auto level = study_of(network, Values(4, 0.95));
  EXPECT_EQ(simulate(level, {.commit = Commit::day_ahead})[0].generation[1], 0);
}

TEST(Plan, NeedsAForecastOfTheWholeRunBeforeItBegins) {
  const auto study = study_of(fleet(), Values(12, 1));
  study->forecast = {{Quantity::load_factor, 0, {}, 1h, {1, 1}, "short.csv"}};
  EXPECT_THAT([&] { Simulator(study, {.commit = Commit::day_ahead}); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("short.csv")));
}

// The plan expects dear power, and real time finds it cheap.
TEST(Plan, LeavesNoStoreFullAtTheEndOfTheData) {
  Network network = fleet();
  network.stores = {
      {.id = "B", .charge_limit = 4, .discharge_limit = 4, .max_energy = 100, .initial_energy = 20}};
  network.stores[0].cost = 1;
  const auto study = study_of(network, Values(32, 0.5));
  study->forecast = {{Quantity::load_factor, 0, {}, 1h, Values(8, 1.5)}};
  EXPECT_NEAR(simulate(study, {.commit = Commit::day_ahead}).back().energy[0], 20, 2.001);
}

TEST(UnitSchedule, AUnitThatIsLateKeepsItsUpTime) {
  Network network = fleet();
  network.units[0].commitment.min_up = network.units[0].commitment.min_down = 1;
  EXPECT_EQ(follow(network, "10", {false, 30min}).output, (Outputs{0, 0, 30, 45, 55, 40, 0, 0}));
}

Network with_quick_unit(double start_cost) {
  Network network = fleet();
  network.units[0] = {"turbine", 0, 5, 50, {.linear = 80}};
  network.units[0].commitment = {
      .min_up = 0.5, .min_down = 0.5, .start_costs = {{0, start_cost}}, .quick_start = true};
  return network;
}

// 10 MW for half an hour save (1000 - 80) x 5 dollars.
TEST(QuickStarts, AreMadeOnlyWhenCheaperThanSheddingAndKeepTheirUpTime) {
  const Followed started = follow(with_quick_unit(4500), "0", {false}, {}, {1, 1.1});
  EXPECT_EQ(started.output, (Outputs{0, 10, 5, 0}));
  EXPECT_EQ(started.quick_starts, 1);
  EXPECT_NEAR(follow(with_quick_unit(4700), "0", {false}, {}, {1, 1.1}).shed, 10, 1e-6);
}

TEST(QuickStarts, WaitForTheDownTimeAndGoOnWhileTheyAreNeeded) {
  EXPECT_EQ(follow(with_quick_unit(0), "00", {false, 15min}, {}, Values(6, 1.1)).output,
            (Outputs{0, 10, 10, 10, 10, 10, 0, 0}));
  Network slow = with_quick_unit(0);
  slow.units[0].commitment.quick_start = false;
  EXPECT_EQ(follow(slow, "0", {false}, {}, {1.1}).output, (Outputs{0, 0, 0, 0}));
}

TEST(QuickStarts, CoverAShortageOfReserve) {
  Network network = with_quick_unit(100);
  network.reserves = {{"spin", Reserve::Direction::up, 10, 20, {}, {{0}, {1}}}};
  EXPECT_EQ(follow(network, "0", {false}).output, (Outputs{5, 5, 5, 5}));
}

}  // namespace
}  // namespace redline::testing
