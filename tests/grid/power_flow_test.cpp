#include <map>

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

TEST(PowerFlow, UpdatedForOutagesIsAsIfFactoredAnew) {
  int updates = 0;
  for (int seed = 0; seed < seeds(60); ++seed) {
    Dice dice(seed);
    Network network = random_grid(dice, {.buses = 30, .ties = seed % 4 == 1});
    if (seed % 3 == 0) network.lines[7].reactance *= -1;
    LineStatus on(network.lines.size(), 1);
    on.back() = seed % 5 == 0 ? 0 : 1;
    const PowerFlow intact(network, on, false);
    on.back() = 1;
    for (int k = 0; k <= seed % 4; ++k) on[dice.whole(0, intact.lines() - 1)] = 0;
    const PowerFlow updated(network, on, false, &intact), anew(network, on, false);
    // An update keeps the entries of the lines that are gone.
    updates += updated.factor().nonzeros() > anew.factor().nonzeros() ? 1 : 0;

    const Vector injection = balanced_injections(dice, 30);
    const Vector got = flows_for(updated, injection), expected = flows_for(anew, injection);
    Vector moved, expected_moved;
    const Weight across[] = {{dice.whole(0, intact.lines() - 1), 1}};
    updated.transfer(across, moved);
    anew.transfer(across, expected_moved);
    for (int l = 0; l < intact.lines(); ++l) {
      ASSERT_NEAR(got[l], expected[l], 1e-8) << seed;
      ASSERT_NEAR(moved[l * linalg::kLanes], expected_moved[l * linalg::kLanes], 1e-10) << seed;
    }
  }
  EXPECT_GT(updates, 5);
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

// Flows grow and turn from one draw to the next, so that caps have to be raised.
TEST(ContingencyScreen, FindsJustTheOverloadsThatAFreshPowerFlowDoes) {
  Dice dice(2);
  const Network network = random_grid(dice, {.buses = 120});
  const int lines = static_cast<int>(network.lines.size());
  std::vector<int> all(lines);
  std::iota(all.begin(), all.end(), 0);
  DcNetwork whole(network, LineStatus(lines, 1), false, all, 0);
  ContingencyScreen& screen = whole.screen.value();
  Vector limits = flows_for(whole.flow, balanced_injections(dice, 120));
  for (double& limit : limits) limit = dice.one_in(10) ? kInfinity : 150 + 2 * std::abs(limit);

  for (const double scale : {0.5, 1.0, 0.7, 2.0}) {
    Vector injection = balanced_injections(dice, 120);
    for (double& power : injection) power *= scale;
    const Vector before = flows_for(whole.flow, injection);
    std::map<std::pair<int, int>, double> found;
    for (const int line : screen.lines_at_risk(before, limits)) {
      for (const auto& overload : screen.overloads_of(line, before, limits[line]))
        found[{line, overload.lost}] = overload.after;
    }
    int overloads = 0;
    for (const int lost : all) {
      LineStatus status(lines, 1);
      status[lost] = 0;
      const PowerFlow rest(network, status, false);
      ASSERT_EQ(whole.outages.value().covers(lost), rest.islands().size() == 1) << lost;
      if (rest.islands().size() > 1) continue;
      const Vector after = flows_for(rest, injection);
      for (const int line : all) {
        if (line == lost || std::abs(after[line]) <= limits[line]) continue;
        ++overloads;
        EXPECT_NEAR((found[{line, lost}]), after[line], 1e-7) << line << " after " << lost;
      }
    }
    EXPECT_EQ(std::ssize(found), overloads);
    EXPECT_TRUE(overloads > 0 || scale < 1);
  }
}

}  // namespace
}  // namespace redline::testing
