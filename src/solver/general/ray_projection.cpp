#include "solver/general/ray_projection.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/sparse_products.hpp"
#include "linalg/supernodal_ldl.hpp"
#include "solver/general/optimality.hpp"
#include "solver/vector_algebra.hpp"

namespace redline::solver {
namespace {

constexpr double kProjectionDelta = 1e-12;
constexpr int kProjectionSteps = 4;

/// The lower triangle of the system with its sign turned, and w first. `place` is that of each entry's d.
SparseMatrix projection_matrix(std::span<const RaySum> sums, const std::vector<double>& ray,
                               std::vector<int>& place) {
  SparseMatrix lower{.rows = static_cast<int>(sums.size())};
  for (const auto& [matrix, column] : sums) {
    const double magnitude = sum_over_column(*matrix, column, ray).magnitude;
    linalg::append_entry(lower, lower.columns, kProjectionDelta);
    for (int p = matrix->start[column]; p < matrix->start[column + 1]; ++p) {
      const int i = matrix->index[p];
      if (ray[i] == 0) continue;
      if (place[i] < 0) place[i] = lower.rows++;
      linalg::append_entry(lower, place[i], -matrix->value[p] * ray[i] / magnitude);
    }
    linalg::end_column(lower);
  }
  while (lower.columns < lower.rows) {
    linalg::append_entry(lower, lower.columns, -1);
    linalg::end_column(lower);
  }
  return lower;
}

}  // namespace

bool project_ray(std::span<const RaySum> sums, std::vector<double>& ray, linalg::Deadline deadline) {
  std::vector<int> place(ray.size(), -1);
  const SparseMatrix lower = projection_matrix(sums, ray, place);
  const linalg::Cholmod analysis(lower);
  linalg::SupernodalLdl ldl(lower, static_cast<int>(sums.size()), analysis.supernodes());
  ldl.factor(lower, deadline);

  std::vector<double> step;
  for (int count = 0; count < kProjectionSteps; ++count) {
    step.assign(lower.rows, 0);
    for (int k = 0; k < std::ssize(sums); ++k) {
      const Sum sum = precise_sum_over_column(*sums[k].matrix, sums[k].column, ray);
      step[k] = sum.value / sum.magnitude;
    }
    ldl.solve(step);
    for (int i = 0; i < std::ssize(ray); ++i) {
      if (place[i] < 0) continue;
      if (!(std::abs(step[place[i]]) < 1)) return false;
      ray[i] += ray[i] * step[place[i]];
    }
    const double largest = largest_magnitude(ray);
    for (double& entry : ray) entry /= largest;
  }
  return true;
}

}  // namespace redline::solver
