// The back ends, and the ladder of fallbacks between them.
#include "dispatch/model/angle_form.hpp"
#include "redline/error.hpp"
#include "support/windows.hpp"

namespace redline::testing {
namespace {

/// Without screening, a grid of this size goes to the sparse back end.
struct SparseWindow : TestWindow {
  explicit SparseWindow(int seed) : TestWindow(grid(seed), {{.model = Model::strict, .screening = false}}) {}
  static Network grid(int seed) {
    Dice dice(seed);
    return random_grid(dice, {120, seed % 2 == 1});
  }
};

double optimum_of(const TestWindow& test) {
  return solver::solve(angle_form(test.window, {}), {.tolerance = 1e-10}).objective;
}

Vector random_vector(Dice& dice, int size, double least, double most) {
  Vector values(size);
  for (double& value : values) value = dice.real(least, most);
  return values;
}

void expect_close(const Vector& got, const Vector& expected, double tolerance) {
  for (int k = 0; k < expected.size(); ++k) ASSERT_NEAR(got[k], expected[k], tolerance) << k;
}

/// The same working set on both back ends.
struct BothBackEnds {
  explicit BothBackEnds(int seed) : test(seed) {
    test.subproblem.require(test.set);
    EXPECT_TRUE(sparse.would_be_sparse(test.set));
    sparse.build(test.set, BackEnd::fastest);
    dense.build(test.set, BackEnd::dense);
  }
  SparseWindow test;
  ShiftFactorForm network{test.window};
  RestrictedProblem sparse{test.window, network}, dense{test.window, network};
};

TEST(NetworkSystem, MultipliesAndSolvesAsTheDenseSystemDoes) {
  for (int seed = 0; seed < seeds(4); ++seed) {
    BothBackEnds both(seed);
    Dice dice(seed);
    const int rows = both.dense.form().rows(), columns = both.dense.form().columns();
    const Vector x = random_vector(dice, columns, -9, 9), y = random_vector(dice, rows, -9, 9);
    const Vector theta = random_vector(dice, columns, 0.1, 10);
    std::array<std::array<Vector, 4>, 2> results;
    for (const int k : {0, 1}) {
      solver::NewtonSystem& system = (k == 0 ? both.sparse : both.dense).system();
      auto& [ax, aty, dx, dy] = results[k] = {Vector(rows), Vector(columns), Vector(columns), Vector(rows)};
      system.multiply(x, ax);
      system.multiply_transposed(y, aty);
      ASSERT_TRUE(system.factor(theta));
      system.solve(x, y, dx, dy);
    }
    for (int part = 0; part < 4; ++part) expect_close(results[0][part], results[1][part], 1e-5);
  }
}

TEST(NetworkSystem, KeepsNothingOfAnIterateThatDivergedOrWasNan) {
  BothBackEnds both(0);
  Dice dice(0);
  const int rows = both.dense.form().rows(), columns = both.dense.form().columns();
  const Vector x = random_vector(dice, columns, -9, 9);
  Vector got(rows), expected(rows);
  both.dense.system().multiply(x, expected);
  for (const double wild : {1e30, kInfinity, kNan}) {
    both.sparse.system().multiply(Vector(columns, wild), got);
    both.sparse.system().multiply(x, got);
    expect_close(got, expected, 1e-9);
  }
}

/// Puts NaN into the iterates of the first `runs` runs of the interior-point method.
solver::IterationCallback spoil_first(int runs) {
  return [runs, begun = 0](const solver::IterationRecord& record) mutable {
    if (record.iteration == 0 && begun++ < runs) const_cast<double&>(record.x[0]) = kNan;
  };
}

// A warm and a wide start on each of three back ends, and then the general solver.
TEST(Fallbacks, EachRungGivesTheOptimumWhenThoseBeforeItFail) {
  for (int spoilt = 0; spoilt <= 6; ++spoilt) {
    SCOPED_TRACE(spoilt);
    SparseWindow test(1);
    test.subproblem.observer.on_iteration = spoil_first(spoilt);
    ASSERT_EQ(test.subproblem.solve(test.set), Subproblem::Result::optimal);
    EXPECT_TRUE(test.subproblem.would_be_sparse(test.set));
    EXPECT_EQ(test.subproblem.counts.fallbacks, spoilt);
    EXPECT_NEAR(test.subproblem.value(), optimum_of(test), 1e-3);
  }
}

TEST(Fallbacks, ADenseProblemGoesStraightToTheGeneralSolver) {
  TestWindow test(triangle(), {{.model = Model::strict, .warm_start = false, .screening = false}});
  test.subproblem.observer.on_iteration = spoil_first(1000);
  ASSERT_EQ(test.subproblem.solve(test.set), Subproblem::Result::optimal);
  EXPECT_EQ(test.subproblem.counts.fallbacks, 2);
  EXPECT_NEAR(test.subproblem.value(), 2700, 1e-5);
}

TEST(Fallbacks, AnAnswerThatIsNotFiniteIsAFailureAndNoVerdict) {
  TestWindow test(triangle());
  test.window[0].fixed_cost = kNan;
  EXPECT_THROW(test.subproblem.require(test.set), NumericalError);
}

TEST(Rounds, SolveALongWindow) {
  Dice dice(4);
  Values loads(96);
  for (int t = 0; t < 96; ++t) loads[t] = 0.8 + 0.4 * std::sin(t / 4.0);
  TestWindow test(random_grid(dice, {15}), {.loads = loads});
  test.subproblem.require(test.set);
  EXPECT_TRUE(std::ranges::any_of(test.set.rows, [](const Row& row) { return row.kind == RowKind::ramp; }));
  EXPECT_NEAR(test.subproblem.value(), optimum_of(test), 1e-2);
}

TEST(Rounds, ProveABoundJustUnderTheOptimumAndCutOffOnlyBelowIt) {
  for (int seed = 0; seed < seeds(10); ++seed) {
    Dice dice(seed);
    TestWindow test(random_grid(dice, {30, seed % 2 == 1}));
    const double optimum = optimum_of(test);
    ASSERT_EQ(test.subproblem.solve(test.set, optimum + 0.01, true), Subproblem::Result::optimal);
    EXPECT_NEAR(test.subproblem.bound(), optimum, 1e-3);
    test.set.clear();
    ASSERT_EQ(test.subproblem.solve(test.set, optimum - 100), Subproblem::Result::cut_off);
    EXPECT_LE(test.subproblem.bound(), optimum + 1e-3);
    EXPECT_GE(test.subproblem.bound(), optimum - 100);
  }
}

TEST(FarkasProof, AcceptsNoWeightsForAFeasibleProblem) {
  Dice dice(1);
  TestWindow test(random_grid(dice, {10}), {{.model = Model::strict, .screening = false}});
  test.subproblem.require(test.set);
  ShiftFactorForm network(test.window);
  FarkasProof proof(test.window, network);
  for (int trial = 0; trial < 500; ++trial) {
    for (Row& row : test.set.rows) row.dual = dice.one_in(4) ? dice.real(-1e9, 1e9) : 0;
    ASSERT_FALSE(proof.find(test.set));
  }
}

}  // namespace
}  // namespace redline::testing
