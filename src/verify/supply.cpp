#include "verify/supply.hpp"

#include <algorithm>

#include "verify/breach.hpp"

namespace redline::io::audit {

std::vector<bool> live_buses(const Network& network, const PeriodInputs& inputs, const LoopModel& loops) {
  const Conditions& now = inputs.conditions;
  std::vector<bool> live(network.buses.size());
  std::vector<int> reached;
  for (std::size_t u = 0; u < network.units.size(); ++u) {
    if (now.unit_on[u] != 0 && inputs.most[u] > 0) reached.push_back(network.units[u].bus);
  }
  for (std::size_t k = 0; k < network.stores.size(); ++k) {
    if (now.store_on[k] != 0 && network.stores[k].discharge_limit > 0)
      reached.push_back(network.stores[k].bus);
  }
  for (int b = 0; b < std::ssize(live); ++b) {
    if (now.demand[b] < 0) reached.push_back(b);
  }
  while (!reached.empty()) {
    const int island = loops.reference(reached.back());
    reached.pop_back();
    if (live[island]) continue;
    live[island] = true;
    for (std::size_t k = 0; k < network.links.size(); ++k) {
      const Link& link = network.links[k];
      if (now.link_on[k] == 0) continue;
      if (link.maximum > 0 && loops.reference(link.from) == island) reached.push_back(link.to);
      if (link.minimum < 0 && loops.reference(link.to) == island) reached.push_back(link.from);
    }
  }
  for (int b = 0; b < std::ssize(live); ++b) live[b] = live[loops.reference(b)];
  return live;
}

std::vector<bool> starved_buses(const Network& network, const Conditions& now, const LoopModel& loops,
                                const std::vector<bool>& link_on, const std::vector<double>& most_output) {
  std::vector<double> spare(network.buses.size());
  for (int b = 0; b < std::ssize(spare); ++b)
    spare[loops.reference(b)] += most_output[b] - std::min(now.demand[b], 0.0) - network.buses[b].shunt;
  for (std::size_t k = 0; k < network.links.size(); ++k) {
    if (!link_on[k]) continue;
    const Link& link = network.links[k];
    const int sender = loops.reference(link.from), receiver = loops.reference(link.to);
    spare[receiver] -=
        link.fixed_loss + (sender == receiver ? link.loss_factor * std::max(link.minimum, 0.0) : 0);
  }
  const std::vector<double> alone = spare;
  for (std::size_t k = 0; k < network.links.size(); ++k) {
    const Link& link = network.links[k];
    const int sender = loops.reference(link.from), receiver = loops.reference(link.to);
    if (!link_on[k] || sender == receiver) continue;
    spare[sender] -= std::max(link.minimum, std::min(-alone[receiver], 0.0));
    spare[receiver] += (1 - link.loss_factor) * std::min(link.maximum, std::max(alone[sender], 0.0));
  }
  // Ramps start from rounded outputs, so an island on the edge gets the benefit of the doubt.
  std::vector<bool> starved(spare.size());
  for (int b = 0; b < std::ssize(spare); ++b) starved[b] = spare[loops.reference(b)] < kRounding;
  return starved;
}

}  // namespace redline::io::audit
