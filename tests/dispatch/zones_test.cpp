// The clock repair and the refinement, each by itself.
#include <gmock/gmock.h>

#include "dispatch/zones/clock_repair.hpp"
#include "dispatch/zones/dca.hpp"
#include "dispatch/zones/refinement.hpp"
#include "support/windows.hpp"

namespace redline::testing {
namespace {

using ::testing::ElementsAre;

/// The zones open to line 1-3 of the triangle after the repair, and how often DCA had to run again.
std::pair<std::vector<int>, int> repaired(const Values& loads, int zone_budget) {
  TestWindow test(triangle(), {{}, loads, zone_budget});
  Dca dca(test.search);
  ClockRepair repair(test.search);
  int reruns = 0;
  const Candidate* plan = &dca.run();
  for (; repair.close_zones(*plan); ++reruns) plan = &dca.run();
  EXPECT_TRUE(plan->breaches(test.rules).empty());
  std::vector<int> open(loads.size());
  for (int s = 0; s < test.window.size(); ++s) open[s] = test.terms.open_zone({s, 2});
  return {open, reruns};
}

TEST(ClockRepair, LeavesAPlanThatKeepsTheClocksAlone) {
  EXPECT_THAT(repaired({1, 0.5, 1}, 2), ::testing::Pair(ElementsAre(2, 2, 2), 0));
}

// The line would carry 84, 100 and 90 MW.
TEST(ClockRepair, GivesTheTimeToThePeriodsWhereItIsWorthMost) {
  EXPECT_THAT(repaired({0.84, 1, 0.9}, 1), ::testing::Pair(ElementsAre(0, 2, 0), 1));
  EXPECT_THAT(repaired({0.84, 1, 0.9}, 2), ::testing::Pair(ElementsAre(0, 2, 2), 1));
}

TEST(ClockRepair, PrefersTheEarlierOfEqualPeriods) {
  EXPECT_THAT(repaired({1, 1, 1}, 1).first, ElementsAre(2, 0, 0));
}

/// The objective after DCA, and after the refinement.
std::pair<double, double> refined(Network network, const DispatchSettings& settings) {
  TestWindow test(std::move(network), {settings});
  Dca dca(test.search);
  test.search.keep(dca.run());
  const double before = test.search.best().objective;
  Refinement(test.search).run();
  return {before, test.search.best().objective};
}

auto falls(double from, double to) {
  return ::testing::Pair(::testing::DoubleNear(from, 1e-6), ::testing::DoubleNear(to, 1e-6));
}

// Each zone saves 600 $/h. DCA compares the shadow price of 60 with gamma over epsilon instead.
TEST(Refinement, RaisesALineThatDcaHeldBack) {
  EXPECT_THAT(refined(triangle(), {.gamma_lte = 100, .gamma_ste = 100}), falls(2700, 1700));
}

TEST(Refinement, LowersALineThatDcaLetGo) {
  EXPECT_THAT(refined(triangle(), {.gamma_lte = 100, .gamma_ste = 700, .epsilon = 100}), falls(2300, 2200));
}

TEST(Refinement, NeverLosesAndOftenGains) {
  int gains = 0;
  for (int seed = 0; seed < seeds(20); ++seed) {
    Dice dice(seed);
    const double gamma = dice.real(1, 500);
    const auto [before, after] = refined(random_grid(dice, {20}), {.gamma_lte = gamma, .gamma_ste = gamma});
    EXPECT_LE(after, before + 1e-6);
    gains += after < before - 1 ? 1 : 0;
  }
  EXPECT_GT(gains, 10);
}

}  // namespace
}  // namespace redline::testing
