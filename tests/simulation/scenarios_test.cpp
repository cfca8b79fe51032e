// The stochastic model in a run.
#include <set>

#include "simulation/clocks.hpp"
#include "support/studies.hpp"

namespace redline::testing {
namespace {

constexpr std::array kModels = {Model::strict, Model::relaxed, Model::cmp_dc, Model::cmp_mip};

std::shared_ptr<Study> study_with_weather(Dice& dice, int periods) {
  auto study = random_study(dice, {dice.whole(4, 7)}, periods);
  for (int l = 0; l < std::ssize(study->network.lines); ++l)
    study->uncertainty.factors.push_back({RandomFactor::Of::ratings, l, 0.15, 1, 0.5});
  for (int b = 0; b < std::ssize(study->network.buses); ++b)
    study->uncertainty.factors.push_back({RandomFactor::Of::load, b, 0.2, 1, 0.8});
  return study;
}

TEST(Scenarios, OneWithoutNoiseIsOrdinaryLookAhead) {
  for (int seed = 0; seed < seeds(12); ++seed) {
    Dice dice(seed);
    const auto study = random_study(dice, {dice.whole(4, 8)}, 8);
    Options options = options_for(kModels[seed % 4]);
    options.lookahead = dice.whole(1, 3);
    const std::vector<Dispatch> ordinary = simulate(study, options);
    options.scenarios = 1;
    const std::vector<Dispatch> stochastic = simulate(study, options);
    for (std::size_t t = 0; t < ordinary.size(); ++t) {
      ASSERT_EQ(stochastic[t].generation, ordinary[t].generation) << seed << " " << t;
      ASSERT_EQ(stochastic[t].price, ordinary[t].price) << seed << " " << t;
    }
  }
}

// The other study has the same present and forecast. Then its load soars, and it loses a unit.
TEST(Scenarios, ThePresentDoesNotDependOnWhatReallyFollows) {
  int changed_by_foresight = 0;
  for (int seed = 0; seed < seeds(16); ++seed) {
    Dice dice(seed);
    const auto study = study_with_weather(dice, 4);
    for (Unit& unit : study->network.units) unit.ramp = 0.5;
    study->forecast = study->series;
    const auto other = std::make_shared<Study>(*study);
    std::fill(other->series[0].values.begin() + 1, other->series[0].values.end(), 1.8);
    other->uncertainty.outages = {{"G0", 0.3, 0.3}};
    Options options = options_for(kModels[seed % 4]);
    const auto fails_next = [&] {
      Simulator simulator(other, options);
      return simulator.step().forced_outages.empty() && !simulator.step().forced_outages.empty();
    };
    while (!fails_next()) ++options.sample;

    options.lookahead = 2;
    options.scenarios = 3;
    const auto first_outputs = [&](const auto& of) {
      return Simulator(of, options).step().dispatch.generation;
    };
    EXPECT_EQ(first_outputs(other), first_outputs(study)) << seed;
    options.foresight = Foresight::perfect;
    changed_by_foresight += first_outputs(other) != first_outputs(study) ? 1 : 0;
  }
  EXPECT_GT(changed_by_foresight, 4);
}

TEST(Scenarios, NoFutureIsTheSamplesOwnOrAnothersCopy) {
  Dice dice(0);
  Simulator simulator(study_with_weather(dice, 4), {.lookahead = 2, .scenarios = 4});
  simulator.step();
  ASSERT_EQ(simulator.last_window().size(), 9);
  std::set<Values> next_demands = {simulator.upcoming().demand};
  for (int future = 0; future < 4; ++future)
    next_demands.insert(simulator.last_window()[1 + 2 * future].demand);
  EXPECT_EQ(next_demands.size(), 5);
}

TEST(Scenarios, ARestoredRunGoesOnAsOneThatBeginsThere) {
  Dice dice(1);
  const auto study = study_with_weather(dice, 8);
  const Options options{.lookahead = 2, .scenarios = 5};
  Simulator first(study, options), second(study, options);
  for (int t = 0; t < 3; ++t) first.step();
  second.restore(first.state(), 3);
  first.restore(first.state(), 3);
  while (!first.done()) ASSERT_EQ(first.step().dispatch.flow, second.step().dispatch.flow);
}

// The line has one period in its zones: either now, or one in each of the two futures.
TEST(Scenarios, ALinesScheduleWeighsThePresentAgainstAllFutures) {
  ThermalClocks clocks(*study_of(triangle()), {.lte_limit = 15min, .ste_limit = 0min, .scenarios = 2});
  clocks.emergency_by_stage().assign(5, 1);
  using Zones = std::vector<std::uint8_t>;
  Zones zones(5);
  std::vector<model::ZoneWorths> worths{{0, 3, 0}, {0, 1, 0}, {0, 2, 0}, {0, 0.5, 0}, {0, 0, 0}};
  clocks.best_schedule(2, worths, zones);
  EXPECT_EQ(zones, (Zones{1, 0, 0, 0, 0}));
  worths[3][1] = 1.5;
  clocks.best_schedule(2, worths, zones);
  EXPECT_EQ(zones, (Zones{0, 0, 1, 1, 0}));
  EXPECT_TRUE(clocks.allows(2, zones));
  EXPECT_FALSE(clocks.allows(2, Zones{1, 0, 0, 1, 0}));
}

}  // namespace
}  // namespace redline::testing
