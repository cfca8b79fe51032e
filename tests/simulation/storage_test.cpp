// Stores, on cases worked out on paper and against the plain engine.
#include <gmock/gmock.h>

#include "support/studies.hpp"

namespace redline::testing {
namespace {

auto are_near(const Values& expected) { return ::testing::Pointwise(::testing::DoubleNear(1e-6), expected); }

/// A bus that takes 100 MW: up to 80 MW cost 10 $/MWh, and the rest 50. The battery keeps 80% of its charge.
Network town_with_battery() {
  return {
      .buses = {{"1", 100}},
      .units = {{"cheap", 0, 0, 80, {.linear = 10}}, {"dear", 0, 0, 200, {.linear = 50}}},
      .stores = {
          {.id = "B", .charge_limit = 20, .discharge_limit = 20, .max_energy = 8, .charge_efficiency = 0.8}}};
}

Values energies(const Network& network, const Values& load, const Options& options) {
  Values stored;
  for (const Dispatch& period : simulate(study_of(network, load), options))
    stored.push_back(period.energy.at(0));
  return stored;
}

TEST(Stores, OverAWholeRunBuyCheapSellDearAndEndEmpty) {
  const std::vector<Dispatch> periods = simulate(study_of(town_with_battery(), {0.5, 1}), {.lookahead = 1});
  EXPECT_THAT((Values{periods[0].charge[0], periods[1].discharge[0], periods[1].energy[0]}),
              are_near({20, 16, 0}));
  EXPECT_THAT((Values{periods[0].operating_cost, periods[1].operating_cost}), are_near({700, 800 + 4 * 50}));
}

TEST(Stores, WithNoLookaheadTradeAgainstTheValueOfTheirEnergy) {
  const Values load{0.5, 0.5, 0.5, 1, 1};
  EXPECT_THAT(energies(town_with_battery(), load, {.storage_value = 30}), are_near({4, 8, 8, 3, 0}));
  EXPECT_THAT(energies(town_with_battery(), load, {.storage_value = 12}), are_near({0, 0, 0, 0, 0}));
  EXPECT_THAT(energies(town_with_battery(), load, {.storage_value = 55}), are_near({4, 8, 8, 8, 8}));
}

TEST(Stores, NeverBurnPowerAtANegativePrice) {
  Network network = town_with_battery();
  network.units.push_back({.id = "wind", .maximum = 150, .renewable = true});
  network.stores[0].initial_energy = 7;
  for (const EngineKind engine : {EngineKind::fast, EngineKind::plain}) {
    for (const Model model : {Model::strict, Model::cmp_mip}) {
      const Dispatch dispatch =
          simulate(study_of(network), {.dispatch = {.model = model, .engine = engine}})[0];
      EXPECT_THAT((Values{dispatch.charge[0], dispatch.discharge[0], dispatch.energy[0]}),
                  are_near({5, 0, 8}));
      EXPECT_NEAR(dispatch.operating_cost, 45 * 300, 1e-4);
    }
  }
}

TEST(Stores, LoseEnergyEvenBelowTheirMinimumAndLetGoOfInflowThatDoesNotFit) {
  Network network = town_with_battery();
  network.stores = {
      {.id = "S", .min_energy = 8, .max_energy = 16, .initial_energy = 8, .standing_loss = 15.0 / 16}};
  const auto study = study_of(network, {1, 1, 1});
  study->series.push_back({Quantity::store_inflow, 0, Time{}, 15min, {0, 0, 400}});
  for (const int lookahead : {0, 2}) {
    const std::vector<Dispatch> periods = simulate(study, {.lookahead = lookahead, .storage_value = 1});
    EXPECT_THAT((Values{periods[0].energy[0], periods[1].energy[0], periods[2].energy[0]}),
                are_near({4, 2, 16}));
  }
}

TEST(Stores, FeedAnIslandUntilTheyAreEmptyAndRestWhileOut) {
  Network network = town_with_battery();
  network.buses.push_back({"2", 10, 2});
  network.stores[0].bus = 1;
  network.stores[0].initial_energy = 4;
  const auto study = study_of(network, {1, 1, 1, 1});
  Values shed;
  for (const Dispatch& period : simulate(study, {.outages = {{"B", Time{15min}, Time{30min}}}}))
    shed.push_back(period.total_shed);
  EXPECT_THAT(shed, are_near({0, 12, 8, 12}));
}

}  // namespace
}  // namespace redline::testing
