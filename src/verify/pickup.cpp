#include "verify/pickup.hpp"

#include <algorithm>

#include "verify/breach.hpp"

namespace redline::io::audit {

Pickup::Pickup(const Network& network, const PeriodInputs& inputs, const LoopModel& loops,
               const WrittenRun& written, const std::vector<StoreReading>& stores, Commit commit)
    : network_(network), inputs_(inputs), written_(written), stores_(stores) {
  std::vector<int> lowest(network.buses.size(), -1);  // by reference bus
  for (int bus = 0; bus < std::ssize(lowest); ++bus) {
    if (lowest[loops.reference(bus)] < 0) lowest[loops.reference(bus)] = bus;
    island_.push_back(lowest[loops.reference(bus)]);
  }
  for (std::size_t u = 0; u < network.units.size(); ++u) {
    const Unit& unit = network.units[u];
    const double usual =
        inputs.renewable[u] || unit.minimum < 0 ? 0 : std::min(unit.maximum, Unit::kLargestWeight);
    weight_.push_back(inputs.conditions.unit_on[u] != 0 ? unit.participation.value_or(usual) : 0);
    // Only the plan, which is not written, tells whether its maximum is lowered for a stop.
    const double lowered = std::max(written[Table::generation][u] - kRounding, unit.commitment.stop_limit);
    const bool may_stop = commit != Commit::none && is_committable(unit) && !inputs.renewable[u];
    sure_most_.push_back(may_stop ? std::min(inputs.most[u], lowered) : inputs.most[u]);
  }
}

std::optional<Pickup::Outcome> Pickup::after(const Contingency& contingency,
                                             const std::vector<int>& part) const {
  const std::vector<int>& part_of = part.empty() ? island_ : part;
  std::vector<bool> is_lost(network_.units.size());
  for (const Contingency::UnitLoss& loss : contingency.units) is_lost[loss.unit] = true;
  std::vector<Part> parts(part_of.size());  // each at its lowest bus
  Outcome outcome{losses_of(contingency, part_of, parts), std::vector<bool>(part_of.size())};
  take_stock(contingency, is_lost, part_of, parts);
  if (!can_balance(parts, &Part::capacity)) return std::nullopt;
  outcome.is_sure = can_balance(parts, &Part::sure_capacity);

  for (std::size_t u = 0; u < network_.units.size(); ++u) {
    if (is_lost[u] || weight_[u] == 0) continue;
    const int bus = network_.units[u].bus;
    outcome.injection[bus] -= parts[part_of[bus]].surplus * weight_[u] / parts[part_of[bus]].weight;
  }
  for (std::size_t bus = 0; bus < parts.size(); ++bus) {
    outcome.dark[bus] = parts[part_of[bus]].disturbed && parts[part_of[bus]].weight == 0;
    // No line of a dark part is watched, so any of its buses can take its surplus.
    if (outcome.dark[bus]) outcome.injection[bus] -= parts[bus].surplus;
  }
  return outcome;
}

std::vector<double> Pickup::losses_of(const Contingency& contingency, const std::vector<int>& part_of,
                                      std::vector<Part>& parts) const {
  const std::vector<double>& flow = written_[Table::flows];
  std::vector<double> injection(part_of.size());
  const auto add_surplus = [&](int bus, double megawatts) {
    parts[part_of[bus]].disturbed = true;
    parts[part_of[bus]].surplus += megawatts;
  };
  const auto inject = [&](int bus, double megawatts) {
    injection[bus] += megawatts;
    add_surplus(bus, megawatts);
  };
  for (const int l : contingency.lines) {
    const Line& line = network_.lines[l];
    if (part_of[line.from] == part_of[line.to]) continue;
    add_surplus(line.from, flow[l]);
    add_surplus(line.to, -flow[l]);
  }
  for (const int k : contingency.links) {
    const Link& link = network_.links[k];
    const double sent = flow[network_.lines.size() + k];
    inject(link.from, sent);
    inject(link.to, -(1 - link.loss_factor) * sent);
  }
  for (const auto& [u, share] : contingency.units)
    inject(network_.units[u].bus, -share * written_[Table::generation][u]);
  for (const int k : contingency.stores)
    inject(network_.stores[k].bus, stores_[k].charge - stores_[k].discharge);
  for (const auto& [bus, factor, added] : contingency.loads)
    inject(bus, -(factor - 1) * (inputs_.conditions.demand[bus] - written_[Table::shed][bus]) - added);
  return injection;
}

void Pickup::take_stock(const Contingency& contingency, const std::vector<bool>& is_lost,
                        const std::vector<int>& part_of, std::vector<Part>& parts) const {
  const Conditions& now = inputs_.conditions;
  std::vector<double> demand = now.demand;
  for (const auto& [bus, factor, added] : contingency.loads) demand[bus] = factor * demand[bus] + added;
  for (std::size_t bus = 0; bus < demand.size(); ++bus) {
    Part& part = parts[part_of[bus]];
    part.buses += 1;
    part.load += demand[bus] + network_.buses[bus].shunt;
    part.needs_power = part.needs_power || demand[bus] > 0;
  }
  for (std::size_t u = 0; u < network_.units.size(); ++u) {
    if (now.unit_on[u] == 0 || is_lost[u]) continue;
    Part& part = parts[part_of[network_.units[u].bus]];
    part.weight += weight_[u];
    part.capacity += inputs_.most[u];
    part.sure_capacity += sure_most_[u];
  }
  for (int k = 0; k < std::ssize(network_.links); ++k) {
    if (now.link_on[k] == 0 || std::ranges::count(contingency.links, k) > 0) continue;
    for (const int end : {network_.links[k].from, network_.links[k].to})
      parts[part_of[end]].needs_power = true;
  }
}

bool Pickup::can_balance(const std::vector<Part>& parts, double Part::*capacity) const {
  constexpr double kShortBy = 1e-6;    // MW
  std::vector<int> largest = island_;  // by island
  for (int p = 0; p < std::ssize(parts); ++p) {
    if (parts[p].buses > parts[largest[island_[p]]].buses) largest[island_[p]] = p;
  }
  for (int p = 0; p < std::ssize(parts); ++p) {
    const Part& part = parts[p];
    if (!part.disturbed) continue;
    if (part.weight == 0 ? part.needs_power
                         : p != largest[island_[p]] && part.load > part.*capacity + kShortBy)
      return false;
  }
  return true;
}

}  // namespace redline::io::audit
