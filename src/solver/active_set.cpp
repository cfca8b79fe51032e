#include "solver/active_set.hpp"

#include <cmath>

#include "linalg/select.hpp"
#include "redline/linalg/sparse_matrix.hpp"

namespace redline::solver {
namespace {

using linalg::clamped;
using linalg::larger;
using linalg::smaller;

// Each pass is a proximal Newton step, which also refines the one before. An LP's answer does not depend
// on the weight; a QP needs it far below the curvature.
constexpr int kMostPasses = 4;
constexpr double kLinearWeight = 1, kQuadraticWeight = 1e-7;

// Where more variables are free than the rows determine, they share a change by their room to move.
constexpr double kLeastRoom = 0.05, kMostRoom = 50;

// An error this many times the residuals of a pass will not be refined away.
constexpr double kHopeless = 1e3;

REDLINE_KERNEL void add_to(const Vector& step, Vector& point) {
  const int n = point.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) point[j] += step[j];
}

REDLINE_KERNEL void clamp_to_bounds(const StandardForm& form, Vector& x) {
  const int n = x.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) x[j] = clamped(x[j], form.lower[j], form.upper[j]);
}

}  // namespace

REDLINE_KERNEL SideForecast forecast_sides(const InteriorPoint& method, Vector& side) {
  const Iterate &point = method.point(), &step = method.last_direction();
  const double primal = method.record().primal_step, dual = method.record().dual_step;
  const int n = side.padded_size();
  double held = 0, changed = 0;
#pragma omp simd reduction(+ : held, changed)
  for (int j = 0; j < n; ++j) {
    // ds / s < dz / z at the point where the step began, multiplied out. A missing bound gives 0 < 0.
    const double sl = point.sl[j] - primal * step.sl[j], zl = point.zl[j] - dual * step.zl[j];
    const double su = point.su[j] - primal * step.su[j], zu = point.zu[j] - dual * step.zu[j];
    const double lower = step.sl[j] * zl < step.zl[j] * sl ? point.zl[j] * point.su[j] : 0.0;
    const double upper = step.su[j] * zu < step.zu[j] * su ? point.zu[j] * point.sl[j] : 0.0;
    const double next = lower > upper ? kAtLower : upper > lower ? kAtUpper : kFree;
    held += next * next;
    changed += next != side[j] ? 1.0 : 0.0;
    side[j] = next;
  }
  return {side.size() - static_cast<int>(held), static_cast<int>(changed)};
}

REDLINE_KERNEL void ActiveSetCheck::hold_at_bounds(const StandardForm& form, double proximal_weight,
                                                   ActiveSet& guess) {
  const int n = guess.x.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) {
    const double lower = form.lower[j], upper = form.upper[j], side = guess.side[j], x = guess.x[j];
    const double theta = proximal_weight / clamped(smaller(x - lower, upper - x), kLeastRoom, kMostRoom);
    guess.x[j] = side == kAtLower ? lower : side == kAtUpper ? upper : x;
    theta_[j] = side == kFree ? theta : kInfinity;
  }
}

REDLINE_KERNEL ActiveSetCheck::Errors ActiveSetCheck::measure(const StandardForm& form, NewtonSystem& system,
                                                              const ActiveSet& guess) {
  system.multiply(guess.x, row_residual_);
  system.multiply_transposed(guess.y, descent_);
  if (system.has_hessian()) system.multiply_hessian(guess.x, qx_);
  double rows = 0, stationary = 0, bounds = 0, signs = 0;
  for (int i = 0; i < form.rows(); ++i) {
    row_residual_[i] = form.rhs[i] - row_residual_[i];
    if (!(std::abs(row_residual_[i]) <= rows)) rows = std::abs(row_residual_[i]);  // keeps a NaN
    if (std::isnan(rows)) break;
  }
  const int n = guess.x.padded_size();
#pragma omp simd reduction(max : stationary, bounds, signs)
  for (int j = 0; j < n; ++j) {
    const double reduced_cost = form.cost[j] + qx_[j] - descent_[j], x = guess.x[j];
    const double descent = guess.side[j] == kFree ? -reduced_cost : 0.0;
    descent_[j] = descent;
    stationary = larger(stationary, std::abs(descent));
    bounds = larger(bounds, larger(form.lower[j] - x, x - form.upper[j]));
    signs = larger(signs, guess.side[j] * reduced_cost);
  }
  return {rows, stationary, bounds, signs};
}

bool ActiveSetCheck::confirm(const StandardForm& form, NewtonSystem& system, Tolerances tolerances,
                             ActiveSet& guess) {
  for (Vector* work : {&theta_, &descent_, &dx_}) work->resize(form.columns());
  for (Vector* work : {&row_residual_, &dy_}) work->resize(form.rows());
  qx_.assign(form.columns(), 0);
  hold_at_bounds(form, system.has_hessian() ? kQuadraticWeight : kLinearWeight, guess);

  double last_residual = kInfinity;
  for (int pass = 0;; ++pass) {
    const Errors errors = measure(form, system, guess);
    const double residual = larger(errors.stationary / tolerances.dual, errors.rows / tolerances.primal);
    const double misfit = larger(errors.bounds / tolerances.primal, errors.signs / tolerances.dual);
    if (residual <= 1) {
      clamp_to_bounds(form, guess.x);
      return misfit <= 1;
    }
    const bool stalled = !(residual < last_residual / 2);
    if (stalled || pass == kMostPasses || (pass > 0 && misfit > kHopeless * residual)) return false;
    last_residual = residual;

    if (pass == 0 && !system.factor(theta_)) return false;
    // Rounding noise in the reduced costs would be magnified into x by the small proximal weight.
    if (errors.stationary < tolerances.dual / kHopeless) descent_.assign(form.columns(), 0);
    system.solve(descent_, row_residual_, dx_, dy_);
    add_to(dx_, guess.x);
    add_to(dy_, guess.y);
  }
}

}  // namespace redline::solver
