#include "solver/kernels.hpp"

#include <cmath>

#include "redline/linalg/sparse_matrix.hpp"

namespace redline::solver::kernels {
namespace {

// std::max returns a reference, which keeps a reduction from vectorising.
inline double larger(double a, double b) { return a > b ? a : b; }

}  // namespace

REDLINE_KERNEL void split_bounds(const StandardForm& form, Bounds& bounds) {
  const int columns = form.columns();
  for (Vector* part : {&bounds.has_lower, &bounds.has_upper, &bounds.lower, &bounds.upper})
    part->resize(columns);
  const int n = form.cost.padded_size();
  double count = 0;
#pragma omp simd reduction(+ : count)
  for (int j = 0; j < n; ++j) {
    const double lower = form.lower[j], upper = form.upper[j];
    const double real = j < columns ? 1.0 : 0.0;
    const double has_lower = lower > -kInfinity ? real : 0.0, has_upper = upper < kInfinity ? real : 0.0;
    bounds.has_lower[j] = has_lower;
    bounds.has_upper[j] = has_upper;
    bounds.lower[j] = lower > -kInfinity ? lower : 0.0;
    bounds.upper[j] = upper < kInfinity ? upper : 0.0;
    count += has_lower + has_upper;
  }
  bounds.count = static_cast<int>(count);
}

REDLINE_KERNEL void mask_missing_bounds(const Bounds& bounds, Iterate& point) {
  const int n = point.x.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) {
    const double sl = point.sl[j], su = point.su[j], zl = point.zl[j], zu = point.zu[j];
    const bool has_lower = bounds.has_lower[j] > 0, has_upper = bounds.has_upper[j] > 0;
    point.sl[j] = has_lower ? sl : 1.0;
    point.su[j] = has_upper ? su : 1.0;
    point.zl[j] = has_lower ? zl : 0.0;
    point.zu[j] = has_upper ? zu : 0.0;
  }
}

REDLINE_KERNEL void compute_residuals(const StandardForm& form, const Bounds& bounds, const Iterate& point,
                                      const Vector& qx, Residuals& residuals, IterationRecord& record) {
  double primal = 0, dual = 0, products = 0, primal_objective = 0, dual_objective = 0;
  for (int i = 0; i < form.rows(); ++i) {
    residuals.primal[i] = form.rhs[i] - residuals.primal[i];
    primal = larger(primal, std::abs(residuals.primal[i]));
    dual_objective += form.rhs[i] * point.y[i];
  }
  const int n = point.x.padded_size();
#pragma omp simd reduction(max : primal, dual) reduction(+ : products, primal_objective, dual_objective)
  for (int j = 0; j < n; ++j) {
    const double x = point.x[j], zl = point.zl[j], zu = point.zu[j];
    const double lower = bounds.has_lower[j] * (bounds.lower[j] - x + point.sl[j]);
    const double upper = bounds.has_upper[j] * (bounds.upper[j] - x - point.su[j]);
    const double gradient = form.cost[j] + qx[j] - residuals.dual[j] - zl + zu;
    residuals.lower[j] = lower;
    residuals.upper[j] = upper;
    residuals.dual[j] = gradient;
    primal = larger(primal, larger(std::abs(lower), std::abs(upper)));
    dual = larger(dual, std::abs(gradient));
    products += point.sl[j] * zl + point.su[j] * zu;
    primal_objective += (form.cost[j] + qx[j] / 2) * x;
    dual_objective += bounds.lower[j] * zl - bounds.upper[j] * zu - qx[j] / 2 * x;
  }
  record.primal_residual = primal;
  record.dual_residual = dual;
  record.barrier = products / std::max(bounds.count, 1);
  record.primal_objective = form.offset + primal_objective;
  record.dual_objective = form.offset + dual_objective;
}

REDLINE_KERNEL void linearise(const Bounds& bounds, const Iterate& point, Reciprocals& inverse, Vector& theta,
                              Targets& targets) {
  const int n = point.x.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) {
    const double sl = point.sl[j], su = point.su[j], zl = point.zl[j], zu = point.zu[j];
    // One division gives both reciprocals of a pair, and zeros where the bound is missing.
    const double over_lower = bounds.has_lower[j] / (sl * zl + (1 - bounds.has_lower[j]));
    const double over_upper = bounds.has_upper[j] / (su * zu + (1 - bounds.has_upper[j]));
    inverse.sl[j] = zl * over_lower;
    inverse.zl[j] = sl * over_lower;
    inverse.su[j] = zu * over_upper;
    inverse.zu[j] = su * over_upper;
    theta[j] = zl * (zl * over_lower) + zu * (zu * over_upper);
    targets.lower[j] = -sl * zl;
    targets.upper[j] = -su * zu;
  }
}

REDLINE_KERNEL void reduce_right_hand_side(const Iterate& point, const Reciprocals& inverse,
                                           const Residuals& residuals, const Targets& targets, Vector& g) {
  const int n = point.x.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) {
    g[j] = (targets.lower[j] + point.zl[j] * residuals.lower[j]) * inverse.sl[j] -
           (targets.upper[j] - point.zu[j] * residuals.upper[j]) * inverse.su[j] - residuals.dual[j];
  }
}

REDLINE_KERNEL StepLengths expand_direction(const Bounds& bounds, const Iterate& point,
                                            const Reciprocals& inverse, const Residuals& residuals,
                                            const Targets& targets, Iterate& direction) {
  const int n = point.x.padded_size();
  double primal_fall = 0, dual_fall = 0;  // the largest -ds / s and -dz / z
#pragma omp simd reduction(max : primal_fall, dual_fall)
  for (int j = 0; j < n; ++j) {
    const double dsl = bounds.has_lower[j] * (direction.x[j] - residuals.lower[j]);
    const double dsu = bounds.has_upper[j] * (residuals.upper[j] - direction.x[j]);
    const double dzl = (targets.lower[j] - point.zl[j] * dsl) * inverse.sl[j];
    const double dzu = (targets.upper[j] - point.zu[j] * dsu) * inverse.su[j];
    direction.sl[j] = dsl;
    direction.su[j] = dsu;
    direction.zl[j] = dzl;
    direction.zu[j] = dzu;
    primal_fall = larger(primal_fall, larger(-dsl * inverse.sl[j], -dsu * inverse.su[j]));
    dual_fall = larger(dual_fall, larger(-dzl * inverse.zl[j], -dzu * inverse.zu[j]));
  }
  return {primal_fall > 0 ? 1 / primal_fall : kInfinity, dual_fall > 0 ? 1 / dual_fall : kInfinity};
}

REDLINE_KERNEL double complementarity_after(const Iterate& point, const Iterate& direction,
                                            StepLengths step) {
  const int n = point.x.padded_size();
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int j = 0; j < n; ++j) {
    sum += (point.sl[j] + step.primal * direction.sl[j]) * (point.zl[j] + step.dual * direction.zl[j]) +
           (point.su[j] + step.primal * direction.su[j]) * (point.zu[j] + step.dual * direction.zu[j]);
  }
  return sum;
}

REDLINE_KERNEL void aim_at_centre(const Bounds& bounds, const Iterate& point, const Iterate& predictor,
                                  double centre, double weight, Targets& targets) {
  const int n = point.x.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) {
    targets.lower[j] =
        bounds.has_lower[j] * centre - point.sl[j] * point.zl[j] - weight * predictor.sl[j] * predictor.zl[j];
    targets.upper[j] =
        bounds.has_upper[j] * centre - point.su[j] * point.zu[j] - weight * predictor.su[j] * predictor.zu[j];
  }
}

REDLINE_KERNEL void aim_into_band(const Bounds& bounds, const Iterate& point, const Iterate& direction,
                                  StepLengths step, double centre, Targets& targets) {
  constexpr double kBand = 10;
  const double low = centre / kBand, high = centre * kBand;
  // A very large product does not block the step, so it is pulled down by no more than `high`.
  const auto lack = [=](double product) {
    return larger(low - product, 0) + larger(-larger(product - high, 0), -high);
  };
  const int n = point.x.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) {
    targets.lower[j] += bounds.has_lower[j] * lack((point.sl[j] + step.primal * direction.sl[j]) *
                                                   (point.zl[j] + step.dual * direction.zl[j]));
    targets.upper[j] += bounds.has_upper[j] * lack((point.su[j] + step.primal * direction.su[j]) *
                                                   (point.zu[j] + step.dual * direction.zu[j]));
  }
}

REDLINE_KERNEL void advance(const Iterate& direction, StepLengths step, Iterate& point) {
  const int n = point.x.padded_size(), m = point.y.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) {
    point.x[j] += step.primal * direction.x[j];
    point.sl[j] += step.primal * direction.sl[j];
    point.su[j] += step.primal * direction.su[j];
    point.zl[j] += step.dual * direction.zl[j];
    point.zu[j] += step.dual * direction.zu[j];
  }
#pragma omp simd
  for (int i = 0; i < m; ++i) point.y[i] += step.dual * direction.y[i];
}

}  // namespace redline::solver::kernels
