// Two plants share a demand at least cost. The demand changes, and the solver starts from its last answer.
#include <cstdio>
#include <redline/solver/solver.hpp>

int main() {
  using namespace redline;

  solver::Problem problem;  // minimise 20 a + 0.05 a^2 + 25 b + 0.05 b^2  subject to  a + b = demand
  problem.cost = {20, 25};
  problem.hessian = SparseMatrix::from_triplets(2, 2, {{0, 0, 0.1}, {1, 1, 0.1}});
  problem.matrix = SparseMatrix::from_triplets(1, 2, {{0, 0, 1}, {0, 1, 1}});
  problem.row_lower = problem.row_upper = {150};
  problem.lower = {0, 0};
  problem.upper = {120, 120};

  solver::Solver solver(problem);
  for (const double demand : {150.0, 152.0}) {
    const std::vector<double> sides = {demand};
    solver.update_row_bounds(sides, sides);
    const solver::Solution& solution = solver.solve();
    if (solution.status != solver::Status::optimal) return 1;
    std::printf("a = %.2f, b = %.2f, price %.2f: %d iterations from a %s start\n", solution.x[0],
                solution.x[1], solution.y[0], solution.iterations, solution.warm ? "warm" : "cold");
  }
}
