// The dense back end under the solver that dispatch uses.
#include "solver/boxed/boxed_solver.hpp"

#include "solver/kkt/dense_system.hpp"
#include "support/random_problems.hpp"

namespace redline::testing {
namespace {

using solver::BoxedOutcome;
using solver::BoxedSettings;

/// Feasible, with a staircase of `steps` blocks, a dependent row and a slack on every other row.
struct BoxedProblem {
  BoxedProblem(Dice& dice, int rows, int steps, bool quadratic) {
    const int columns = 3 * rows + 5;
    std::vector<linalg::ColumnRange> ranges;
    for (int i = 0; i < rows; ++i) {
      const int step = i * steps / rows;
      ranges.push_back({step * columns / steps, std::min((step + 2) * columns / steps, columns)});
      if (i % 2 == 0 && i > 1) slack_rows.push_back(i);
    }
    system.matrix().fill(columns, ranges, [&](int i, double* row) {
      for (int j = ranges[i].begin; j < ranges[i].end; ++j) {
        const bool repeats = i == 1 && steps == 1;
        row[j] = repeats ? system.matrix().row(0)[j] : dice.real(-1, 1);
        entries.push_back({i, j, row[j]});
      }
    });
    const int all = columns + static_cast<int>(slack_rows.size());
    for (int j = columns; j < all; ++j) entries.push_back({slack_rows[j - columns], j, -1});
    for (solver::Vector* part : {&form.cost, &form.lower, &form.upper, &curvature}) part->assign(all, 0);
    for (int j = 0; j < all; ++j) {
      form.cost[j] = dice.whole(1, 40);
      form.upper[j] = j >= columns && dice.one_in(3) ? kInfinity : dice.real(20, 100);
      curvature[j] = quadratic && dice.one_in(2) ? dice.real(0.01, 1) : 0;
      inside.push_back(dice.real(5, 15));
    }
    system.set_columns(rows, curvature, slack_rows);
    form.rhs.assign(rows, 0);
    move(dice);
  }

  void move(Dice& dice) {
    for (double& value : inside) value = std::clamp(value + dice.real(-0.5, 0.5), 1.0, 19.0);
    form.rhs.assign(form.rows(), 0);
    for (const auto& [i, j, value] : entries) form.rhs[i] += value * inside[j];
  }

  /// Checks the optimality conditions from the entries themselves, and returns the objective.
  double expect_optimal(const solver::ActiveSet& answer) const {
    Values residual(form.rhs.begin(), form.rhs.end()), reduced_cost(form.cost.begin(), form.cost.end());
    for (const auto& [i, j, value] : entries) {
      residual[i] -= value * answer.x[j];
      reduced_cost[j] -= value * answer.y[i];
    }
    for (const double value : residual) EXPECT_NEAR(value, 0, kSlack);
    double objective = 0;
    for (int j = 0; j < form.columns(); ++j) {
      const double x = answer.x[j], slope = reduced_cost[j] + curvature[j] * x;
      EXPECT_NEAR(std::clamp(x - slope, form.lower[j], form.upper[j]), x, kSlack) << j;
      objective += (form.cost[j] + curvature[j] / 2 * x) * x;
    }
    return objective;
  }

  solver::StandardForm form;
  solver::Vector curvature;
  std::vector<int> slack_rows;
  std::vector<Triplet> entries;
  Values inside;
  solver::DenseSystem system;
};

TEST(BoxedSolver, WarmAndColdBothMeetTheOptimalityConditions) {
  int warm_iterations = 0, cold_iterations = 0;
  solver::BoxedSolver method;
  for (int seed = 0; seed < seeds(40) && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    BoxedProblem problem(dice, dice.whole(1, 45), seed % 3 == 0 ? 5 : 1, seed % 2 == 1);
    const int columns = problem.form.columns();
    solver::ActiveSet warm{solver::Vector(columns), solver::Vector(problem.form.rows()),
                           solver::Vector(columns)},
        cold = warm;
    method.solve(problem.form, problem.system, {.start = BoxedSettings::Start::cold}, warm);
    for (int change = 0; change < 3; ++change) {
      problem.move(dice);
      const BoxedOutcome from_warm = method.solve(problem.form, problem.system, {}, warm);
      const BoxedOutcome from_cold =
          method.solve(problem.form, problem.system, {.start = BoxedSettings::Start::cold}, cold);
      ASSERT_EQ(from_warm.status, BoxedOutcome::Status::optimal);
      ASSERT_EQ(from_cold.status, BoxedOutcome::Status::optimal);
      EXPECT_NEAR(problem.expect_optimal(warm), problem.expect_optimal(cold), 1e-5);
      warm_iterations += from_warm.iterations;
      cold_iterations += from_cold.iterations;
    }
    EXPECT_TRUE(method.solve(problem.form, problem.system, {}, warm).guessed);
  }
  EXPECT_LT(2 * warm_iterations, cold_iterations);
}

TEST(BoxedSolver, NeverCallsAnInfeasibleProblemOptimal) {
  Dice dice(0);
  BoxedProblem problem(dice, 2, 1, false);
  problem.form.rhs[1] += 1;  // of the row that repeats the first
  const int columns = problem.form.columns();
  solver::ActiveSet answer{solver::Vector(columns), solver::Vector(2), solver::Vector(columns)};
  EXPECT_EQ(solver::BoxedSolver().solve(problem.form, problem.system, {}, answer).status,
            BoxedOutcome::Status::failed);
}

}  // namespace
}  // namespace redline::testing
