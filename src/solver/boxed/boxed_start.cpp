#include "solver/boxed/boxed_start.hpp"

#include <cmath>

#include "linalg/lanes.hpp"
#include "redline/linalg/sparse_matrix.hpp"
#include "solver/ipm/smoothing.hpp"

namespace redline::solver {
namespace {

using linalg::clamped;
using linalg::larger;
using linalg::smaller;

// The error of an old answer is its residual over a typical box, or its wrong reduced cost over a typical
// one. The moves are then  primal_share box error^(1/3)  and  cost error^(1/2).  These were fitted to days of
// dispatch on seven grids; halving or doubling one changes the iteration count by a few per cent.
// Larger moves keep less of the old answer, and smaller ones risk blocked steps.
struct MoveTuning {
  double residual_weight = 0.2;
  double wrong_cost_weight = 0.1;
  double least_error = 0.003;  // keeps an answer that is nearly right off the boundary
  double most_error = 10;      // beyond this, the start is as good as cold
  double primal_share = 0.2;
  double least_cost = 1e-3;  // keeps mu positive where every reduced cost is zero
};
constexpr MoveTuning kMove;

/// How far x and the reduced costs are expected to move.
struct Moves {
  double primal = 0;
  double dual = 0;
};

REDLINE_KERNEL void centre(const StandardForm& form, const Bounds& bounds, const Vector& reduced_cost,
                           Moves moves, Iterate& point) {
  const double mu = moves.primal * moves.dual, lambda = moves.primal / moves.dual;
  linalg::for_each_entry(point.x.size(), [&](auto j) {
    const double lower = form.lower[j], upper = form.upper[j], width = upper - lower;
    const double old = point.x[j], target = old - lambda * reduced_cost[j];
    const bool from_lower = target - lower <= upper - target;
    const double inside = from_lower ? target - lower : upper - target;
    const double near = smaller(smoothed_pair(inside, lambda * mu).s, width / 2), far = width - near;
    const double sl = from_lower ? near : far, su = from_lower ? far : near;
    const bool real = bounds.has_lower[j] + bounds.has_upper[j] > 0;
    const double x = from_lower ? lower + near : upper - near;
    point.x[j] = real ? x : old;
    point.sl[j] = sl;
    point.su[j] = su;
    // What the centred multipliers lack of the reduced cost is added, so that the start is dual feasible.
    const double zl = mu / sl, zu = mu / su, lack = reduced_cost[j] - zl + zu;
    point.zl[j] = zl + larger(lack, 0);
    point.zu[j] = zu + larger(-lack, 0);
  });
}

REDLINE_KERNEL Moves expected_moves(const StandardForm& form, const Vector& side, const Vector& reduced_cost,
                                    double residual) {
  linalg::Largest wrong_cost;
  linalg::LaneSum root_width, root_cost, boxed, held;  // means of square roots, which outliers sway less
  linalg::for_each_entry(side.size(), [&](auto j, auto lane) {
    const double d = reduced_cost[j], at = side[j], width = form.upper[j] - form.lower[j];
    const double finite_width = width < kInfinity ? width : 0.0, is_boxed = finite_width > 0 ? 1.0 : 0.0;
    wrong_cost.add(lane, at == kFree ? std::abs(d) : at * d);
    root_width.add(lane, std::sqrt(finite_width));
    root_cost.add(lane, is_boxed * at * at * std::sqrt(std::abs(d)));
    boxed.add(lane, is_boxed);
    held.add(lane, is_boxed * at * at);
  });
  const auto typical = [](double roots, double count) {
    return count > 0 ? roots * roots / (count * count) : 1;
  };
  const double width = typical(root_width.total(), boxed.total()),
               cost = kMove.least_cost + typical(root_cost.total(), held.total());
  const double error = clamped(
      larger(kMove.residual_weight * residual / width, kMove.wrong_cost_weight * wrong_cost.total() / cost),
      kMove.least_error, kMove.most_error);
  return {kMove.primal_share * width * std::cbrt(error), cost * std::sqrt(error)};
}

}  // namespace

double BoxedStart::evaluate(const StandardForm& form, NewtonSystem& system, const Iterate& point) {
  reduced_cost_.resize(form.columns());
  qx_.assign(form.columns(), 0);
  ax_.resize(form.rows());
  system.multiply(point.x, ax_);
  system.multiply_transposed(point.y, reduced_cost_);
  if (system.has_hessian()) system.multiply_hessian(point.x, qx_);
  linalg::for_each_entry(reduced_cost_.size(),
                         [&](auto j) { reduced_cost_[j] = form.cost[j] + qx_[j] - reduced_cost_[j]; });
  double residual = 0;
  for (int i = 0; i < form.rows(); ++i) residual = larger(residual, std::abs(form.rhs[i] - ax_[i]));
  return residual;
}

void BoxedStart::warm(const StandardForm& form, NewtonSystem& system, const ActiveSet& earlier,
                      InteriorPoint& method, double dual_move_factor) {
  Iterate& point = method.point();
  point.x.assign(earlier.x);
  point.y.assign(earlier.y);
  const double residual = evaluate(form, system, point);
  Moves moves = expected_moves(form, earlier.side, reduced_cost_, residual);
  moves.dual *= dual_move_factor;
  centre(form, method.bounds(), reduced_cost_, moves, point);
}

void BoxedStart::cold(const StandardForm& form, NewtonSystem& system, InteriorPoint& method) {
  from_middle(form, system, 0, method);
}

void BoxedStart::wide(const StandardForm& form, NewtonSystem& system, InteriorPoint& method) {
  double largest_cost = 0;
  for (const double cost : form.cost) largest_cost = larger(largest_cost, std::abs(cost));
  from_middle(form, system, largest_cost, method);
}

void BoxedStart::from_middle(const StandardForm& form, NewtonSystem& system, double least_dual_move,
                             InteriorPoint& method) {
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
  centre(form, bounds, reduced_cost_,
         {1 + (widths + residual) / boxed, 1 + larger(least_dual_move, costs / boxed)}, point);
}

}  // namespace redline::solver
