// Reserves and interfaces: worked cases, and seeded grids on which every rule is recomputed from the result.
#include <gmock/gmock.h>

#include "support/studies.hpp"

namespace redline::testing {
namespace {

using Direction = Reserve::Direction;

auto near_all(const Values& expected) { return ::testing::Pointwise(::testing::DoubleNear(1e-6), expected); }

/// 100 MW of load. The cheap unit could give it all; the dear one moves only 1 MW a minute.
Network two_holders(std::vector<Reserve> reserves) {
  return {.buses = {{"1", 100}},
          .units = {{"cheap", 0, 0, 100, {.linear = 10}}, {"dear", 0, 0, 200, {.linear = 30}, 1}},
          .reserves = std::move(reserves)};
}

Dispatch dispatch_of(Network network) { return simulate(study_of(std::move(network)), {}).at(0); }

TEST(Reserves, ArePricedByWhatTheirHolderForgoes) {
  const Dispatch dispatch =
      dispatch_of(two_holders({{"spin", Direction::up, 10, 25, {}, {{0, false, 2}, {1}}}}));
  EXPECT_THAT(dispatch.generation, near_all({85, 15}));
  EXPECT_THAT(dispatch.reserve_held[0], near_all({15, 10}));
  EXPECT_THAT(dispatch.reserve_price, near_all({22}));
  EXPECT_THAT(dispatch.price, near_all({30}));
  EXPECT_THAT((Values{dispatch.reserve_cost, dispatch.operating_cost}), near_all({30, 1330}));
}

TEST(Reserves, QuickerOnesShareTheRampAndTheRestIsShort) {
  const Dispatch dispatch = dispatch_of(two_holders(
      {{"regulation", Direction::up, 5, 4, 950, {{1}}}, {"spin", Direction::up, 10, 9, {}, {{1}}}}));
  EXPECT_THAT(dispatch.reserve_shortage, near_all({0, 3}));
  EXPECT_THAT(dispatch.reserve_price, near_all({900, 900}));
  EXPECT_THAT((Values{dispatch.reserve_penalty, dispatch.operating_cost}), near_all({2700, 1000}));
}

TEST(Reserves, DownwardNeedsOutputAboveTheMinimum) {
  EXPECT_THAT(dispatch_of(two_holders({{"down", Direction::down, 10, 6, {}, {{1}}}})).generation,
              near_all({94, 6}));
}

TEST(Reserves, CountInEveryZoneOfTheirService) {
  const Dispatch dispatch =
      dispatch_of(two_holders({{"all", Direction::up, 60, 50, {}, {{0, false, 1}, {1, false, 30}}, 1, "R"},
                               {"east", Direction::up, 60, 20, {}, {{1, false, 30}}, 1, "R"}}));
  EXPECT_THAT(dispatch.reserve_held[0], near_all({30, 20}));
  EXPECT_THAT(dispatch.reserve_price, near_all({21, 9}));
}

TEST(Reserves, AStoreHoldsWhatItHasTheEnergyFor) {
  Network network = two_holders({{"spin", Direction::up, 10, 25, {}, {{0, true}}, 0.5}});
  network.stores = {{.id = "B",
                     .discharge_limit = 50,
                     .max_energy = 20,
                     .initial_energy = 10,
                     .discharge_efficiency = 0.9}};
  EXPECT_THAT(dispatch_of(network).reserve_held[0], near_all({18}));
}

TEST(Interfaces, LimitASumOfFlowsAndSetPrices) {
  Network network = triangle();
  network.lines[2].ratings = {};
  network.interfaces = {{"into 1", {{0, -1}, {2, -1}}, -60, 0}};
  const Dispatch dispatch = dispatch_of(network);
  EXPECT_THAT(dispatch.interface_flow, near_all({-60}));
  EXPECT_THAT(dispatch.price, near_all({10, 30, 30}));
  ASSERT_EQ(dispatch.binding.size(), 1);
  EXPECT_NEAR(dispatch.binding[0].shadow_price, 20, 1e-6);
}

std::shared_ptr<Study> study_with_reserves(Dice& dice, int periods) {
  auto study = random_study(dice, {dice.whole(4, 14), dice.one_in(2)}, periods);
  Network& network = study->network;
  network.stores = {
      {"S", dice.whole(0, 3), 20, 25, 2, 30, dice.real(2, 30), 0.9, 0.95, 0.01, 1, dice.one_in(2) ? 5.0 : 0}};
  network.interfaces = {{"I", {{0, 1}, {1, -1}}, -40, 50}};
  for (int r = 0; r < 4; ++r) {
    Reserve reserve{"R" + std::to_string(r),
                    r < 3 ? Direction::up : Direction::down,
                    5.0 * dice.whole(1, 3),
                    dice.real(5, 40),
                    {},
                    {{0, true}}};
    for (int u = 0; u < std::ssize(network.units); ++u) {
      if (!dice.one_in(3))
        reserve.offers.push_back(
            {u, false, dice.one_in(2) ? dice.real(0, 9) : 0, dice.one_in(4) ? 8 : kInfinity});
    }
    network.reserves.push_back(reserve);
  }
  return study;
}

void expect_within_room_and_ramp(const Network& network, const PeriodResult& period, int u) {
  const Unit& unit = network.units[u];
  for (const Direction direction : {Direction::up, Direction::down}) {
    const auto held_within = [&](double minutes) {
      double sum = 0;
      for (std::size_t r = 0; r < network.reserves.size(); ++r) {
        const Reserve& reserve = network.reserves[r];
        for (std::size_t k = 0; k < reserve.offers.size(); ++k) {
          const bool counts = !reserve.offers[k].is_store && reserve.offers[k].holder == u &&
                              reserve.direction == direction && reserve.response <= minutes;
          sum += counts ? period.dispatch.reserve_held[r][k] : 0;
        }
      }
      return sum;
    };
    const double output = period.dispatch.generation[u];
    EXPECT_LE(
        held_within(kInfinity),
        1e-5 + (direction == Direction::up ? unit.maximum - output : output - period.conditions->minimum[u]));
    for (const double minutes : {5, 10, 15}) EXPECT_LE(held_within(minutes), unit.ramp * minutes + 1e-5);
  }
}

TEST(Reserves, KeepEveryRuleAndCostWhatTheWholeProblemDoes) {
  for (int seed = 0; seed < seeds(15) && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    const auto study = study_with_reserves(dice, 4);
    const Network& network = study->network;
    const Options options{.dispatch = {.model = Model::strict}, .lookahead = seed % 3, .storage_value = 25};
    double energy = network.stores[0].initial_energy;
    for (Simulator simulator(study, options); !simulator.done();) {
      const PeriodResult& period = simulator.step();
      const Dispatch& dispatch = period.dispatch;
      for (int u = 0; u < std::ssize(network.units); ++u) expect_within_room_and_ramp(network, period, u);
      const double inflow =
          4 * (dispatch.energy[0] - std::pow(0.99, 0.25) * std::exchange(energy, dispatch.energy[0])) -
          0.9 * dispatch.charge[0] + dispatch.discharge[0] / 0.95;
      EXPECT_NEAR(inflow, network.stores[0].inflow / 2, network.stores[0].inflow / 2 + 1e-5);
      if (options.lookahead > 0) continue;
      EXPECT_NEAR(dispatch.operating_cost + dispatch.reserve_penalty - 25 * 4 * energy,
                  solver::solve(simulator.last_problem(), {.tolerance = 1e-10}).objective, 1e-3);
    }
  }
}

TEST(Reserves, TheirPricesAreFiniteDifferences) {
  int priced = 0;
  for (int seed = 0; seed < seeds(25); ++seed) {
    Dice dice(seed);
    const auto study = study_with_reserves(dice, 1);
    const auto with_more = [&](int reserve, double more) {
      Simulator simulator(study,
                          {.dispatch = {.model = Model::strict, .curtail_cost = 0}, .storage_value = 25});
      simulator.upcoming().requirement[reserve] += more;
      return simulator.step().dispatch;
    };
    const auto objective = [](const Dispatch& d) {
      return d.operating_cost + d.reserve_penalty - 25 * 4 * d.energy[0];
    };
    const Dispatch base = with_more(0, 0);
    for (int r = 0; r < 4; ++r) {
      EXPECT_LE(base.reserve_price[r], (objective(with_more(r, 0.01)) - objective(base)) / 0.01 + 1e-2)
          << seed;
      EXPECT_GE(base.reserve_price[r], (objective(base) - objective(with_more(r, -0.01))) / 0.01 - 1e-2)
          << seed;
      priced += base.reserve_price[r] > 1 ? 1 : 0;
    }
  }
  EXPECT_GT(priced, 20);
}

}  // namespace
}  // namespace redline::testing
