// The back ends, and the ladder of fallbacks between them.
#include <numeric>

#include "linalg/vector_algebra.hpp"
#include "model/whole_problem.hpp"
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
  return solver::solve(write_convex_problem(test.terms).problem, {.tolerance = 1e-10}).objective;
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
    WorkingSet& set = test.settle();
    EXPECT_TRUE(sparse.would_be_sparse(set));
    sparse.build(test.terms, set, BackEnd::fastest);
    dense.build(test.terms, set, BackEnd::dense);
  }
  SparseWindow test;
  RestrictedProblem sparse{test.point}, dense{test.point};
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

// Security rows join distant buses, and lines of almost no reactance strain the factor.
TEST(NetworkSystem, SolvesASecureDispatchWithStiffLinesAndNoFallback) {
  for (int seed = 0; seed < seeds(4); ++seed) {
    Network grid = SparseWindow::grid(seed);
    std::vector<int> contingencies;
    for (int line = 0; line < std::ssize(grid.lines); line += 9) {
      if (grid.lines[line].shift == 0) grid.lines[line].reactance /= 1000;
      contingencies.push_back(line / 2);
    }
    TestWindow test(
        grid, {.settings = {.model = Model::strict, .screening = false}, .contingencies = contingencies});
    const WorkingSet& set = test.settle();
    EXPECT_GT(std::ranges::count(set.rows, LimitKind::security, &Row::kind), 0);
    EXPECT_TRUE(RestrictedProblem(test.point).would_be_sparse(set));
    EXPECT_EQ(test.engine->counts().fallbacks, 0);
    EXPECT_NEAR(set.optimum.value, optimum_of(test), 1e-2) << seed;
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
    test.observer.on_iteration = spoil_first(spoilt);
    WorkingSet& set = test.settle();
    EXPECT_TRUE(RestrictedProblem(test.point).would_be_sparse(set));
    EXPECT_EQ(test.engine->counts().fallbacks, spoilt);
    EXPECT_NEAR(set.optimum.value, optimum_of(test), 1e-3);
  }
}

// Security rows send the duals from a fuel's price to that of shedding, which stalls a plain warm start.
TEST(Fallbacks, AreNotNeededWhenTheDualsMoveFar) {
  for (int seed = 0; seed < seeds(20); ++seed) {
    Dice dice(seed);
    const Network grid = random_grid(dice, {40});
    std::vector<int> contingencies(grid.lines.size());
    std::iota(contingencies.begin(), contingencies.end(), 0);
    TestWindow test(grid, {.settings = {.model = Model::strict}, .contingencies = contingencies});
    const WorkingSet& set = test.settle();
    EXPECT_EQ(test.engine->counts().fallbacks, 0) << seed;
    EXPECT_NEAR(set.optimum.value, optimum_of(test), 1e-2) << seed;
  }
}

TEST(Fallbacks, ADenseProblemGoesStraightToTheGeneralSolver) {
  TestWindow test(triangle(), {{.model = Model::strict, .warm_start = false, .screening = false}});
  test.observer.on_iteration = spoil_first(1000);
  WorkingSet& set = test.settle();
  EXPECT_EQ(test.engine->counts().fallbacks, 2);
  EXPECT_NEAR(set.optimum.value, 2700, 1e-5);
}

TEST(Fallbacks, AnAnswerThatIsNotFiniteIsAFailureAndNoVerdict) {
  TestWindow test(triangle());
  test.network.units[0].cost.constant = kNan;
  test.load();
  EXPECT_THROW(require_optimum(test.solve(), test.terms), NumericalError);
}

TEST(Rounds, SolveALongWindow) {
  Dice dice(4);
  Values loads(96);
  for (int t = 0; t < 96; ++t) loads[t] = 0.8 + 0.4 * std::sin(t / 4.0);
  TestWindow test(random_grid(dice, {15}), {.loads = loads});
  const WindowSolution& solution = test.solve().solution();
  EXPECT_GT(std::ranges::count(solution.limits, LimitKind::coupling, &Limit::kind), 0);
  EXPECT_NEAR(solution.value, optimum_of(test), 1e-2);
}

TEST(Spans, AreJoinedOnlyWhereARampBinds) {
  Network grid = triangle();
  grid.units[0].ramp = 1;  // 15 MW a period
  TestWindow test(grid, {.loads = {0.2, 0.2, 0.2, 0.4, 0.4}});
  // The cheap unit gives 30 MW three times, then 45 of 60, and then all 60.
  EXPECT_NEAR(test.solve().solution().value, 10 * (3 * 30 + 45 + 60) + 30 * 15, 1e-4);
  auto& sets = dynamic_cast<WindowSets&>(*test.start);
  EXPECT_EQ(sets.holding(0).span.size(), 1);
  EXPECT_EQ(&sets.holding(2), &sets.holding(3));
}

TEST(Spans, GiveTheWholeWindowsOptimumAsItRolls) {
  for (int seed = 0; seed < seeds(10); ++seed) {
    Dice dice(seed);
    TestWindow test(random_grid(dice, {10}), {.loads = Values(6, 1)});
    for (int period = 0; period < 8; ++period) {
      test.conditions.erase(test.conditions.begin());
      test.conditions.push_back(conditions_of(test.network, dice.one_in(2) ? 1 : dice.real(0.6, 1.3)));
      test.load();
      test.start->shift(6);
      ASSERT_NEAR(test.solve().solution().value, optimum_of(test), 1e-2) << seed << " " << period;
    }
  }
}

// Free wind meets the 30 MW of load now. A stormy future needs 100 MW more, of which a slow unit at 10 $/MWh
// gives more if it runs now, in place of wind. Each MW of that saves 18 $/MWh there, which is too little at
// one chance in three, and enough at two. Beyond 15 MW it would have to run in a calm future too.
TEST(Recourse, MakesThePresentPrepareForWhatIsLikelyEnough) {
  Network grid = triangle();
  grid.lines[2].ratings = {};
  grid.units[0].ramp = 1;  // 15 MW a period
  grid.units[1].cost.linear = 28;
  grid.units.push_back({"wind", 0, 0, 30});
  for (const int stormy : {1, 2}) {
    TestWindow test(grid, {.loads = {0.2, 0.2, 0.2, 0.2}, .futures = 3});
    for (int s = 1; s <= stormy; ++s) test.conditions[s].demand[2] = 130;
    test.load();
    const double now = stormy == 1 ? 0 : 15, then = now + 15;
    const WindowSolution& solution = test.solve().solution();
    EXPECT_NEAR(solution.periods[0].cost, 10 * now, 1e-3);
    EXPECT_NEAR(solution.value, 10 * now + stormy * (10 * then + 28 * (100 - then)) / 3, 1e-3);
  }
}

TEST(Spans, GiveTheExtensiveFormsOptimumAndBoundAsItRolls) {
  int fallbacks = 0, rounds = 0;
  for (int seed = 0; seed < seeds(12); ++seed) {
    Dice dice(seed);
    const int futures = dice.whole(2, 7), stages = 1 + futures * dice.whole(1, 3);
    Network grid = random_grid(dice, {10, seed % 3 == 0});
    if (seed % 2 == 1)
      grid.stores = {{"store", dice.whole(0, 9), 40, 40, 0, 25, dice.real(0, 25), 0.9, 0.95}};
    TestWindow test(grid, {.loads = Values(stages, 1), .futures = futures});
    for (int period = 0; period < 4; ++period) {
      for (Conditions& now : test.conditions) now = conditions_of(test.network, dice.real(0.7, 1.2));
      test.load();
      test.start->shift(stages);
      const Answer answer = test.solve({.needs_bound = true});
      const double optimum = optimum_of(test);
      ASSERT_NEAR(answer.solution().value, optimum, 1e-2) << seed << " " << period;
      ASSERT_NEAR(answer.bound(), optimum, 1e-2) << seed << " " << period;
      const std::vector<Limit>& limits = answer.solution().limits;
      ASSERT_TRUE(std::is_sorted(limits.begin(), limits.end())) << seed << " " << period;
    }
    fallbacks += test.engine->counts().fallbacks;
    rounds += test.engine->counts().rounds;
  }
  EXPECT_LT(100 * fallbacks, rounds);
}

// Some columns are held still, so that the blocks by themselves are singular.
TEST(ArrowSystem, SolvesTheNewtonEquations) {
  for (int seed = 0; seed < seeds(10); ++seed) {
    Dice dice(seed);
    constexpr int kBlocks = 6, kRows = 3, kColumns = 5;
    std::vector<linalg::ColumnRange> ranges;
    std::vector<Triplet> border;
    for (int i = 0; i < kBlocks * kRows; ++i) {
      ranges.push_back({i / kRows * kColumns, (i / kRows + 1) * kColumns});
      if (i >= kRows && i % kRows == 0) border.push_back({i, i / kRows % kColumns, -1});
    }
    solver::ArrowSystem system;
    system.blocks().fill(kBlocks * kColumns, ranges, [&](int i, double* row) {
      for (int j = ranges[i].begin; j < ranges[i].end; ++j) row[j] = dice.real(-1, 1);
    });
    system.set_border(border);
    const int rows = kBlocks * kRows, columns = kBlocks * kColumns, starved = dice.whole(1, kBlocks - 1);
    const Vector curvature(columns), g = random_vector(dice, columns, -9, 9),
                                     r = random_vector(dice, rows, -9, 9);
    Vector theta = random_vector(dice, columns, 0.1, 10), dx(columns), dy(rows), a_dx(rows), a_dy(columns);
    std::fill_n(&theta[starved * kColumns], kColumns - kRows + 1, kInfinity);
    system.set_columns(rows, curvature, {});
    ASSERT_TRUE(system.factor(theta));
    system.solve(g, r, dx, dy);
    system.multiply(dx, a_dx);
    system.multiply_transposed(dy, a_dy);
    // A block that is nearly singular makes dy large.
    const double tolerance = 1e-8 * (1 + linalg::largest_magnitude(dy));
    expect_close(a_dx, r, tolerance);
    for (int j = 0; j < columns; ++j) ASSERT_NEAR(dx[j], (g[j] + a_dy[j]) / (theta[j] + 1e-8), tolerance);
  }
}

TEST(FarkasProof, AcceptsNoWeightsForAFeasibleProblem) {
  Dice dice(1);
  TestWindow test(random_grid(dice, {10}), {{.model = Model::strict, .screening = false}});
  WorkingSet& set = test.settle();
  FarkasProof proof(test.point);
  for (int trial = 0; trial < 500; ++trial) {
    for (Row& row : set.rows) row.dual = dice.one_in(4) ? dice.real(-1e9, 1e9) : 0;
    ASSERT_FALSE(proof.find(test.terms, set.span, set.rows));
  }
}

}  // namespace
}  // namespace redline::testing
