#include "dispatch/pricing/settlement.hpp"

#include <numbers>

#include "linalg/lanes.hpp"
#include "model/line_terms.hpp"
#include "redline/error.hpp"

namespace redline::dispatch {

using namespace redline::model;

void Settlement::read(const WindowSolution& solution, Dispatch& dispatch) {
  const PeriodSolution& present = solution.periods[0];
  refuse_if_unbounded(present);
  dispatch.operating_cost = present.cost;
  window_.report(present, dispatch);
  read_lines(present.flow, dispatch);
  if (window_.settings().is_ac()) {
    dispatch.flow = present.active_flow;
    dispatch.ac = present.ac;
  }
  dispatch.interface_flow.clear();
  for (const Interface& interface : window_.network().interfaces)
    dispatch.interface_flow.push_back(interface.flow(dispatch.flow));
  prices_.read(present, dispatch);
  read_binding(solution.limits, dispatch);
}

void Settlement::refuse_if_unbounded(const PeriodSolution& solution) const {
  for (const Period::OpenEnd& end : window_[0].open_ends) {
    const double x = solution.x[end.offer],
                 slope = solution.reduced_cost[end.offer] + window_[0].curvature[end.offer] * x;
    if (!end.is_at(x) || std::abs(slope) < kFeasibility) continue;
    const Label label = window_.offers().label(end.offer);
    throw NoSolutionError(std::string("the dispatch is unbounded: give ") + label.kind + " " + *label.id +
                          " a finite limit");
  }
}

REDLINE_KERNEL void Settlement::read_lines(const Vector& flows, Dispatch& dispatch) const {
  const double *flow = flows.data(), *normal = window_[0].normal.data();
  dispatch.flow.assign(flows.begin(), flows.end());
  dispatch.zone.assign(flows.size(), 0);
  dispatch.lines_lte = dispatch.lines_ste = 0;
  dispatch.penalty = 0;
  linalg::for_each_where(
      flows.size(), [=](auto l) { return std::abs(flow[l]) - kZoneTolerance > normal[l]; },
      [&](int l) {
        const int zone = zone_of(flow[l], window_.ratings({0, l}), kZoneTolerance);
        dispatch.zone[l] = zone;
        ++(zone == 1 ? dispatch.lines_lte : dispatch.lines_ste);
        if (counts_zones(window_.settings())) dispatch.penalty += zone_penalty(zone, window_.settings());
      });
  dispatch.lines_normal = window_[0].topology.lines_in_service - dispatch.lines_lte - dispatch.lines_ste;
}

void Settlement::read_binding(std::span<const Limit> limits, Dispatch& dispatch) const {
  constexpr double kLeastShadowPrice = 1e-6, kDegreesPerUnit = 180 / std::numbers::pi / kAngleScale;
  dispatch.binding.clear();
  dispatch.security_violation = 0;
  for (const Limit& row : limits) {
    if (row.stage > 0) break;
    if (row.kind == LimitKind::balance || row.kind == LimitKind::coupling) continue;
    const double value = row.value, shadow_price = value > 0 ? -row.dual : row.dual;
    BindingConstraint binding{
        .element = row.element, .value = value, .limit = value, .shadow_price = shadow_price};
    if (row.kind == LimitKind::security) {
      const double limit = window_.security_limit_of(row), excess = std::abs(value) - limit;
      binding.kind = BindingConstraint::Kind::security;
      const ContingencyList& list = window_.formulation().contingencies();
      binding.contingency = list.lone_line_of(window_.network(), row.lost);
      binding.contingency_id = list.id_of(window_.network(), row.lost);
      binding.limit = std::copysign(limit, value);
      binding.violation = excess > kFeasibility ? excess : 0;
      dispatch.security_violation += binding.violation;
    } else if (row.kind == LimitKind::angle) {
      binding.kind = BindingConstraint::Kind::angle;
      binding.value = binding.limit = value * kDegreesPerUnit;
      binding.shadow_price /= kDegreesPerUnit;
    } else if (row.kind == LimitKind::interface) {
      binding.kind = BindingConstraint::Kind::interface;
      binding.shadow_price = std::abs(row.dual);
    } else if (!row.at_kink) {
      // Not at a limit, but paying a slope: name the rating that it is beyond.
      const Ratings& ratings = window_.ratings({0, row.element});
      if (std::abs(value) < ratings.normal) continue;  // only the proximal term
      binding.limit = std::copysign(std::abs(value) > ratings.lte ? ratings.lte : ratings.normal, value);
    }
    if (std::abs(shadow_price) > kLeastShadowPrice || binding.violation > 0)
      dispatch.binding.push_back(binding);
  }
  dispatch.security_penalty = window_.settings().security_cost * dispatch.security_violation;
}

}  // namespace redline::dispatch
