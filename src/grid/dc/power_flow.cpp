#include "grid/dc/power_flow.hpp"

#include "linalg/lanes.hpp"
#include "redline/error.hpp"

namespace redline {

PowerFlow::PowerFlow(const Network& network, std::span<const std::uint8_t> line_on, bool use_voltages,
                     const PowerFlow* intact)
    : islands_(network, line_on) {
  const int count = static_cast<int>(network.lines.size());
  susceptance_.assign(count, 0);
  shift_flow_.assign(count, 0);
  least_flow_.assign(count, -kInfinity);
  most_flow_.assign(count, kInfinity);
  is_tie_.assign(count, false);
  from_.reserve(count);
  to_.reserve(count);
  for (int l = 0; l < count; ++l) {
    const Line& line = network.lines[l];
    from_.push_back(line.from);
    to_.push_back(line.to);
    if (line_on[l] == 0) continue;
    if (line.reactance == 0) {
      if (line.shift != 0) throw InputError("line " + line.id + ": a phase shift needs a reactance");
      ties_.push_back(l);
      is_tie_[l] = true;
      continue;
    }
    const double scale = use_voltages ? network.buses[line.from].voltage * network.buses[line.to].voltage : 1;
    if (!(scale > 0)) throw InputError("line " + line.id + ": the voltages at its ends must be positive");
    susceptance_[l] = scale * network.base_mva / line.reactance;
    const double at_min = susceptance_[l] * (line.min_angle - line.shift);
    const double at_max = susceptance_[l] * (line.max_angle - line.shift);
    least_flow_[l] = std::min(at_min, at_max);
    most_flow_[l] = std::max(at_min, at_max);
    if (line.shift == 0) continue;
    shift_flow_[l] = susceptance_[l] * line.shift;
    shift_injections_.push_back({line.from, shift_flow_[l]});
    shift_injections_.push_back({line.to, -shift_flow_[l]});
  }
  merge_tied_buses(network);
  if (intact == nullptr || !update_factor_of(*intact)) factor_laplacians();
}

void PowerFlow::merge_tied_buses(const Network& network) {
  BusGroups groups(network);
  for (const int tie : ties_) groups.join(from_[tie], to_[tie]);
  leader_.resize(network.buses.size());
  for (int bus = 0; bus < buses(); ++bus) leader_[bus] = groups.leader(bus);
}

bool PowerFlow::update_factor_of(const PowerFlow& intact) {
  if (ties_ != intact.ties_ || !std::ranges::equal(islands_.references(), intact.islands_.references()))
    return false;
  factor_ = intact.factor_;
  tie_factor_ = intact.tie_factor_;
  for (int l = 0; l < lines(); ++l) {
    if (susceptance_[l] == intact.susceptance_[l]) continue;
    if (susceptance_[l] != 0 || !factor_.remove({leader_[from_[l]], leader_[to_[l]], intact.susceptance_[l]}))
      return false;
  }
  return true;
}

void PowerFlow::factor_laplacians() {
  std::vector<linalg::Edge> edges;
  edges.reserve(lines());
  for (int l = 0; l < lines(); ++l) {
    if (susceptance_[l] != 0) edges.push_back({leader_[from_[l]], leader_[to_[l]], susceptance_[l]});
  }
  std::vector<bool> grounded(buses());
  for (int bus = 0; bus < buses(); ++bus) grounded[bus] = leader_[bus] != bus;
  for (const int bus : islands_.references()) grounded[bus] = true;
  if (!factor_.factor(buses(), edges, grounded)) {
    throw InputError("positive and negative reactances cancel, so the power flow has no unique solution");
  }
  if (!has_ties()) return;
  edges.clear();
  for (const int tie : ties_) edges.push_back({from_[tie], to_[tie], 1});
  for (int bus = 0; bus < buses(); ++bus) grounded[bus] = leader_[bus] == bus;
  tie_factor_.factor(buses(), edges, grounded);
}

void PowerFlow::solve_merged(Vector& by_bus) const {
  if (!has_ties()) return factor_.solve(by_bus.data());
  for (int bus = 0; bus < buses(); ++bus) {
    if (leader_[bus] != bus) by_bus[leader_[bus]] += by_bus[bus];
  }
  factor_.solve(by_bus.data());
  for (int bus = 0; bus < buses(); ++bus) by_bus[bus] = by_bus[leader_[bus]];
}

REDLINE_KERNEL void PowerFlow::flows_from_angles(const Vector& angle, Vector& flow) const {
  const int count = lines();
#pragma omp simd
  for (int l = 0; l < count; ++l)
    flow[l] = susceptance_[l] * (angle[from_[l]] - angle[to_[l]]) - shift_flow_[l];
}

void PowerFlow::solve(Vector& angle, Vector& flow) const {
  if (has_ties()) tie_work_.assign(angle);
  for (const auto& [bus, power] : shift_injections_) angle[bus] += power;
  solve_merged(angle);
  flow.resize(lines());
  flows_from_angles(angle, flow);
  if (has_ties()) add_tie_flows(flow);
}

// The ties carry what the other lines leave of each bus's injection.
void PowerFlow::add_tie_flows(Vector& flow) const {
  for (int l = 0; l < lines(); ++l) {
    tie_work_[from_[l]] -= flow[l];
    tie_work_[to_[l]] += flow[l];
  }
  tie_factor_.solve(tie_work_.data());
  for (const int tie : ties_) flow[tie] = tie_work_[from_[tie]] - tie_work_[to_[tie]];
}

// The transpose of add_tie_flows.
void PowerFlow::weigh_ties(std::span<const Weight> flows, Vector& by_bus) const {
  tie_work_.assign(buses(), 0);
  for (const auto& [line, weight] : flows) {
    if (!is_tie_[line]) continue;
    tie_work_[from_[line]] += weight;
    tie_work_[to_[line]] -= weight;
  }
  tie_factor_.solve(tie_work_.data());
  for (int l = 0; l < lines(); ++l) {
    const double weight = susceptance_[l] * (tie_work_[from_[l]] - tie_work_[to_[l]]);
    by_bus[from_[l]] -= weight;
    by_bus[to_[l]] += weight;
  }
}

void PowerFlow::weigh_buses(std::span<const Weight> flows, std::span<const Weight> angles,
                            Vector& by_bus) const {
  by_bus.assign(buses(), 0);
  for (const auto& [bus, weight] : angles) by_bus[bus] += weight;
  for (const auto& [line, weight] : flows) {
    by_bus[from_[line]] += susceptance_[line] * weight;
    by_bus[to_[line]] -= susceptance_[line] * weight;
  }
}

// B is symmetric, so the derivatives by all injections take one solve, not one each.
void PowerFlow::sensitivity(std::span<const Weight> flows, std::span<const Weight> angles,
                            Vector& by_bus) const {
  weigh_buses(flows, angles, by_bus);
  if (flows.empty() && angles.empty()) return;
  if (has_ties()) weigh_ties(flows, by_bus);
  solve_merged(by_bus);
  if (!has_ties()) return;
  for (int bus = 0; bus < buses(); ++bus) by_bus[bus] += tie_work_[bus];
}

REDLINE_KERNEL void PowerFlow::solve_with_sensitivity(Vector& angle, Vector& flow,
                                                      std::span<const Weight> flows,
                                                      std::span<const Weight> angles, Vector& by_bus) const {
  if (has_ties() || (flows.empty() && angles.empty())) {
    solve(angle, flow);
    return sensitivity(flows, angles, by_bus);
  }
  for (const auto& [bus, power] : shift_injections_) angle[bus] += power;
  weigh_buses(flows, angles, by_bus);
  lanes_work_.resize(2 * angle.padded_size());
  double* twins = lanes_work_.data();
  linalg::for_each_entry(buses(), [&](auto bus) {
    twins[2 * bus] = angle[bus];
    twins[2 * bus + 1] = by_bus[bus];
  });
  factor_.solve_twins(reinterpret_cast<linalg::Twin*>(twins));
  linalg::for_each_entry(buses(), [&](auto bus) {
    angle[bus] = twins[2 * bus];
    by_bus[bus] = twins[2 * bus + 1];
  });
  flow.resize(lines());
  flows_from_angles(angle, flow);
}

std::span<const linalg::Edge> PowerFlow::ends_of(std::span<const Weight> across) const {
  std::ranges::transform(across, ends_.begin(), [&](Weight line) {
    return linalg::Edge{from_[line.element], to_[line.element], line.value};
  });
  return std::span(ends_).first(across.size());
}

void PowerFlow::own_shares(std::span<const Weight> across, Vector& shares) const {
  shares.resize(linalg::kLanes);
  if (has_ties()) {
    Vector flows;
    transfer(across, flows);
    for (int k = 0; k < std::ssize(across); ++k) shares[k] = flows[across[k].element * linalg::kLanes + k];
    return;
  }
  if (zeros_.size() == 0) zeros_.assign(buses() * linalg::kLanes, 0);
  factor_.energies(ends_of(across), linalg::as_packs(zeros_.data()), *linalg::as_packs(shares.data()));
  for (int k = 0; k < std::ssize(across); ++k) shares[k] *= susceptance_[across[k].element] / across[k].value;
}

REDLINE_KERNEL void PowerFlow::transfer(std::span<const Weight> across, Vector& flows) const {
  flows.resize(lines() * linalg::kLanes);
  if (has_ties()) return transfer_with_ties(across, flows);
  lanes_work_.resize(buses() * linalg::kLanes);
  linalg::Pack *angle = linalg::as_packs(lanes_work_.data()), *flow = linalg::as_packs(flows.data());
  factor_.solve_across(ends_of(across), angle);
  const int *from = from_.data(), *to = to_.data();
  const double* susceptance = susceptance_.data();
  for (int l = 0, count = lines(); l < count; ++l) flow[l] = susceptance[l] * (angle[from[l]] - angle[to[l]]);
}

void PowerFlow::transfer_with_ties(std::span<const Weight> across, Vector& flows) const {
  Vector angle, flow(lines());
  std::ranges::fill(flows, 0);
  for (int k = 0; k < std::ssize(across); ++k) {
    angle.assign(buses(), 0);
    angle[from_[across[k].element]] += across[k].value;
    angle[to_[across[k].element]] -= across[k].value;
    tie_work_.assign(angle);
    solve_merged(angle);
    for (int l = 0; l < lines(); ++l) flow[l] = susceptance_[l] * (angle[from_[l]] - angle[to_[l]]);
    add_tie_flows(flow);
    for (int l = 0; l < lines(); ++l) flows[l * linalg::kLanes + k] = flow[l];
  }
}

}  // namespace redline
