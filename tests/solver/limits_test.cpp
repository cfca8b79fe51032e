// Limits on time and memory in the sparse code, and solvers on several threads.
#include <gmock/gmock.h>

#include <future>

#include "linalg/block_ldl.hpp"
#include "linalg/sparse_products.hpp"
#include "redline/error.hpp"
#include "solver/kkt/sparse_system.hpp"
#include "support/random_problems.hpp"

namespace redline::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// Ax = A1 for a random A, whose factor fills in.
Problem filling_problem(int rows, int entries_per_column) {
  Dice dice(rows);
  const int columns = 4 * rows;
  std::vector<Triplet> entries;
  entries.reserve(entries_per_column * columns);
  for (int k = 0; k < entries_per_column * columns; ++k)
    entries.push_back({dice.whole(0, rows - 1), k / entries_per_column, dice.real(-1, 1)});
  Problem problem{.cost = Values(columns, 1),
                  .matrix = SparseMatrix::from_triplets(rows, columns, entries),
                  .row_lower = Values(rows),
                  .lower = Values(columns, 0),
                  .upper = Values(columns, kInfinity)};
  problem.row_upper = problem.row_lower = times(problem, Values(columns, 1));
  return problem;
}

TEST(TimeLimit, InterruptsTheFirstFactorisationAndLeavesTheSolverUsable) {
  solver::Solver solver(filling_problem(2000, 5), {.time_limit = 0});
  int iterates = 0;
  solver.settings().on_iteration = [&](const auto&) { ++iterates; };
  EXPECT_EQ(to_string(solver.solve().status), "time_limit");
  EXPECT_EQ(iterates, 0);
  solver.settings() = {.iteration_limit = 0};
  EXPECT_EQ(solver.solve().x, solve(filling_problem(2000, 5), {.iteration_limit = 0}).x);
}

TEST(TimeLimit, InterruptsOurOwnFactorisation) {
  const SparseMatrix matrix = filling_problem(1000, 5).matrix;
  const SparseMatrix hessian = linalg::mirror_lower_triangle({}, matrix.columns);
  const solver::SystemChoice choice = solver::choose_system(matrix, hessian, {});
  choice.matrix->assemble(linalg::Vector(matrix.columns, 1), 1, 1, {});
  linalg::SupernodalLdl ldl(choice.matrix->lower(), matrix.rows, choice.analysis->supernodes());
  EXPECT_THROW(ldl.factor(choice.matrix->lower(), linalg::Deadline(-1)), linalg::OutOfTime);
  EXPECT_EQ(ldl.factor(choice.matrix->lower()), -1);
}

TEST(TimeLimit, PutsOffTheTestOfConvexityButNeverSkipsIt) {
  constexpr int kOrder = 600;
  std::vector<Triplet> entries;
  for (int j = 0; j < kOrder; ++j) {
    for (int i = j; i < kOrder; ++i) entries.push_back({i, j, i == j ? 1.0 : 2.0});
  }
  solver::Solver solver({.cost = Values(kOrder),
                         .hessian = SparseMatrix::from_triplets(kOrder, kOrder, entries),
                         .lower = Values(kOrder, 0),
                         .upper = Values(kOrder, 1)},
                        {.time_limit = 0});
  EXPECT_EQ(to_string(solver.solve().status), "time_limit");
  solver.settings().time_limit = kInfinity;
  EXPECT_THAT([&] { solver.solve(); }, ThrowsMessage<InputError>(HasSubstr("not convex")));
}

TEST(Threads, SolversThatCallTheBlasAgreeWithOneAlone) {
  const Problem problem = filling_problem(2000, 5);
  ASSERT_TRUE(solver::SparseSystem(problem.matrix, linalg::mirror_lower_triangle({}, problem.columns()))
                  .uses_cholmod());
  const auto run = [&] { return solve(problem, {.iteration_limit = 1}).x; };
  const Values alone = run();
  std::vector<std::future<Values>> together(3);
  for (auto& x : together) x = std::async(std::launch::async, run);
  for (auto& x : together) EXPECT_TRUE(x.get() == alone);
}

// The race is in taking a buffer, so it shows where the calls are many and short.
TEST(Threads, ManySmallFactorisationsDoNotCorruptEachOther) {
  constexpr int kOrder = 4000, kBlock = 8, kRepeats = 600;
  const auto count_changed_answers = [](double diagonal) {
    std::vector<Triplet> entries;
    for (int i = 0; i < kOrder; ++i) {
      for (int j = i - i % kBlock; j <= i; ++j) entries.push_back({i, j, i == j ? diagonal + i : 1});
    }
    const SparseMatrix lower = SparseMatrix::from_triplets(kOrder, kOrder, entries);
    linalg::Cholmod cholmod(lower);
    Values first;
    int changed = 0;
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
      Values x(kOrder, 1);
      if (cholmod.factor(lower)) cholmod.solve(x);
      if (repeat == 0) first = x;
      changed += x == first ? 0 : 1;
    }
    return changed;
  };
  std::vector<std::future<int>> threads;
  for (const double diagonal : {10, 20, 30, 40})
    threads.push_back(std::async(std::launch::async, count_changed_answers, diagonal));
  for (auto& changed : threads) EXPECT_EQ(changed.get(), 0);
}

TEST(TooLarge, DenseColumnsAreKeptWhereTheNormalEquationsWouldOverflow) {
  constexpr int kRows = 70000;  // whose triangle has more than 2^31 entries
  std::vector<Triplet> entries;
  for (int i = 0; i < kRows; ++i) entries.insert(entries.end(), {{i, 0, 1}, {i, 1, 1.0 + i % 3}});
  const solver::SparseSystem system(SparseMatrix::from_triplets(kRows, 2, entries),
                                    linalg::mirror_lower_triangle({}, 2));
  EXPECT_LT(system.factor_nonzeros(), 4 * kRows);
}

/// A ring with random chords has no small cut, so a fixed share of its factor is dense.
std::vector<linalg::Edge> tangle(int nodes, int chords_per_node) {
  Dice dice(1);
  std::vector<linalg::Edge> edges;
  for (int node = 0; node < nodes; ++node) {
    edges.push_back({node, (node + 1) % nodes, 1});
    for (int k = 0; k < chords_per_node; ++k) edges.push_back({node, dice.whole(0, nodes - 1), 1});
  }
  return edges;
}

TEST(TooLarge, AFactorOfBlocksIsRefused) {
  constexpr int kNodes = 8000;
  std::vector<int> order(kNodes);
  std::iota(order.begin(), order.end(), 0);
  EXPECT_THAT([&] { linalg::BlockLdl(order, tangle(kNodes, 3)); },
              ThrowsMessage<TooLargeError>(HasSubstr("GB")));
}

TEST(TooLarge, AFactorOfALaplacianIsRefused) {
  constexpr int kNodes = 60000;
  std::vector<bool> grounded(kNodes);
  grounded[0] = true;
  EXPECT_THROW(linalg::LaplacianFactor().factor(kNodes, tangle(kNodes, 4), grounded), TooLargeError);
}

TEST(TooLarge, ASupernodalFactorIsRefused) {
  constexpr int kOrder = 70000;
  std::vector<int> all(kOrder);
  std::iota(all.begin(), all.end(), 0);
  const int ends[] = {0, kOrder};
  const SparseMatrix empty = SparseMatrix::from_triplets(kOrder, kOrder, {});
  EXPECT_THAT(
      [&] {
        linalg::SupernodalLdl(empty, kOrder, {all, ends, ends, all});
      },
      ThrowsMessage<TooLargeError>(HasSubstr("the sparse factor would take 19.6 GB")));
}

TEST(TooLarge, AMatrixOfImpossibleShapeIsRefused) {
  constexpr int kMost = std::numeric_limits<int>::max();
  EXPECT_THROW(SparseMatrix::from_triplets(1, kMost, {}), TooLargeError);
  EXPECT_THROW(SparseMatrix::from_triplets(-1, 1, {}), InputError);
}

}  // namespace
}  // namespace redline::testing
