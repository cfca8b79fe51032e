#include "formats/network/network_traps.hpp"

#include <numeric>

#include "formats/network/network_repairs.hpp"

namespace redline::io {
namespace {

/// The reference buses that share an island with an earlier one.
IdList spare_references(const Network& network) {
  std::vector<int> parent(network.buses.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto island_of = [&parent](int bus) {
    while (parent[bus] != bus) bus = parent[bus] = parent[parent[bus]];
    return bus;
  };
  for (const Line& line : network.lines) {
    if (!line.in_service) continue;
    const int from = island_of(line.from), to = island_of(line.to);
    parent[from] = to;
  }
  IdList spare;
  std::vector<bool> has_reference(network.buses.size());
  for (int bus = 0; bus < std::ssize(network.buses); ++bus) {
    if (!network.buses[bus].reference) continue;
    if (has_reference[island_of(bus)]) spare.add(network.buses[bus].id);
    has_reference[island_of(bus)] = true;
  }
  return spare;
}

/// The loss is linear in the flow, so it is least at one of the limits.
bool can_make_power(const Link& link) {
  if (link.loss_factor == 0) return link.fixed_loss < 0;
  return link.fixed_loss + link.loss_factor * (link.loss_factor > 0 ? link.minimum : link.maximum) < 0;
}

}  // namespace

void note_network_traps(const Network& network, std::vector<std::string>& notes) {
  spare_references(network).note(
      notes,
      "Only the first reference bus of an island holds its angle; MATPOWER holds them all, and may give "
      "another dispatch. The others are");
  IdList sources;
  for (const Link& link : network.links) {
    if (link.in_service && can_make_power(link)) sources.add(link.id);
  }
  sources.note(notes,
               "HVDC links make power where LOSS0 + LOSS1 x flow is negative, as when they run backwards; "
               "give each direction a link of its own");
}

}  // namespace redline::io
