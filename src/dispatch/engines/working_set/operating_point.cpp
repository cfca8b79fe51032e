#include "dispatch/engines/working_set/operating_point.hpp"

#include <cstring>

#include "linalg/lanes.hpp"

namespace redline::dispatch {

void OperatingPoint::fit_window() {
  while (std::ssize(stages_) < window_.size()) {
    stages_.emplace_back();
    solution_.periods.push_back({Vector(window_.offers().size()), Vector(window_.offers().size())});
  }
  for (int s = 0; s < window_.size(); ++s) {
    Stage& stage = stages_[s];
    if (security(s) != nullptr &&
        std::exchange(stage.cases_serial, security(s)->cases().serial) != security(s)->cases().serial)
      stage.duals.clear();
    if (std::exchange(stage.network_serial, network(s).serial) == network(s).serial) continue;
    stage.injection.resize(0);
    stage.duals.clear();
  }
}

void OperatingPoint::run_power_flows(Span span) {
  for (const int s : span) {
    if (take_injections(s)) network(s).flow.solve(stages_[s].angle, (*this)[s].flow);
  }
}

// Gives the period's cost, and each bus's injection.
REDLINE_KERNEL void OperatingPoint::add_up_offers(int s) {
  const Offers& offers = window_.offers();
  const Period& period = window_[s];
  const double* x = (*this)[s].x.data();
  injection_ = period.fixed_injection;
  double* injection = injection_.data();
  linalg::LaneSum cost;
  for (const Offers::Block& block : offers.blocks) {
    const double* amount = x + block.first;
    if (block.by_bus) {
      const double gain = offers.gain[block.first], price = offers.cost[block.first];
      linalg::for_each_entry(block.end - block.first, [&](auto b, auto lane) {
        injection[b] += gain * amount[b];
        cost.add(lane, price * amount[b]);
      });
      continue;
    }
    const double *linear = &period.cost[block.first], *curvature = &period.curvature[block.first];
    linalg::for_each_entry(block.end - block.first, [&](auto j, auto lane) {
      cost.add(lane, (linear[j] + curvature[j] / 2 * amount[j]) * amount[j]);
    });
    const int* bus = offers.bus.data();
    const double* gain = offers.gain.data();
    // Neighbours mostly share a bus, and each would wait for the one before. Distant parts of a block do not.
    const int first = block.first, length = linalg::round_up_to_lanes(block.end - first) / linalg::kLanes;
    for (int k = first; k < first + length; ++k) {
#pragma GCC unroll 8
      for (int part = 0; part < linalg::kLanes; ++part) {
        const int j = k + part * length;
        injection[bus[j]] += gain[j] * x[j];
      }
    }
  }
  for (const int j : offers.two_ended) injection[offers.far_bus[j]] += offers.far_gain[j] * x[j];
  (*this)[s].cost = period.fixed_cost + cost.total();
}

// False if the flows are already those of x. Otherwise `angle` is left with the injections, to be solved for.
REDLINE_KERNEL bool OperatingPoint::take_injections(int s) {
  add_up_offers(s);
  Stage& stage = stages_[s];
  if (injection_.size() == stage.injection.size() &&
      std::memcmp(injection_.data(), stage.injection.data(), injection_.size() * sizeof(double)) == 0)
    return false;
  std::swap(stage.injection, injection_);
  const Vector& injection = stage.injection;
  const PowerFlow& grid = network(s).flow;
  stage.imbalance.assign(grid.islands().size(), 0);
  if (grid.islands().size() == 1) {
    linalg::LaneSum sum;
    linalg::for_each_entry(injection.size(), [&](auto b, auto lane) { sum.add(lane, injection[b]); });
    stage.imbalance[0] = sum.total();
  } else {
    for (int b = 0; b < grid.buses(); ++b) stage.imbalance[grid.islands().of(b)] += injection[b];
  }
  stage.angle = injection;
  return true;
}

void OperatingPoint::compute(Span span, std::span<const Row> rows, bool with_flows) {
  auto first = rows.begin();
  for (const int s : span) {
    const auto is_coupling = [&](const Row& row) {
      return row.stage == s && row.kind == LimitKind::coupling;
    };
    const auto network_rows = std::find_if_not(first, rows.end(), is_coupling);
    const auto last = std::find_if(network_rows, rows.end(), [&](const Row& row) { return row.stage > s; });
    solve_network(s, {network_rows, last}, with_flows);
    price_offers(s);
    if (security(s) != nullptr) price_lost_offers(s, {network_rows, last});
    for (const Row& row : std::span(first, network_rows)) {
      for (const Coupling::Term& term : window_.offers().couplings[row.element].terms) {
        if (term.earlier && s == span.front()) continue;
        // To the present, a future's dual counts as much as that future is likely.
        const int stage = term.earlier ? window_.parent(s) : s;
        const double dual = row.dual * (window_.probability(s) / window_.probability(stage));
        Vector& reduced_cost = (*this)[stage].reduced_cost;
        for (int j = term.first; j < term.end; ++j) reduced_cost[j] -= term.coefficient * dual;
      }
    }
    first = last;
  }
}

// An offer that a contingency loses moves the flows after it by more than its bus does, so it has a price of
// its own.
void OperatingPoint::price_lost_offers(int s, std::span<const Row> rows) {
  for (const Row& row : rows) {
    if (row.dual == 0 || !is_beyond_lodfs(window_, row)) continue;
    for (const Coupling::Term& term : flow_after(row).offers) {
      for (int j = term.first; j < term.end; ++j) (*this)[s].reduced_cost[j] -= term.coefficient * row.dual;
    }
  }
}

// LMP = the island's balance dual + the sum over the other rows of dual x PTDF.
void OperatingPoint::solve_network(int s, std::span<const Row> rows, bool with_flows) {
  const PowerFlow& grid = network(s).flow;
  PeriodSolution& found = (*this)[s];
  const bool new_flows = with_flows && take_injections(s);
  if (!take_duals(s, rows)) {
    if (new_flows) grid.solve(stages_[s].angle, found.flow);
    return;
  }
  if (new_flows) {
    grid.solve_with_sensitivity(stages_[s].angle, found.flow, flow_weights_, angle_weights_, found.price);
  } else {
    grid.sensitivity(flow_weights_, angle_weights_, found.price);
  }
  add_island_prices(grid.islands(), found.price);
}

// False if the prices are already those of these duals.
bool OperatingPoint::take_duals(int s, std::span<const Row> rows) {
  duals_.clear();
  for (const Row& row : rows) {
    if (row.dual != 0 || row.kind == LimitKind::balance) duals_.emplace_back(row.key(), row.dual);
  }
  if (duals_ == stages_[s].duals) return false;
  stages_[s].duals = duals_;

  const Islands& islands = network(s).flow.islands();
  flow_weights_.clear();
  angle_weights_.clear();
  island_price_.resize(islands.size());
  for (const Row& row : rows) {
    if (row.kind == LimitKind::balance) island_price_[islands.of(row.element)] = row.dual;
    if (row.dual == 0) continue;
    if (is_beyond_lodfs(window_, row)) {
      for (const auto& [line, weight] : flow_after(row).flows)
        flow_weights_.push_back({line, weight * row.dual});
      continue;
    }
    if (row.kind == LimitKind::flow || row.kind == LimitKind::security)
      flow_weights_.push_back({row.element, row.dual});
    if (row.kind == LimitKind::security) flow_weights_.push_back({row.lost, row.factor * row.dual});
    if (row.kind == LimitKind::angle) angle_weights_.push_back({row.element, kAngleScale * row.dual});
    if (row.kind != LimitKind::interface) continue;
    for (const auto& [line, weight] : window_.network().interfaces[row.element].members)
      flow_weights_.push_back({line, weight * row.dual});
  }
  return true;
}

REDLINE_KERNEL void OperatingPoint::add_island_prices(const Islands& islands, Vector& price) const {
  const int buses = price.size();
  if (islands.size() == 1) {
    const double energy = island_price_[0];
#pragma omp simd
    for (int bus = 0; bus < buses; ++bus) price[bus] += energy;
  } else {
    for (int bus = 0; bus < buses; ++bus) price[bus] += island_price_[islands.of(bus)];
  }
}

REDLINE_KERNEL void OperatingPoint::price_offers(int s) {
  const Offers& offers = window_.offers();
  const double* price = (*this)[s].price.data();
  Vector& reduced_costs = (*this)[s].reduced_cost;
  for (const Offers::Block& block : offers.blocks) {
    double* reduced_cost = &reduced_costs[block.first];
    const double *cost = &window_[s].cost[block.first], *gain = &offers.gain[block.first];
    const int* bus = &offers.bus[block.first];
    if (block.by_bus) {
      const double one_cost = cost[0], one_gain = gain[0];
      linalg::for_each_entry(block.end - block.first,
                             [&](auto b) { reduced_cost[b] = one_cost - one_gain * price[b]; });
    } else {
      linalg::for_each_entry(block.end - block.first,
                             [&](auto j) { reduced_cost[j] = cost[j] - gain[j] * price[bus[j]]; });
    }
  }
  for (const int j : offers.two_ended) reduced_costs[j] -= offers.far_gain[j] * price[offers.far_bus[j]];
  if (s == 0 && has_recourse_)
    linalg::for_each_entry(worth_.size(), [&](auto j) { reduced_costs[j] -= worth_[j]; });
}

void OperatingPoint::price_recourse(std::span<const Limit> rows) {
  has_recourse_ = !rows.empty();
  if (has_recourse_) worth_.assign(window_.offers().size(), 0);
  for (const Limit& row : rows) {
    for (const auto& [first, end, coefficient, earlier] : window_.offers().couplings[row.element].terms) {
      for (int j = first; earlier && j < end; ++j)
        worth_[j] += window_.probability(row.stage) * coefficient * row.dual;
    }
  }
}

double OperatingPoint::coupling_activity(int stage, int coupling) const {
  double activity = 0;
  for (const Coupling::Term& term : window_.offers().couplings[coupling].terms) {
    if (term.earlier && stage == 0) continue;
    const Vector& x = (*this)[term.earlier ? window_.parent(stage) : stage].x;
    double sum = 0;
    for (int j = term.first; j < term.end; ++j) sum += x[j];
    activity += term.coefficient * sum;
  }
  return activity;
}

double OperatingPoint::activity(const Row& row) const {
  const Vector& flow = (*this)[row.stage].flow;
  switch (row.kind) {
    case LimitKind::coupling:
      return coupling_activity(row.stage, row.element);
    case LimitKind::balance:
      return imbalances(row.stage)[window_[row.stage].topology.islands->of(row.element)];
    case LimitKind::flow:
      return flow[row.element];
    case LimitKind::security:
      if (is_beyond_lodfs(window_, row)) return flow_after(row).value(flow, (*this)[row.stage].x);
      return flow[row.element] + row.factor * flow[row.lost];
    case LimitKind::interface:
      return window_.network().interfaces[row.element].flow(flow);
    case LimitKind::angle:
      break;
  }
  return kAngleScale * angles(row.stage)[row.element];
}

double OperatingPoint::cost(Span span) const {
  double sum = 0;
  for (const int s : span) sum += window_.probability(s) * (*this)[s].cost;
  return sum;
}

const WindowSolution& OperatingPoint::as_solution(const WindowSets& sets) {
  solution_.limits.clear();
  // Not set by set, since the present's may skip whole futures and the limits must come out sorted.
  for (int s = 0; s < sets.stages(); ++s) {
    for (const Row& row : sets.holding(s).rows_at(s))
      solution_.limits.emplace_back(row).value = activity(row);
  }
  solution_.cost = solution_.value = 0;
  sets.for_each_set([&](const WorkingSet& set) {
    solution_.cost += set.optimum.cost;
    solution_.value += set.optimum.value;
  });
  return solution_;
}

}  // namespace redline::dispatch
