#include "solver/certificates.hpp"

#include <cmath>

#include "linalg/sparse_products.hpp"
#include "solver/optimality.hpp"
#include "solver/vector_algebra.hpp"

namespace redline::solver {
namespace {

constexpr double kRayTolerance = 1e-8;
constexpr double kRayMargin = 1e-11;  // the sum that proves the claim must exceed this share of its terms
// What the sums miss by must be this small beside the sum that proves the claim. Then even the model as given
// has no solution shorter than the reciprocal.
constexpr double kRayLeak = 1e-6;
// An interior point has no exact zeros. Entries below each of these in turn are dropped.
constexpr double kNoiseLevels[] = {0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4};

/// The evidence that a ray gives.
struct Evidence {
  double proof = 0;      // must be positive
  double magnitude = 0;  // of its terms
  double leak = 0;       // the total of what should be zero
  bool tight = true;     // each of those is small beside its own terms

  void add_term(double term) {
    proof += term;
    magnitude += std::abs(term);
  }
  void add_leak(Sum sum) {
    leak += std::abs(sum.value);
    tight = tight && std::abs(sum.value) <= kRayTolerance * sum.magnitude;
  }
  [[nodiscard]] bool is_promising() const { return proof > kRayMargin * (1 + magnitude) && leak < proof; }
  [[nodiscard]] bool is_proof() const { return is_promising() && tight && leak <= kRayLeak * proof; }
};

Evidence weigh_row_ray(const Model& model, const std::vector<double>& y) {
  Evidence evidence;
  for (int i = 0; i < model.rows(); ++i) {
    if (y[i] != 0)
      evidence.add_term(y[i] * (y[i] > 0 ? model.row_bounds.lower[i] : model.row_bounds.upper[i]));
  }
  for (int j = 0; j < model.columns(); ++j) {
    const Sum sum = sum_over_column(model.matrix, j, y);
    const double bound = sum.value < 0 ? model.bounds.lower[j] : model.bounds.upper[j];
    std::isinf(bound) ? evidence.add_leak(sum) : evidence.add_term(-sum.value * bound);
  }
  return evidence;
}

Evidence weigh_column_ray(const Model& model, const std::vector<double>& direction) {
  Evidence evidence;
  for (int j = 0; j < model.columns(); ++j) {
    const double d = direction[j];
    if (d != 0 && std::isfinite(d > 0 ? model.bounds.upper[j] : model.bounds.lower[j])) return {};
    evidence.add_term(-model.cost[j] * d);
  }
  if (!evidence.is_promising()) return evidence;
  for (int j = 0; j < model.columns(); ++j) evidence.add_leak(sum_over_column(model.hessian, j, direction));
  for (int i = 0; i < model.rows(); ++i) {
    const Sum sum = sum_over_column(model.by_row, i, direction);
    if (std::isfinite(sum.value > 0 ? model.row_bounds.upper[i] : model.row_bounds.lower[i]))
      evidence.add_leak(sum);
  }
  return evidence;
}

template <class Weigh>
bool clean_and_check(const Model& model, std::vector<double>& ray, Weigh weigh) {
  const double largest = largest_magnitude(ray);
  if (largest == 0 || !std::isfinite(largest)) return false;
  for (double& entry : ray) entry /= largest;
  for (const double noise : kNoiseLevels) {
    for (double& entry : ray) entry = std::abs(entry) <= noise ? 0 : entry;
    const Evidence evidence = weigh(model, ray);
    if (evidence.is_proof()) return true;
    if (!evidence.is_promising()) return false;
  }
  return false;
}

/// Zero where a bound exists, and `otherwise` in its direction where none does.
Intervals recession_of(const Intervals& intervals, double otherwise) {
  Intervals result = intervals;
  for (double& lower : result.lower) lower = std::isfinite(lower) ? 0 : -otherwise;
  for (double& upper : result.upper) upper = std::isfinite(upper) ? 0 : otherwise;
  return result;
}

}  // namespace

bool proves_infeasible(const Model& model, std::vector<double>& y) {
  return clean_and_check(model, y, weigh_row_ray);
}

bool proves_unbounded(const Model& model, std::vector<double>& direction) {
  return clean_and_check(model, direction, weigh_column_ray);
}

Model least_violation_model(const Model& model) {
  Model elastic{.cost = std::vector<double>(model.columns()),
                .matrix = model.matrix,
                .row_bounds = model.row_bounds,
                .bounds = model.bounds};
  for (int i = 0; i < model.rows(); ++i) {
    for (const double side : {1.0, -1.0}) {
      if (std::isinf(side > 0 ? model.row_bounds.lower[i] : model.row_bounds.upper[i])) continue;
      linalg::append_entry(elastic.matrix, i, side);
      linalg::end_column(elastic.matrix);
      elastic.cost.push_back(1);
      elastic.bounds.lower.push_back(0);
      elastic.bounds.upper.push_back(kInfinity);
    }
  }
  elastic.by_row = linalg::transpose(elastic.matrix);
  elastic.hessian = linalg::mirror_lower_triangle({}, elastic.columns());
  return elastic;
}

Model steepest_ray_model(const Model& model) {
  Model rays{.cost = model.cost,
             .by_row = model.by_row,
             .hessian = linalg::mirror_lower_triangle({}, model.columns()),
             .row_bounds = recession_of(model.row_bounds, kInfinity),
             .bounds = recession_of(model.bounds, 1)};
  const SparseMatrix& hessian = model.hessian;
  for (int j = 0; j < model.columns(); ++j) {
    if (linalg::column_length(hessian, j) == 0) continue;
    for (int p = hessian.start[j]; p < hessian.start[j + 1]; ++p) {
      linalg::append_entry(rays.by_row, hessian.index[p], hessian.value[p]);
    }
    linalg::end_column(rays.by_row);
    rays.row_bounds.lower.push_back(0);
    rays.row_bounds.upper.push_back(0);
  }
  rays.matrix = linalg::transpose(rays.by_row);
  return rays;
}

}  // namespace redline::solver
