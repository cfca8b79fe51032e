#include "solver/boxed_start.hpp"

#include <cmath>

#include "linalg/select.hpp"
#include "solver/tune.hpp"

namespace redline::solver {
namespace {

using linalg::clamped;
using linalg::larger;
using linalg::smaller;

/// How far x and the reduced costs are expected to move.
struct Moves {
  double primal = 0;
  double dual = 0;
};

/// The s > 0 with s - product / s = target.
inline double smoothed(double target, double product) {
  const double root = (std::abs(target) + std::sqrt(target * target + 4 * product)) / 2;
  return target > 0 ? root : product / root;
}

REDLINE_KERNEL void centre(const StandardForm& form, const Bounds& bounds, const Vector& reduced_cost,
                           Moves moves, Iterate& point) {
  const double mu = moves.primal * moves.dual, lambda = moves.primal / moves.dual;
  const int n = point.x.padded_size();
  const double absorb = TUNE(ABSORB, 0);
#pragma omp simd
  for (int j = 0; j < n; ++j) {
    const double lower = form.lower[j], upper = form.upper[j], width = upper - lower;
    const double target = point.x[j] - lambda * reduced_cost[j];
    const bool from_lower = target - lower <= upper - target;
    const double inside = from_lower ? target - lower : upper - target;
    const double near = smaller(smoothed(inside, lambda * mu), width / 2), far = width - near;
    const double sl = from_lower ? near : far, su = from_lower ? far : near;
    const bool real = bounds.has_lower[j] + bounds.has_upper[j] > 0;
    const double x = from_lower ? lower + near : upper - near;
    point.x[j] = real ? x : point.x[j];
    point.sl[j] = sl;
    point.su[j] = su;
    const double zl = mu / sl, zu = mu / su, lack = absorb * (reduced_cost[j] - zl + zu);
    point.zl[j] = zl + larger(lack, 0);
    point.zu[j] = zu + larger(-lack, 0);
  }
}

}  // namespace

double BoxedStart::evaluate(const StandardForm& form, NewtonSystem& system, const Iterate& point) {
  reduced_cost_.resize(form.columns());
  qx_.assign(form.columns(), 0);
  ax_.resize(form.rows());
  system.multiply(point.x, ax_);
  system.multiply_transposed(point.y, reduced_cost_);
  if (system.has_hessian()) system.multiply_hessian(point.x, qx_);
  const int n = reduced_cost_.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) reduced_cost_[j] = form.cost[j] + qx_[j] - reduced_cost_[j];
  double residual = 0;
  for (int i = 0; i < form.rows(); ++i) residual = larger(residual, std::abs(form.rhs[i] - ax_[i]));
  return residual;
}

void BoxedStart::warm(const StandardForm& form, NewtonSystem& system, const ActiveSet& earlier,
                      InteriorPoint& method) {
  Iterate& point = method.point();
  point.x.assign(earlier.x);
  point.y.assign(earlier.y);
  const double residual = evaluate(form, system, point);

  double wrong_sign = 0, log_cost = 0, log_width = 0;
  int held = 0, boxed = 0;
  for (int j = 0; j < form.columns(); ++j) {
    const double side = earlier.side[j], d = reduced_cost_[j];
    wrong_sign = larger(wrong_sign, side == kFree ? std::abs(d) : side * d);
    const double w = form.upper[j] - form.lower[j];
    if (w < 1e20) {
      log_width += std::sqrt(w);
      ++boxed;
      if (side != kFree) {
        log_cost += std::sqrt(std::abs(d));
        ++held;
      }
    }
  }
  const double cost = held ? std::pow(log_cost / held, 2) : 1,
               width = boxed ? std::pow(log_width / boxed, 2) : 1;
  const double e = std::max(
      {TUNE(WP, 0.3) * residual / width, TUNE(WD, 0.3) * wrong_sign / (cost + 1e-3), TUNE(WMIN, 0.01)});
  const double f = std::min(std::pow(e, TUNE(WPOW, 0.5)), TUNE(WMAX, 1));
  centre(form, method.bounds(), reduced_cost_, {TUNE(WX, 0.3) * f * width, TUNE(WZ, 0.3) * f * (cost + 1e-3)},
         point);
}

void BoxedStart::cold(const StandardForm& form, NewtonSystem& system, InteriorPoint& method) {
  Iterate& point = method.point();
  const Bounds& bounds = method.bounds();
  double widths = 0, costs = 0;
  int boxed = 1;
  for (int j = 0; j < form.columns(); ++j) {
    const double sides = bounds.has_lower[j] + bounds.has_upper[j];
    point.x[j] = (bounds.lower[j] + bounds.upper[j]) / larger(sides, 1);
    if (sides < 2) continue;
    widths += form.upper[j] - form.lower[j];
    costs += std::abs(form.cost[j]);
    ++boxed;
  }
  point.y.assign(form.rows(), 0);
  const double residual = evaluate(form, system, point);
  centre(form, bounds, reduced_cost_, {1 + (widths + residual) / boxed, 1 + costs / boxed}, point);
}

}  // namespace redline::solver
