// Contingencies that take more than an LODF: units, several elements at once, and splits of the grid.
#include "redline/error.hpp"
#include "support/input_files.hpp"
#include "support/studies.hpp"

namespace redline::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

Options secure(Model model = Model::strict) {
  Options options = options_for(model);
  options.security = Security::listed;
  return options;
}

/// The triangle, with a third unit at the load that gives 60 MW for nothing.
std::shared_ptr<Study> triangle_with(Contingency contingency) {
  auto study = study_of(triangle());
  study->network.units.push_back({"local", 2, 0, 60});
  study->named_contingencies = {std::move(contingency)};
  return study;
}

// Line 1-3 carries a third of the 90 MW that bus 3 takes, and a third of the cheap unit's output c. When the
// local unit is lost, the two others make up 30 MW each: 50 + (c + 30) / 3 <= 85, so c = 75.
TEST(Contingencies, TheOthersPickUpALostUnitByTheirParticipation) {
  const auto study = triangle_with({.id = "trip", .units = {{2}}});
  study->network.lines[2].ratings = {80, 85, 85};
  const Dispatch shared = simulate(study, secure())[0];
  EXPECT_NEAR(shared.generation[0], 75, 1e-6);
  ASSERT_EQ(shared.binding.size(), 1);
  EXPECT_EQ(shared.binding[0].contingency_id, "trip");
  EXPECT_EQ(shared.binding[0].contingency, -1);
  EXPECT_NEAR(shared.binding[0].shadow_price, 3 * (30 - 10), 1e-6);
  EXPECT_NEAR(shared.price[2], 50, 1e-6);

  study->network.units[1].participation = 0;
  EXPECT_NEAR(simulate(study, secure())[0].generation[0], 45, 1e-6);
}

// Without both its lines, bus 2 stands alone and its unit backs down to nothing. Line 1-3 then carries all
// that the local unit does not give or pick up: 90 MW less a sixth of the dear unit's output d.
TEST(Contingencies, EachPartOfASplitGridBalancesByItself) {
  const auto study = triangle_with({.id = "bus 2", .lines = {0, 1}});
  study->network.lines[2].ratings = {80, 85, 85};
  Simulator simulator(study, secure());
  const PeriodResult& period = simulator.step();
  EXPECT_NEAR(period.dispatch.generation[1], 30, 1e-6);
  EXPECT_TRUE(period.warnings.empty());
}

TEST(Contingencies, OneThatLeavesAPartShortIsListedUntilItCanBalance) {
  const auto study = triangle_with({.id = "bus 3", .lines = {1, 2}});
  study->network.lines[0].ratings = {50, 50, 50};
  study->series = {{.step = 15min, .values = {0.3, 1}}};
  Simulator simulator(study, secure());
  EXPECT_TRUE(simulator.step().warnings.empty());
  EXPECT_THAT(simulator.step().warnings, ElementsAre(HasSubstr("cannot balance: bus 3")));
}

TEST(Contingencies, ASplitIsSkippedForTheCauseThatApplies) {
  const auto study = study_of(triangle());
  study->network.lines.pop_back();
  const auto warnings_with = [&](Security security) {
    Options options = secure();
    options.security = security;
    return Simulator(study, options).step().warnings;
  };
  EXPECT_THAT(warnings_with(Security::all_lines), ElementsAre(HasSubstr("split the grid: 1-2, 2-3")));
  EXPECT_THAT(warnings_with(Security::all_elements), ElementsAre(HasSubstr("cannot balance: 2-3")));
}

// The line lets 60 MW through to a load of 200. When that trips it carries nothing, and not 140 MW back.
TEST(Contingencies, ALoadThatIsPartlyShedLosesOnlyWhatIsServed) {
  const auto study = study_of({.buses = {{"plant"}, {"town", 200}},
                               .lines = {{"line", 0, 1, 0.1, {60, 60, 60}}},
                               .units = {{"unit", 0, 0, 300, {.linear = 10}}}});
  study->named_contingencies = {{.id = "trip", .loads = {{1, 0}}}};
  const Dispatch after_trip = simulate(study, secure())[0];
  EXPECT_NEAR(after_trip.total_shed, 140, 1e-6);
  EXPECT_EQ(after_trip.security_violation, 0);

  study->named_contingencies = {{.id = "surge", .loads = {{1, 1.5}}}};
  EXPECT_NEAR(simulate(study, secure())[0].total_shed, 160, 1e-6);
}

TEST(Contingencies, ABadOneIsRefusedByItsName) {
  for (const Contingency& bad :
       std::vector<Contingency>{{.id = "bad", .lines = {7}},
                                {.id = "bad", .lines = {1, 1}},
                                {.id = "bad", .units = {{0, 1.5}}},
                                {.id = "bad", .lines = {1}, .line_changes = {{1, 2}}},
                                {.id = "bad", .line_changes = {{1, 0}}}}) {
    EXPECT_THAT([&] { Simulator(triangle_with(bad), secure()); },
                ::testing::ThrowsMessage<InputError>(HasSubstr("contingency bad: ")));
  }
}

Contingency random_contingency(Dice& dice, const Network& network, int number) {
  const auto any_of = [&](const auto& elements) {
    return dice.whole(0, static_cast<int>(elements.size()) - 1);
  };
  Contingency made{"C" + std::to_string(number)};
  const int first = any_of(network.lines), lines = static_cast<int>(network.lines.size());
  for (int k = dice.whole(0, 3); k > 0; --k) made.lines.push_back((first + k) % lines);
  if (dice.one_in(4)) made.line_changes = {{first, dice.real(0.5, 3), Ratings{20, 25, 30}}};
  if (dice.one_in(2)) made.units = {{any_of(network.units), dice.one_in(2) ? 1 : 0.4}};
  if (dice.one_in(4)) made.links = {0};
  if (dice.one_in(4)) made.stores = {0};
  if (dice.one_in(4)) made.loads = {{any_of(network.buses), dice.real(0, 2), dice.real(-5, 5)}};
  return made;
}

// The plain engine writes every pair out, so this holds the screen to it. The tests of `verify` and the
// oracle hold the factors themselves to whole power flows.
TEST(Contingencies, TheScreenFindsAllThatThePlainEngineIsGiven) {
  constexpr double kStoredValue = 25;
  int binding = 0;
  for (int seed = 0; seed < seeds(12); ++seed) {
    Dice dice(seed);
    const auto study = random_study(dice, {dice.whole(5, 12), seed % 2 == 1, seed % 3 == 2}, 3);
    study->network.stores = {{"store", 1, 20, 20, 0, 30, 15}};
    for (int k = 0; k < 8; ++k)
      study->named_contingencies.push_back(random_contingency(dice, study->network, k));
    Options fast = secure(seed % 2 == 0 ? Model::strict : Model::relaxed);
    if (seed % 4 == 3) fast.security = Security::all_elements;
    fast.dispatch.security_cost = dice.one_in(2) ? 5000 : 40;
    fast.storage_value = kStoredValue;
    fast.outages = {{"L2", Time{15min}, Time{30min}}, {"G1", Time{30min}}};
    Options plain = fast;
    plain.dispatch.engine = EngineKind::plain;
    for (Simulator simulator(study, fast); !simulator.done();) {
      const Dispatch expected = dispatch_instead(study, simulator, plain);
      const Dispatch& got = simulator.step().dispatch;
      // What is left in the store has a value, which the operating cost leaves out.
      const auto value_of = [&](const Dispatch& dispatch) {
        return objective_of(dispatch) - 4 * kStoredValue * dispatch.energy[0];
      };
      ASSERT_NEAR(value_of(got), value_of(expected), 1e-2) << seed;
      for (const BindingConstraint& limit : got.binding)
        binding += limit.kind == BindingConstraint::Kind::security && limit.contingency < 0 ? 1 : 0;
    }
  }
  EXPECT_GT(binding, 20);
}

}  // namespace
}  // namespace redline::testing
