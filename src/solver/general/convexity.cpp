#include "solver/general/convexity.hpp"

#include <cmath>

#include "linalg/sparse_products.hpp"
#include "linalg/supernodal_ldl.hpp"

namespace redline::solver {
namespace {

// Q passes if it is positive definite once each diagonal entry has grown by a share of its row's sum. The
// first share lets a singular Q survive the rounding in its own factorisation. The second is for files that
// give six digits, which leaves a singular Q with eigenvalues a little below zero.
constexpr double kFactorRounding = 1e-13;
constexpr double kConvexityAllowance = 2e-6;

/// The lower triangle of Q with a unit diagonal, so that the test does not depend on units, and that grown.
SparseMatrix with_grown_diagonal(const SparseMatrix& hessian, const std::vector<double>& diagonal,
                                 double share) {
  SparseMatrix unit{.rows = hessian.columns};
  for (int j = 0; j < hessian.columns; ++j) {
    double row_sum = 0;
    linalg::append_entry(unit, j, 1);
    for (int p = hessian.start[j]; p < hessian.start[j + 1]; ++p) {
      const int i = hessian.index[p];
      const double value = hessian.value[p] / std::sqrt(diagonal[i]) / std::sqrt(diagonal[j]);
      row_sum += std::abs(value);
      if (i > j) linalg::append_entry(unit, i, value);
    }
    unit.value[unit.start[j]] += share * row_sum;
    linalg::end_column(unit);
  }
  return unit;
}

}  // namespace

Curvature curvature_of(const SparseMatrix& hessian, linalg::Deadline deadline) {
  using Kind = Curvature::Kind;
  std::vector<double> diagonal(hessian.columns);
  bool dominant = true;
  for (int j = 0; j < hessian.columns; ++j) {
    diagonal[j] = linalg::diagonal_entry(hessian, j);
    if (diagonal[j] <= 0 && linalg::column_length(hessian, j) > 0) return {Kind::not_convex, j};
    double row_sum = 0;
    for (int p = hessian.start[j]; p < hessian.start[j + 1]; ++p) row_sum += std::abs(hessian.value[p]);
    dominant = dominant && row_sum <= 2 * diagonal[j];
  }
  if (dominant) return {};  // by Gershgorin's theorem

  const SparseMatrix unit = with_grown_diagonal(hessian, diagonal, kFactorRounding);
  const linalg::Cholmod analysis(unit);
  linalg::SupernodalLdl ldl(unit, unit.columns, analysis.supernodes());
  const int doubtful = ldl.factor(unit, deadline);
  if (doubtful < 0) return {};
  const int negative = ldl.factor(with_grown_diagonal(hessian, diagonal, kConvexityAllowance), deadline);
  return negative < 0 ? Curvature{Kind::nearly_convex, doubtful} : Curvature{Kind::not_convex, negative};
}

}  // namespace redline::solver
