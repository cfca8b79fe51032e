// A window is held to the clocks of the run without look-ahead.
#include "simulation/clocks.hpp"
#include "support/studies.hpp"

namespace redline::testing {
namespace {

using namespace std::chrono_literals;

double total_of(const std::vector<Dispatch>& dispatches) {
  double total = 0;
  for (const Dispatch& dispatch : dispatches) total += objective_of(dispatch);
  return total;
}

// The data end with the run, and no ramp ties one period to the next, so the bound is exact.
TEST(LookAhead, NeverCostsMoreThanNone) {
  int cheaper = 0;
  for (int seed = 0; seed < seeds(40); ++seed) {
    Dice dice(seed);
    const auto study = random_study(dice, {dice.whole(5, 12)}, 30);
    for (Unit& unit : study->network.units) unit.ramp = kInfinity;
    Options options{.lte_limit = 1h, .cooling = 45min};
    const double without = total_of(simulate(study, options));
    for (const int lookahead : {1, 2, 5}) {
      options.lookahead = lookahead;
      const double with = total_of(simulate(study, options));
      ASSERT_LE(with, without + 0.01) << "seed " << seed << ", look-ahead " << lookahead;
      cheaper += with < without - 1 ? 1 : 0;
    }
  }
  EXPECT_GT(cheaper, 10);
}

// The load jumps unannounced, and line 1-3 is then worth its LTE zone, which takes longer to cool from than
// the window lasts.
TEST(LookAhead, OpensAZoneForASurprise) {
  const auto study = study_of(triangle(), Values(12, 0.5));
  for (const int lookahead : {0, 1, 2}) {
    Options options{.periods = 6, .lte_limit = 2h, .cooling = 1h};
    options.lookahead = lookahead;
    Simulator simulator(study, options);
    for (int t = 0; t < 6; ++t) {
      if (t >= 3) simulator.upcoming().demand[2] = 135;
      EXPECT_EQ(simulator.step().dispatch.zone[2] > 0, t >= 3)
          << "look-ahead " << lookahead << ", period " << t;
    }
  }
}

TEST(LookAhead, AHeldLineGetsTheBestScheduleThatEndsAsCool) {
  const auto study = study_of(triangle());
  ThermalClocks clocks(*study, {.lte_limit = 1h, .cooling = 30min});
  clocks.emergency_by_stage().assign(4, 1);
  const std::vector<LineClock> cool(3);
  const std::vector<model::ZoneWorths> worths{{0, 1, 0}, {0, 2, 0}, {0, 3, 0}, {0, 4, 0}};
  using Zones = std::vector<std::uint8_t>;
  Zones zones(4);

  clocks.hold_to(cool, {});
  clocks.best_schedule(2, worths, zones);
  EXPECT_EQ(zones, (Zones{1, 1, 0, 0}));
  EXPECT_FALSE(clocks.allows(2, Zones{0, 0, 1, 0}));

  EXPECT_TRUE(clocks.release());
  clocks.best_schedule(2, worths, zones);
  EXPECT_EQ(zones, (Zones{1, 1, 1, 1}));
}

}  // namespace
}  // namespace redline::testing
