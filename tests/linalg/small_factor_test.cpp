// The factorisations behind dispatch's two back ends, held to products written out in full.
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "linalg/block_ldl.hpp"
#include "linalg/dense_cholesky.hpp"
#include "linalg/lanes.hpp"
#include "linalg/substitution.hpp"
#include "redline/error.hpp"

namespace redline::linalg {
namespace {

double uniform(std::mt19937& engine) { return static_cast<double>(engine() % 2001) / 1000 - 1; }

/// Each `step` rows move their range on by `step` columns; a step of 0 fills the rectangle.
DenseMatrix staircase(std::mt19937& engine, int rows, int width, int step) {
  std::vector<ColumnRange> ranges(rows);
  for (int i = 0; i < rows; ++i) {
    const int begin = step > 0 ? i / step * step : 0;
    ranges[i] = {begin, begin + width};
  }
  DenseMatrix a;
  a.fill(ranges.back().end, ranges, [&](int i, double* row) {
    for (int j = ranges[i].begin; j < ranges[i].end; ++j) row[j] = uniform(engine);
  });
  return a;
}

/// (A W A' + E) y, entry by entry.
Vector normal_product(const DenseMatrix& a, const Vector& w, const Vector& e, const Vector& y) {
  Vector aty(a.columns()), product(a.rows());
  const auto for_each_entry_of_a = [&](auto visit) {
    for (int i = 0; i < a.rows(); ++i) {
      const auto [begin, end] = a.panel_range(i / kLanes);
      for (int j = begin; j < end; ++j) visit(i, j, a.row(i)[j]);
    }
  };
  for_each_entry_of_a([&](int i, int j, double entry) { aty[j] += entry * y[i]; });
  for_each_entry_of_a([&](int i, int j, double entry) { product[i] += entry * w[j] * aty[j]; });
  for (int i = 0; i < a.rows(); ++i) product[i] += e[i] * y[i];
  return product;
}

TEST(DenseCholesky, SolvesRectanglesAndStaircasesOfEverySize) {
  std::mt19937 engine(1);
  DenseCholesky cholesky;
  for (const int rows : {300, 1, 7, 8, 9, 40}) {
    for (const int step : {0, 5}) {
      const DenseMatrix a = staircase(engine, rows, 13, step);
      Vector w(a.columns()), e(rows), expected(rows);
      for (double& weight : w) weight = std::max(uniform(engine) + 0.5, 0.0);
      for (double& entry : e) entry = 1.1 + uniform(engine);
      for (double& entry : expected) entry = uniform(engine);
      Vector y = normal_product(a, w, e, expected);
      cholesky.factor(a, w, e);
      cholesky.solve(y);
      for (int i = 0; i < rows; ++i) ASSERT_NEAR(y[i], expected[i], 1e-10) << rows << " rows, step " << step;
    }
  }
}

TEST(DenseCholesky, LeavesOutARowThatDependsOnEarlierOnes) {
  std::mt19937 engine(2);
  const DenseMatrix distinct = staircase(engine, 2, 5, 0);
  DenseMatrix a;
  a.fill(5, std::vector<ColumnRange>(3, {0, 5}),
         [&](int i, double* row) { std::copy_n(distinct.row(i % 2), 5, row); });
  const Vector w(5, 1), e(3, 0);
  Vector y = normal_product(a, w, e, Vector(3, 1));
  DenseCholesky cholesky;
  cholesky.factor(a, w, e);
  cholesky.solve(y);
  EXPECT_NEAR(y[0], 2, 1e-10);
  EXPECT_NEAR(y[1], 1, 1e-10);
  EXPECT_EQ(y[2], 0);
}

TEST(DenseCholesky, RefusesSizesThatWouldOverflowAnIndex) {
  const std::vector<ColumnRange> ranges(50'000, {0, 1});
  DenseMatrix a;
  const auto leave_zero = [](int /*i*/, double* /*row*/) {};
  EXPECT_THROW(a.fill(50'000, std::vector<ColumnRange>(50'000, {0, 50'000}), leave_zero), TooLargeError);
  a.fill(1, ranges, leave_zero);
  EXPECT_THROW(DenseCholesky().factor(a, Vector(1, 1), Vector(50'000, 1)), TooLargeError);
}

TEST(BlockLdl, SolvesAnIndefiniteSystemOnARandomGraph) {
  std::mt19937 engine(3);
  constexpr int kNodes = 60;
  std::vector<Edge> edges;
  for (int node = 1; node < kNodes; ++node) {
    for (int k = 0; k < 2; ++k) edges.push_back({static_cast<int>(engine() % node), node});
  }
  BlockLdl factor(fill_reducing_order(kNodes, edges), edges);
  std::ranges::fill(factor.blocks(), BlockLdl::Block{});
  std::vector<BlockLdl::Pair> expected(kNodes), b(kNodes);
  for (BlockLdl::Pair& pair : expected) pair = {uniform(engine), uniform(engine)};
  const auto add = [&](int later, int first, BlockLdl::Block block) {
    for (int k = 0; k < 4; ++k) {
      factor.blocks()[factor.slot(later, first)][k] += block[k];
      b[later][k / 2] += block[k] * expected[first][k % 2];
      if (later != first) b[first][k % 2] += block[k] * expected[later][k / 2];
    }
  };
  for (int node = 0; node < kNodes; ++node) add(node, node, {40, 1, 1, -40});
  for (const Edge& edge : edges) {
    auto [later, first, weight] = edge;
    if (factor.is_later(first, later)) std::swap(later, first);
    add(later, first, {uniform(engine), uniform(engine), uniform(engine), uniform(engine)});
  }
  ASSERT_TRUE(factor.factor());
  factor.solve(b);
  for (int node = 0; node < kNodes; ++node) {
    for (const int part : {0, 1}) EXPECT_NEAR(b[node][part], expected[node][part], 1e-12);
  }
}

TEST(BlockLdl, ReportsAPivotThatIsSingularOrNan) {
  const std::vector<int> order{0};
  BlockLdl factor(order, {});
  for (const double corner : {4.0, std::nan("")}) {
    factor.blocks()[0] = {1, 2, 2, corner};
    EXPECT_FALSE(factor.factor());
  }
}

TEST(Largest, CountsNanAsInfiniteWhereverItComes) {
  for (int place = 0; place < 3 * kLanes; ++place) {
    Vector values(3 * kLanes, 1);
    values[place] = std::nan("");
    Largest largest;
    for_each_entry(values.size(), [&](auto j, auto lane) { largest.add(lane, values[j]); });
    EXPECT_TRUE(std::isinf(largest.total())) << place;
  }
}

TEST(Substitution, GivesWhatTheTermsDoOneByOneForStepsOfEveryLength) {
  constexpr int kNodes = 60;
  std::mt19937 engine(5);
  std::vector<Substitution::Term> terms;
  for (int target = 1; target < kNodes; ++target) {
    for (int k = 0; k < target % 9; ++k)
      terms.push_back({target, static_cast<int>(engine() % target), uniform(engine) / 2});
  }
  std::vector<double> expected(kNodes);
  for (double& entry : expected) entry = uniform(engine);
  std::vector<double> found = expected;
  for (const auto& [target, source, value] : terms) expected[target] -= value * expected[source];
  Substitution(kNodes, terms).apply(found.data());
  for (int node = 0; node < kNodes; ++node) EXPECT_NEAR(found[node], expected[node], 1e-12);
}

}  // namespace
}  // namespace redline::linalg
