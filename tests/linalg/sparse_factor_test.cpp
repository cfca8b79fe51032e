#include <gtest/gtest.h>

#include <filesystem>
#include <random>

#include "linalg/supernodal_ldl.hpp"

namespace redline::linalg {
namespace {

/// The lower triangle of a quasi-definite matrix, by diagonal dominance.
SparseMatrix random_quasi_definite(int order, int positive, int entries_per_row) {
  std::mt19937 engine(order);
  std::vector<Triplet> entries;
  const auto add_to_diagonal = [&](int i, double size) {
    entries.push_back({i, i, i < positive ? size : -size});
  };
  for (int i = 0; i < order; ++i) {
    add_to_diagonal(i, 1);
    for (int k = 0; k < entries_per_row && i > 0; ++k) {
      const int j = static_cast<int>(engine() % i);
      entries.push_back({i, j, static_cast<double>(engine() % 200) / 100 - 1});
      add_to_diagonal(i, 1);
      add_to_diagonal(j, 1);
    }
  }
  return SparseMatrix::from_triplets(order, order, entries);
}

template <class Factor>
void expect_solves(const SparseMatrix& lower, Factor& factor) {
  const auto truth = [](int i) { return 1 + i % 7; };
  std::vector<double> side(lower.rows);
  for (int j = 0; j < lower.columns; ++j) {
    for (int p = lower.start[j]; p < lower.start[j + 1]; ++p) {
      side[lower.index[p]] += lower.value[p] * truth(j);
      if (lower.index[p] != j) side[j] += lower.value[p] * truth(lower.index[p]);
    }
  }
  factor.solve(side);
  for (int i = 0; i < lower.rows; ++i) ASSERT_NEAR(side[i], truth(i), 1e-10) << i;
}

TEST(SupernodalLdl, SolvesFromSingleColumnsToManyPanels) {
  for (const int order : {0, 1, 2, 9, 33, 70, 150, 401}) {
    for (const int entries_per_row : {0, 1, 3, 30}) {
      for (const int positive : {0, order / 3, order}) {
        SCOPED_TRACE(::testing::Message() << order << " " << entries_per_row << " " << positive);
        const SparseMatrix lower = random_quasi_definite(order, positive, entries_per_row);
        const Cholmod analysis(lower);
        SupernodalLdl ldl(lower, positive, analysis.supernodes());
        EXPECT_EQ(ldl.factor(lower), -1);
        expect_solves(lower, ldl);
      }
    }
  }
}

TEST(SupernodalLdl, GoesOnWhereCholmodGivesUp) {
  const SparseMatrix singular = SparseMatrix::from_triplets(2, 2, {{0, 0, 1}, {1, 0, 1}, {1, 1, 1}});
  Cholmod cholmod(singular);
  EXPECT_FALSE(cholmod.factor(singular));
  SupernodalLdl ldl(singular, 2, cholmod.supernodes());
  EXPECT_GE(ldl.factor(singular), 0);
  std::vector<double> side = {2, 2};
  ldl.solve(side);
  EXPECT_NEAR(side[0] + side[1], 2, 1e-12);
}

TEST(Cholmod, SolvesWithoutStartingAThread) {
  const auto threads = [] {
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
  };
  if (!std::filesystem::exists("/proc/self/task")) GTEST_SKIP() << "cannot count threads here";
  const auto before = threads();
  const SparseMatrix lower = random_quasi_definite(600, 600, 10);
  Cholmod cholmod(lower);
  const double flops = cholmod.flops();
  cholmod.try_dissection(lower);
  EXPECT_LE(cholmod.flops(), flops);
  ASSERT_TRUE(cholmod.factor(lower));
  expect_solves(lower, cholmod);
  EXPECT_EQ(threads(), before);
}

}  // namespace
}  // namespace redline::linalg
