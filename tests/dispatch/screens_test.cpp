// The screens against a plain look at every row and every offer.
#include "dispatch/engines/working_set/kkt_check.hpp"
#include "support/windows.hpp"

namespace redline::testing {
namespace {

TEST(RowScreen, AddsJustTheSideOfALineThatIsViolated) {
  TestWindow test(triangle());
  WorkingSet& set = test.settle();
  RowScreen screen(test.point);
  EXPECT_FALSE(screen.add_violated(test.terms, set));

  test.point[0].flow[2] = -80 - kFeasibility / 2;
  EXPECT_FALSE(screen.add_violated(test.terms, set));
  set.rows.pop_back();
  test.point[0].flow[2] = -80 - 2 * kFeasibility;
  EXPECT_TRUE(screen.add_violated(test.terms, set));
  ASSERT_EQ(set.rows.size(), 2);
  EXPECT_EQ(set.rows[1].element, 2);
  EXPECT_EQ(set.rows[1].sides, kBelow);
}

TEST(RowScreen, TakesANanFlowForViolated) {
  TestWindow test(triangle());
  WorkingSet& set = test.settle();
  test.point[0].flow[0] = kNan;
  EXPECT_TRUE(RowScreen(test.point).add_violated(test.terms, set));
}

TEST(RowScreen, LetsGoOfARowThatStaysIdleButNeverOfABalance) {
  TestWindow test(triangle());
  WorkingSet& set = test.settle();
  RowScreen screen(test.point);
  screen.refresh(test.terms, set);
  EXPECT_EQ(set.rows.size(), 2);
  for (int solve = 0; solve < 10; ++solve) screen.refresh(test.terms, set);
  ASSERT_EQ(set.rows.size(), 1);
  EXPECT_EQ(set.rows[0].kind, LimitKind::balance);
}

// Each outage's flows come from a power flow of their own here.
TEST(RowScreen, LeavesNoContingencyUnguarded) {
  int guarded = 0;
  for (int seed = 0; seed < seeds(10); ++seed) {
    Dice dice(seed);
    const Network network = random_grid(dice, {20});
    std::vector<int> lines(network.lines.size());
    std::iota(lines.begin(), lines.end(), 0);
    TestWindow test(network, {.contingencies = lines});
    WorkingSet& set = test.settle();
    const Vector& flow = test.point[0].flow;
    for (const int lost : lines) {
      std::vector<std::uint8_t> line_on(lines.size(), 1);
      line_on[lost] = 0;
      const PowerFlow rest(network, line_on, false);
      if (rest.islands().size() > 1) continue;
      Vector injection(rest.buses()), after;
      for (const int l : lines) {
        injection[network.lines[l].from] += flow[l];
        injection[network.lines[l].to] -= flow[l];
      }
      rest.solve(injection, after);
      for (const int l : lines) {
        if (std::abs(after[l]) < network.lines[l].ratings.ste - 1e-5) continue;
        ++guarded;
        const bool is_beyond = std::abs(after[l]) > network.lines[l].ratings.ste + 1e-5;
        EXPECT_TRUE(!is_beyond || set.find({0, LimitKind::security, l, lost}) != nullptr) << seed;
      }
    }
  }
  EXPECT_GT(guarded, 20);
}

TEST(OfferScreen, TheMeritOrderPriceIsThatOfTheUnitThatMeetsTheLoad) {
  TestWindow test(triangle(), {.loads = {1, 3, 5}});
  const OfferScreen screen(test.point);
  EXPECT_NEAR(screen.merit_order_price(0), 10, 0.01);
  EXPECT_NEAR(screen.merit_order_price(1), 30, 0.01);
  EXPECT_NEAR(screen.merit_order_price(2), 1000, 0.01);
}

TEST(OfferScreen, AddsAnOfferThatItsPriceWouldMoveOrThatHasNone) {
  for (const double reduced_cost : {1.0, -1.0, kNan}) {
    Dice dice(2);
    TestWindow test(random_grid(dice, {60}), {.loads = {0.2}});
    WorkingSet& set = test.settle();
    OfferScreen screen(test.point);
    screen.follow_prices(set);
    const Period& period = test.window[0];
    int idle = period.lower.size() - 1;
    while (set.sides[idle] != solver::kAtLower || period.lower[idle] == period.upper[idle]) --idle;
    test.point[0].reduced_cost[idle] = reduced_cost;
    EXPECT_EQ(screen.add_mispriced(set, true), reduced_cost != 1);
    EXPECT_EQ(set.offers.back().index == idle, reduced_cost != 1);
  }
}

TEST(Screens, LeaveEveryOfferWhereItsPriceWantsItAndEveryLineWithinItsRating) {
  for (int seed = 0; seed < seeds(10); ++seed) {
    Dice dice(seed);
    TestWindow test(random_grid(dice, {80, seed % 2 == 1}), {.loads = {0.7, 1, 0.8}});
    WorkingSet& set = test.settle();
    EXPECT_LT(set.rows.size(), 3 * test.network.lines.size() / 2);
    for (int s = 0; s < test.window.size(); ++s) {
      const Period& period = test.window[s];
      const PeriodSolution& stage = test.point[s];
      for (int j = 0; j < stage.x.size(); ++j) {
        const double slope = stage.reduced_cost[j] + period.curvature[j] * stage.x[j];
        EXPECT_LT(slope * (stage.x[j] - (slope > 0 ? period.lower[j] : period.upper[j])), 1e-4) << seed;
      }
      for (int l = 0; l < stage.flow.size(); ++l)
        EXPECT_LE(std::abs(stage.flow[l]), test.network.lines[l].ratings.normal + kFeasibility) << seed;
    }
  }
}

TEST(KktCheck, FindsAnIslandThatDoesNotBalance) {
  TestWindow test(triangle());
  const WorkingSet& set = test.settle();
  test.point[0].x[0] += 1e-5;  // at the reference bus, so no flow changes
  test.point.run_power_flows(set.span);
  EXPECT_EQ(check_kkt(test.terms, test.point, set), KktFault::infeasible);
}

TEST(KktCheck, FindsEachKindOfFault) {
  const auto fault_after = [](auto spoil) {
    TestWindow test(triangle());
    WorkingSet& set = test.settle();
    spoil(test.point[0], set);
    return check_kkt(test.terms, test.point, set);
  };
  EXPECT_EQ(fault_after([](PeriodSolution&, WorkingSet&) {}), KktFault::none);
  EXPECT_EQ(fault_after([](PeriodSolution& stage, WorkingSet&) { stage.flow[0] = kNan; }),
            KktFault::not_finite);
  EXPECT_EQ(fault_after([](PeriodSolution& stage, WorkingSet&) { stage.price[1] = kNan; }),
            KktFault::not_finite);
  EXPECT_EQ(fault_after([](PeriodSolution& stage, WorkingSet&) { stage.flow[2] += 1e-5; }),
            KktFault::infeasible);
  EXPECT_EQ(fault_after([](PeriodSolution& stage, WorkingSet&) { stage.x[0] = 301; }), KktFault::infeasible);
  EXPECT_EQ(fault_after([](PeriodSolution& stage, WorkingSet&) { stage.flow[2] -= 1e-3; }),
            KktFault::not_complementary);
  EXPECT_EQ(fault_after([](PeriodSolution& stage, WorkingSet&) { stage.reduced_cost[0] = 1e-4; }),
            KktFault::not_complementary);
  EXPECT_EQ(fault_after([](PeriodSolution&, WorkingSet& set) { set.rows[1].dual = 1; }),
            KktFault::not_complementary);
}

}  // namespace
}  // namespace redline::testing
