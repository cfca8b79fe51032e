#include "grid/islands.hpp"

#include <numeric>

namespace redline {

BusGroups::BusGroups(const Network& network) : network_(network), parent_(network.buses.size()) {
  std::iota(parent_.begin(), parent_.end(), 0);
}

int BusGroups::leader(int bus) {
  while (parent_[bus] != bus) bus = parent_[bus] = parent_[parent_[bus]];
  return bus;
}

void BusGroups::join(int a, int b) {
  a = leader(a);
  b = leader(b);
  if (rank(b) < rank(a)) std::swap(a, b);
  parent_[b] = a;
}

Islands::Islands(const Network& network, std::span<const std::uint8_t> line_on)
    : island_(network.buses.size()) {
  BusGroups groups(network);
  for (std::size_t l = 0; l < network.lines.size(); ++l) {
    if (line_on[l] != 0) groups.join(network.lines[l].from, network.lines[l].to);
  }
  for (int bus = 0; bus < std::ssize(island_); ++bus) {
    if (groups.leader(bus) != bus) continue;
    island_[bus] = size();
    references_.push_back(bus);
  }
  for (int bus = 0; bus < std::ssize(island_); ++bus) island_[bus] = island_[groups.leader(bus)];
}

}  // namespace redline
