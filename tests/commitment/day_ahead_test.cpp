#include <gmock/gmock.h>

#include "commitment/reference.hpp"

namespace redline::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;

constexpr double kSameCost = 1e-6;

/// REDLINE_SEEDS multiplies the number of days, for a longer look.
int seeds(int usual) {
  const char* factor = std::getenv("REDLINE_SEEDS");
  return factor != nullptr ? usual * std::stoi(factor) : usual;
}

TEST(DayAhead, ComesCloseToBruteForceAndNeverBoundsAboveIt) {
  int days = 0, optimal = 0;
  for (const auto& [units, hours] : {std::pair(1, 8), std::pair(2, 5), std::pair(3, 4)}) {
    for (int seed = 0; seed < seeds(10); ++seed, ++days) {
      SCOPED_TRACE(::testing::Message() << units << " units, seed " << seed);
      const Day day = DayMaker(100 * seed + units).make(units, hours);
      const commitment::DayAheadResult result = day.commit();
      Statuses on = statuses_of(result.plan);
      EXPECT_NEAR(result.cost, reference_cost(day, on), kSameCost * result.cost);
      const double least = brute_force(day, on);
      EXPECT_LE(result.bound, least * (1 + kSameCost));
      EXPECT_GE(result.cost, least * (1 - kSameCost));
      EXPECT_LE(result.cost, least * 1.003);
      optimal += result.cost <= least * (1 + kSameCost) ? 1 : 0;
    }
  }
  EXPECT_GE(optimal, 0.9 * days);
}

TEST(DayAhead, KeepsEveryRuleAndCostsWhatItsBestDispatchDoes) {
  for (int seed = 0; seed < seeds(25); ++seed) {
    SCOPED_TRACE(seed);
    const Day day = DayMaker(seed).make(3 + seed % 10, 24);
    const commitment::DayAheadResult result = day.commit();
    EXPECT_NEAR(result.cost, reference_cost(day, statuses_of(result.plan)), kSameCost * result.cost);
    EXPECT_LE(result.bound, result.cost);
  }
}

TEST(DayAhead, ValuesStoredEnergyAtWhatMoreWouldSave) {
  constexpr double kGift = 0.05;
  int checked = 0;
  for (int seed = 0; seed < 10; ++seed) {
    const Day day = DayMaker(seed).make(4, 8);
    if (day.network.stores.empty()) continue;
    const CommitmentPlan plan = day.commit().plan;
    const Statuses on = statuses_of(plan);
    const double cost = ReferenceDispatch(day, on).cost();
    for (int t = 0; t < 8; t += 3, ++checked) {
      const double value = plan.hours[t].energy_value[0], rounding = 0.05;
      EXPECT_GE(value, (cost - ReferenceDispatch(day, on, t, kGift).cost()) / kGift - rounding) << seed;
      EXPECT_LE(value, (ReferenceDispatch(day, on, t, -kGift).cost() - cost) / kGift + rounding) << seed;
    }
  }
  EXPECT_GT(checked, 9);
}

TEST(DayAhead, GivesTheSamePlanTwice) {
  const Day day = DayMaker(7).make(12, 48);
  const commitment::DayAheadResult first = day.commit(), second = day.commit();
  EXPECT_EQ(first.plan, second.plan);
  EXPECT_EQ(first.cost, second.cost);
  EXPECT_EQ(first.bound, second.bound);
}

TEST(DayAhead, GivesAValidPlanWithNoTime) {
  const Day day = DayMaker(3).make(8, 24);
  const commitment::DayAheadResult result = commitment::commit_day_ahead(
      day.network, day.settings, {.hours = day.hours, .state = day.state, .time_limit = 0});
  EXPECT_NEAR(result.cost, reference_cost(day, statuses_of(result.plan)), kSameCost * result.cost);
}

TEST(DayAhead, StopsWhenThePollThrows) {
  const Day day = DayMaker(3).make(8, 24);
  EXPECT_THROW(
      commitment::commit_day_ahead(day.network, day.settings, {.hours = day.hours, .state = day.state},
                                   [] { throw std::domain_error("stop"); }),
      std::domain_error);
}

Day one_bus(std::vector<Unit> units, const std::vector<double>& demands, Network network = {}) {
  network.buses.resize(1);
  network.units = std::move(units);
  Day day{network};
  day.set_demand(demands);
  return day;
}

TEST(DayAhead, ShedsWhatCannotBeCovered) {
  const commitment::DayAheadResult result =
      one_bus({{.minimum = 10, .maximum = 50, .cost = {0, 20}}}, {40, 80}).commit();
  EXPECT_THAT(statuses_of(result.plan)[0], ElementsAre(1, 1));
  EXPECT_NEAR(result.cost, 90 * 20 + 30 * 1000, 1e-3);
}

TEST(DayAhead, ShedsAllWithNoUnits) { EXPECT_NEAR(one_bus({}, {5, 6}).commit().cost, 11'000, 1e-3); }

TEST(DayAhead, KeepsOnAUnitThatIsFreeToKeep) {
  Day day = one_bus({{.maximum = 100, .cost = {0, 10}},
                     {.maximum = 100, .cost = {0, 90}},
                     {.maximum = 100, .cost = {0, 80}, .commitment = {.start_costs = {{0, 5}}}},
                     {.maximum = 100, .cost = {0, 70}, .commitment = {.start_costs = {{0, 5000}}}}},
                    {50, 250, 50, 50});
  day.state.history.resize(4);
  day.hours[1].maximum[1] = 200;
  const Statuses on = statuses_of(day.commit().plan);
  EXPECT_THAT(on[1], Each(1));
  EXPECT_THAT(on[2], ElementsAre(::testing::_, 1, 1, 1));
  EXPECT_THAT(on[3], Each(0));
}

TEST(DayAhead, RoundsWhatIsLeftOfAMinimumTimeUp) {
  Day day = one_bus({{.maximum = 100, .cost = {0, 10}},
                     {.minimum = 10, .maximum = 100, .cost = {0, 90}, .commitment = {.min_up = 2.5}}},
                    {50, 50, 50, 50});
  day.state.history = {{true}, {true, std::chrono::minutes(15)}};
  EXPECT_THAT(statuses_of(day.commit().plan)[1], ElementsAre(1, 1, 1, 0));
  day.state.history[1].time = std::chrono::minutes(30);
  EXPECT_THAT(statuses_of(day.commit().plan)[1], ElementsAre(1, 1, 0, 0));
}

TEST(DayAhead, DoesNotDumpAStore) {
  const Store battery{.charge_limit = 20, .discharge_limit = 20, .max_energy = 40, .initial_energy = 20};
  const Day day = one_bus({{.maximum = 60, .cost = {0, 10}}, {.maximum = 100, .cost = {0, 50}}}, {80, 30, 60},
                          {.stores = {battery}});
  const CommitmentPlan plan = day.commit().plan;
  EXPECT_NEAR(plan.hours[0].energy[0], 0, 1e-6);
  EXPECT_NEAR(plan.hours[2].energy[0], 20, 1e-6);
}

TEST(DayAhead, CountsOneAmountInEachZoneOfAService) {
  const Reserve zone{.requirement = 30, .offers = {{0, false, 2}}, .service = "spin"};
  const Day day = one_bus({{.maximum = 100, .cost = {0, 10}}}, {70}, {.reserves = {zone, zone}});
  EXPECT_NEAR(day.commit().cost, 700 + 60, 1e-3);
}

// The load bids 30 $/MWh, so the unit gives 1000 MW, where its marginal cost is that.
TEST(DayAhead, BracketsAQuadraticCostWithInfiniteLimitsAndALoad) {
  const Day day =
      one_bus({{.maximum = kInfinity, .cost = {100, 10, 0.01}}, {.minimum = -2000, .cost = {0, 30}}}, {400});
  const commitment::DayAheadResult result = day.commit();
  const double least = 100 + 10'000 + 10'000 - 600 * 30;
  EXPECT_LE(result.bound, least);
  EXPECT_GE(result.cost, least - 1e-3);
  EXPECT_LE(result.cost, least + 250);
}

}  // namespace
}  // namespace redline::testing
