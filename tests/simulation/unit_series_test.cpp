// Limits and costs of units that change with time, on cases worked out on paper.
#include <gmock/gmock.h>

#include "redline/error.hpp"
#include "support/studies.hpp"

namespace redline::testing {
namespace {

/// One bus that takes 100 MW, from a cheap unit at 10 $/MWh and a dear one at 30.
std::shared_ptr<Study> one_bus(Quantity quantity, int unit, Values values) {
  auto study =
      study_of({.buses = {{"1", 100}},
                .units = {{"cheap", 0, 20, 200, {.linear = 10}}, {"dear", 0, 0, 200, {.linear = 30}}}});
  study->series.push_back({quantity, unit, Time{}, 15min, std::move(values), "s.csv"});
  return study;
}

void expect_run(const std::shared_ptr<Study>& study, const Values& cheap, const Values& costs,
                int lookahead = 0) {
  const std::vector<Dispatch> periods = simulate(study, {.lookahead = lookahead});
  ASSERT_EQ(periods.size(), cheap.size());
  for (std::size_t t = 0; t < periods.size(); ++t) {
    EXPECT_NEAR(periods[t].generation[0], cheap[t], 1e-6) << "period " << t;
    EXPECT_NEAR(periods[t].operating_cost, costs[t], 1e-5) << "period " << t;
  }
}

TEST(UnitSeries, ADerateWinsOverTheRampAndTheMinimum) {
  const auto study = one_bus(Quantity::unit_maximum, 0, {200, 50, 10, 200});
  study->network.units[0].ramp = 1;
  for (const int lookahead : {0, 3})
    expect_run(study, {100, 50, 10, 25}, {1000, 2000, 2800, 2500}, lookahead);
}

TEST(UnitSeries, AMinimumWinsOverTheRampAndWhatItForcesIsSpilled) {
  const auto study = one_bus(Quantity::unit_minimum, 0, {0, 150, 0});
  study->network.units[0].ramp = 1;
  for (const int lookahead : {0, 2}) expect_run(study, {100, 150, 135}, {1000, 51500, 36350}, lookahead);
}

// The dear unit is needed for 100 MW in the end, and must start to ramp for that at once.
TEST(UnitSeries, ALimitThatNeverBindsLeavesTheLookaheadItsRamps) {
  const auto study = one_bus(Quantity::unit_maximum, 1, {300, 300, 280, 280});
  study->network.units[0].maximum = 100;
  study->network.units[1].ramp = 1;
  study->series.push_back({.step = 15min, .values = {1, 1, 2, 2}});
  study->network.units[0].minimum = 0;
  expect_run(study, {30, 15, 100, 100}, {2400, 2700, 4000, 4000}, 3);
}

TEST(UnitSeries, AMinimumFarBeyondTheCasesSizeIsKept) {
  const auto study = one_bus(Quantity::unit_minimum, 0, {3e5});
  study->series.push_back({Quantity::unit_maximum, 0, Time{}, 15min, {4e5}});
  for (const EngineKind engine : {EngineKind::fast, EngineKind::plain})
    EXPECT_NEAR(simulate(study, {.dispatch = {.engine = engine}})[0].total_spill, 3e5 - 100, 1e-4);
}

TEST(UnitSeries, ACostFactorMultipliesTheWholeCurve) {
  const auto study = one_bus(Quantity::cost_factor, 0, {1, 2, 0, 1});
  study->network.units[0].cost = {7, 10, 0.01, {{60, 5}}};
  // Doubled, the slope jumps from 22.4 to 32.4 at the kink, past the dear unit.
  for (const int lookahead : {0, 1})
    expect_run(study, {100, 60, 100, 100}, {1307, 2 * 643 + 1200, 0, 1307}, lookahead);
}

TEST(UnitSeries, ACostFactorLeavesTheCurtailmentPriceAlone) {
  const auto study = one_bus(Quantity::cost_factor, 0, {3});
  study->network.units[0].renewable = true;
  expect_run(study, {100}, {100 * 30 + 100 * 300});
}

TEST(UnitSeries, ARenewableGivesItsMinimumIfThatIsAvailable) {
  const auto study = one_bus(Quantity::unit_minimum, 0, {120, 120});
  study->series.push_back({Quantity::available, 0, Time{}, 15min, {130, 90}});
  expect_run(study, {120, 90}, {1200 + 20 * 1000 + 10 * 300, 900 + 300});
  Simulator simulator(study, {});
  EXPECT_THAT(simulator.step().warnings, ::testing::IsEmpty());
  EXPECT_THAT(simulator.step().warnings, ::testing::ElementsAre(::testing::HasSubstr("unit cheap")));
}

TEST(UnitSeries, ALimitThatASeriesLiftsCanMakeTheDispatchUnbounded) {
  const auto study = one_bus(Quantity::unit_maximum, 0, {kInfinity});
  study->series.push_back({Quantity::unit_minimum, 1, Time{}, 15min, {-kInfinity}});
  EXPECT_THAT([&] { simulate(study, {}); },
              ::testing::ThrowsMessage<NoSolutionError>(::testing::HasSubstr("unbounded")));
}

TEST(UnitSeries, ANegativeCostFactorIsRefused) {
  EXPECT_THAT([] { Simulator(one_bus(Quantity::cost_factor, 0, {-1}), {}); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("s.csv: unit cheap")));
}

TEST(UnitSeries, ConditionsThatLeaveThemOutReadAsInTheCase) {
  Simulator simulator(one_bus(Quantity::unit_maximum, 0, {50}), {});
  simulator.upcoming() = {{80}, {0, 0}, {}, {1, 1}, {}, {}};
  EXPECT_NEAR(simulator.step().dispatch.operating_cost, 800, 1e-6);
}

TEST(Stepping, LookingAtTheUpcomingPeriodLeavesTheLastProblemAlone) {
  Simulator simulator(study_of(triangle(), {1, 1}), options_for(Model::strict));
  simulator.step();
  simulator.upcoming().ratings[2] = {};
  EXPECT_NEAR(solver::solve(simulator.last_problem()).objective, 2700, 1e-4);
}

}  // namespace
}  // namespace redline::testing
