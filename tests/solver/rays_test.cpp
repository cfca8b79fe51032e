// A candidate ray becomes a proof if an exact ray lies near it, and only then.
#include <gtest/gtest.h>

#include "solver/general/certificates.hpp"

namespace redline::solver {
namespace {

/// Minimise -x subject to x = y and x - (1 + angle) y + slack_sign s = 0, with s >= 0.
GeneralModel nearly_parallel_rows(double angle, double slack_sign) {
  Problem problem;
  problem.cost = {-1, 0, 0};
  problem.matrix = SparseMatrix::from_triplets(
      2, 3, {{0, 0, 1}, {0, 1, -1}, {1, 0, 1}, {1, 1, -1 - angle}, {1, 2, slack_sign}});
  problem.row_lower = problem.row_upper = {0, 0};
  problem.lower = {0, 0, 0};
  problem.upper = {kInfinity, kInfinity, kInfinity};
  return make_model(problem);
}

/// Its counterpart in free columns: x - y >= 1, (1 + angle) y - x >= 0 and row_sign y >= 0.
GeneralModel nearly_parallel_columns(double angle, double row_sign) {
  Problem problem;
  problem.cost = {0, 0};
  problem.matrix = SparseMatrix::from_triplets(
      3, 2, {{0, 0, 1}, {0, 1, -1}, {1, 0, -1}, {1, 1, 1 + angle}, {2, 1, row_sign}});
  problem.row_lower = {1, 0, 0};
  problem.row_upper = {kInfinity, kInfinity, kInfinity};
  problem.lower = {-kInfinity, -kInfinity};
  problem.upper = {kInfinity, kInfinity};
  return make_model(problem);
}

TEST(Rays, ADirectionRegainsAnEntryThatWasDroppedAsNoise) {
  for (const double angle : {1e-9, 1e-11, 1e-13}) {
    std::vector<double> ray{1, 1, 0};
    ASSERT_TRUE(proves_unbounded(nearly_parallel_rows(angle, 1), ray)) << angle;
    EXPECT_NEAR(ray[2], angle, 2e-15);
    ray = {1, 1, 0};
    EXPECT_FALSE(proves_unbounded(nearly_parallel_rows(angle, -1), ray)) << angle;
  }
}

TEST(Rays, RowWeightsRegainAnEntryThatWasDroppedAsNoise) {
  for (const double angle : {1e-9, 1e-11, 1e-13}) {
    std::vector<double> ray{1, 1, 0};
    ASSERT_TRUE(proves_infeasible(nearly_parallel_columns(angle, -1), ray)) << angle;
    EXPECT_NEAR(ray[2], angle, 2e-15);
    ray = {1, 1, 0};
    EXPECT_FALSE(proves_infeasible(nearly_parallel_columns(angle, 1), ray)) << angle;
  }
}

}  // namespace
}  // namespace redline::solver
