#include "grid/dc/dc_network.hpp"
#include "redline/error.hpp"
#include "support/random_grids.hpp"

namespace redline::testing {
namespace {

using LineStatus = std::vector<std::uint8_t>;

Vector balanced_injections(Dice& dice, int buses) {
  Vector injection(buses);
  for (int bus = 1; bus < buses; ++bus) injection[0] -= injection[bus] = dice.real(-100, 100);
  return injection;
}

Vector flows_for(const PowerFlow& grid, Vector injection) {
  Vector flow;
  grid.solve(injection, flow);
  return flow;
}

void expect_kirchhoff(const Network& network, const Vector& injection) {
  const PowerFlow grid(network, LineStatus(network.lines.size(), 1), false);
  Vector angle = injection, left = injection, flow;
  grid.solve(angle, flow);
  for (int l = 0; l < grid.lines(); ++l) {
    const Line& line = network.lines[l];
    EXPECT_NEAR(flow[l] * line.reactance / network.base_mva, angle[line.from] - angle[line.to] - line.shift,
                1e-10);
    left[line.from] -= flow[l];
    left[line.to] += flow[l];
  }
  for (const double power : left) EXPECT_NEAR(power, 0, 1e-8);
}

TEST(PowerFlow, KeepsBothOfKirchhoffsLaws) {
  for (int seed = 0; seed < seeds(20); ++seed) {
    Dice dice(seed);
    Network network = random_grid(dice, {.buses = 30, .ties = seed % 2 == 1});
    network.lines[7].reactance *= -1;
    expect_kirchhoff(network, balanced_injections(dice, 30));
  }
}

// Bus 1 has susceptances of opposite sign and equal size, so its own pivot is zero.
TEST(PowerFlow, SurvivesACancelledPivotAndRefusesASingularGrid) {
  Network network{.buses = std::vector<Bus>(5)};
  for (int a = 0; a < 5; ++a) {
    for (int b = 0; b < a; ++b) {
      if (a != 1 && b != 1) network.lines.push_back({"", a, b, 0.1});
    }
  }
  network.lines.push_back({"", 1, 2, 0.25});
  network.lines.push_back({"", 1, 3, -0.25});
  Dice dice(0);
  expect_kirchhoff(network, balanced_injections(dice, 5));
  network.lines.back().to = 2;
  EXPECT_THROW(PowerFlow(network, LineStatus(network.lines.size(), 1), false), InputError);
}

TEST(ShiftFactors, AreTheChangeInFlowEvenWhenTheCacheIsTiny) {
  for (int seed = 0; seed < seeds(10); ++seed) {
    Dice dice(seed);
    const Network network = random_grid(dice, {.buses = 15, .ties = seed % 2 == 1});
    const PowerFlow grid(network, LineStatus(network.lines.size(), 1), false);
    ShiftFactors factors(grid, 0);
    const Vector injection = balanced_injections(dice, 15), with = flows_for(grid, injection),
                 without = flows_for(grid, Vector(15));
    for (int k = 0; k < 50; ++k) {
      const int line = dice.whole(0, grid.lines() - 1);
      const double* row = factors.of_line(line);
      factors.of_angle(dice.whole(0, 14));
      EXPECT_NEAR(std::inner_product(injection.begin(), injection.end(), row, 0.0),
                  with[line] - without[line], 1e-8);
    }
  }
}

// The grid is large enough that a line has more threats than are kept ranked.
TEST(OutageFactors, FindEveryOverloadThatAFreshPowerFlowDoes) {
  Dice dice(2);
  const Network network = random_grid(dice, {.buses = 120});
  std::vector<int> all(network.lines.size());
  std::iota(all.begin(), all.end(), 0);
  DcNetwork whole(network, LineStatus(all.size(), 1), false, all, 0);
  OutageFactors& outages = whole.outages.value();
  const Vector injection = balanced_injections(dice, 120), before = flows_for(whole.flow, injection);
  double largest = 0;
  for (const double flow : before) largest = std::max(largest, std::abs(flow));

  for (const int lost : all) {
    LineStatus status(all.size(), 1);
    status[lost] = 0;
    const PowerFlow rest(network, status, false);
    ASSERT_EQ(outages.covers(lost), rest.islands().size() == 1) << lost;
    if (rest.islands().size() > 1) continue;
    const Vector after = flows_for(rest, injection);
    for (int line = lost % 7; line < rest.lines(); line += 7) {
      const double change = after[line] - before[line];
      if (line == lost || std::abs(change) < 1e-6) continue;
      double predicted = 0;
      outages.for_each_threat(line, 0.99 * std::abs(change), largest, [&](OutageFactors::Effect effect) {
        if (effect.lost == lost) predicted = effect.factor * before[lost];
      });
      EXPECT_NEAR(predicted, change, 1e-7) << line << " after " << lost;
    }
  }
}

}  // namespace
}  // namespace redline::testing
