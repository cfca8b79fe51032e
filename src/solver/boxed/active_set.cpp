#include "solver/boxed/active_set.hpp"

#include <cmath>

#include "linalg/lanes.hpp"
#include "redline/linalg/sparse_matrix.hpp"

namespace redline::solver {
namespace {

using linalg::clamped;
using linalg::larger;
using linalg::smaller;

struct ActiveSetTuning {
  // Each pass is a proximal Newton step, which also refines the one before. More passes rescue a few right
  // guesses, and delay giving up the others.
  int most_passes = 4;
  // An LP's answer does not depend on the proximal weight. A QP converges only if it is far below the
  // curvature, and loses digits if it is too far.
  double linear_weight = 1;
  double quadratic_weight = 1e-7;
  // Where more variables are free than the rows determine, they share a change by their room to move. Wider
  // limits break fewer bounds, and worsen the matrix's condition.
  double least_room = 0.05;
  double most_room = 50;
  // An error this many times another will not be changed by refining that other away.
  double dominance = 1e3;
};
constexpr ActiveSetTuning kActiveSet;

REDLINE_KERNEL void add_to(const Vector& step, Vector& point) {
  linalg::for_each_entry(point.size(), [&](auto j) { point[j] += step[j]; });
}

REDLINE_KERNEL void clamp_to_bounds(const StandardForm& form, Vector& x) {
  linalg::for_each_entry(x.size(), [&](auto j) { x[j] = clamped(x[j], form.lower[j], form.upper[j]); });
}

}  // namespace

REDLINE_KERNEL SideForecast forecast_sides(const InteriorPoint& method, Vector& side) {
  const Iterate &point = method.point(), &step = method.last_direction();
  const double primal = method.record().primal_step, dual = method.record().dual_step;
  linalg::LaneSum held, changed;
  linalg::for_each_entry(side.size(), [&](auto j, auto lane) {
    // ds / s < dz / z at the point where the step began, multiplied out. A missing bound gives 0 < 0.
    const double sl = point.sl[j] - primal * step.sl[j], zl = point.zl[j] - dual * step.zl[j];
    const double su = point.su[j] - primal * step.su[j], zu = point.zu[j] - dual * step.zu[j];
    const double near_lower = point.zl[j] * point.su[j], near_upper = point.zu[j] * point.sl[j];
    const double lower = step.sl[j] * zl < step.zl[j] * sl ? near_lower : 0.0;
    const double upper = step.su[j] * zu < step.zu[j] * su ? near_upper : 0.0;
    const double next = (lower > upper ? kAtLower : kFree) + (upper > lower ? kAtUpper : kFree);
    held.add(lane, next * next);
    changed.add(lane, next != side[j] ? 1.0 : 0.0);
    side[j] = next;
  });
  return {side.size() - static_cast<int>(held.total()), static_cast<int>(changed.total())};
}

REDLINE_KERNEL void ActiveSetCheck::hold_at_bounds(const StandardForm& form, double proximal_weight,
                                                   ActiveSet& guess) {
  linalg::for_each_entry(guess.x.size(), [&](auto j) {
    const double lower = form.lower[j], upper = form.upper[j], side = guess.side[j], x = guess.x[j];
    const double theta =
        proximal_weight / clamped(smaller(x - lower, upper - x), kActiveSet.least_room, kActiveSet.most_room);
    guess.x[j] = side == kAtLower ? lower : side == kAtUpper ? upper : x;
    theta_[j] = side == kFree ? theta : kInfinity;
  });
}

REDLINE_KERNEL ActiveSetCheck::Errors ActiveSetCheck::measure(const StandardForm& form, NewtonSystem& system,
                                                              const ActiveSet& guess) {
  system.multiply(guess.x, row_residual_);
  system.multiply_transposed(guess.y, descent_);
  if (system.has_hessian()) system.multiply_hessian(guess.x, qx_);
  linalg::Largest rows;
  linalg::for_each_entry(form.rows(), [&](auto i, auto lane) {
    const double residual = row_residual_[i] = form.rhs[i] - row_residual_[i];
    rows.add(lane, std::abs(residual));
  });
  linalg::Largest stationary, bounds, signs;
  linalg::for_each_entry(guess.x.size(), [&](auto j, auto lane) {
    const double reduced_cost = form.cost[j] + qx_[j] - descent_[j], x = guess.x[j];
    const double descent = guess.side[j] == kFree ? -reduced_cost : 0.0;
    descent_[j] = descent;
    stationary.add(lane, std::abs(descent));
    bounds.add(lane, larger(form.lower[j] - x, x - form.upper[j]));
    signs.add(lane, guess.side[j] * reduced_cost);
  });
  return {rows.total(), stationary.total(), bounds.total(), signs.total()};
}

ActiveSetCheck::Outcome ActiveSetCheck::check(const StandardForm& form, NewtonSystem& system,
                                              Tolerances tolerances, ActiveSet& guess) {
  for (Vector* work : {&theta_, &descent_, &dx_}) work->resize(form.columns());
  for (Vector* work : {&row_residual_, &dy_}) work->resize(form.rows());
  qx_.assign(form.columns(), 0);
  zero_.assign(std::max(form.columns(), form.rows()), 0);
  hold_at_bounds(form, system.has_hessian() ? kActiveSet.quadratic_weight : kActiveSet.linear_weight, guess);

  double last_residual = kInfinity;
  for (int pass = 0;; ++pass) {
    const Errors errors = measure(form, system, guess);
    const double residual = larger(errors.stationary / tolerances.dual, errors.rows / tolerances.primal);
    const double misfit = larger(errors.bounds / tolerances.primal, errors.signs / tolerances.dual);
    if (residual <= 1 || (pass > 0 && misfit > kActiveSet.dominance * residual)) {
      clamp_to_bounds(form, guess.x);
      return misfit <= 1 ? Outcome::optimal : Outcome::wrong;
    }
    const bool stalled = !(residual < last_residual / 2);
    if (stalled || pass == kActiveSet.most_passes || (pass == 0 && !system.factor(theta_)))
      return Outcome::unsolvable;
    last_residual = residual;
    correct(system, errors.rows > tolerances.primal / kActiveSet.dominance,
            errors.stationary > tolerances.dual / kActiveSet.dominance, guess);
  }
}

// In an LP the rows alone fix x and the free columns alone fix y, and solving for each by itself keeps the
// proximal term out of both.
void ActiveSetCheck::correct(NewtonSystem& system, bool primal, bool dual, ActiveSet& guess) {
  if (system.has_hessian()) {
    system.solve(dual ? descent_ : zero_, row_residual_, dx_, dy_);
    add_to(dx_, guess.x);
    add_to(dy_, guess.y);
    return;
  }
  if (primal) {
    system.solve(zero_, row_residual_, dx_, dy_);
    add_to(dx_, guess.x);
  }
  if (dual) {
    system.solve(descent_, zero_, dx_, dy_);
    add_to(dy_, guess.y);
  }
}

}  // namespace redline::solver
