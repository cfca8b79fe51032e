#include "grid/contingency_list.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>

#include "redline/error.hpp"

namespace redline {

int lone_line(const Contingency& contingency) {
  const auto& [id, lines, links, stores, units, loads, line_changes] = contingency;
  const bool is_all =
      links.empty() && stores.empty() && units.empty() && loads.empty() && line_changes.empty();
  return lines.size() == 1 && is_all ? lines[0] : -1;
}

double participation_of(const Unit& unit) {
  const bool follows = !unit.renewable && unit.minimum >= 0;
  return unit.participation.value_or(follows ? std::min(unit.maximum, Unit::kLargestWeight) : 0);
}

ContingencyList ContingencyList::of(const Network& network, std::span<const int> lines,
                                    std::span<const Contingency> named) {
  ContingencyList list{.stand_in = std::vector<int>(network.lines.size(), -1)};
  const auto add = [&](const Contingency& contingency) {
    if (const int line = lone_line(contingency); line >= 0) {
      if (list.stand_in[line] >= 0) return;
      list.stand_in[line] = static_cast<int>(list.others.size());
      list.lines.push_back(line);
    }
    list.others.push_back(contingency);
  };
  std::ranges::for_each(named, add);
  for (const int line : lines) add({network.lines[line].id, {line}});
  return list;
}

ContingencyList ContingencyList::of_all_elements(const Network& network) {
  std::vector<int> lines(network.lines.size());
  std::iota(lines.begin(), lines.end(), 0);
  std::vector<Contingency> named;
  named.reserve(network.links.size() + network.units.size() + network.stores.size());
  for (int k = 0; k < std::ssize(network.links); ++k)
    named.push_back({.id = network.links[k].id, .links = {k}});
  for (int k = 0; k < std::ssize(network.units); ++k)
    named.push_back({.id = network.units[k].id, .units = {{k}}});
  for (int k = 0; k < std::ssize(network.stores); ++k)
    named.push_back({.id = network.stores[k].id, .stores = {k}});
  return of(network, lines, named);
}

const Contingency* ContingencyList::find(const Network& network, int number) const {
  const int count = static_cast<int>(network.lines.size());
  const int place = number >= count ? number - count : stand_in.empty() ? -1 : stand_in[number];
  return place < 0 ? nullptr : &others[place];
}

const std::string& ContingencyList::id_of(const Network& network, int number) const {
  const Contingency* contingency = find(network, number);
  return contingency != nullptr ? contingency->id : network.lines[number].id;
}

int ContingencyList::lone_line_of(const Network& network, int number) const {
  const Contingency* contingency = find(network, number);
  return contingency != nullptr ? lone_line(*contingency) : number;
}

void validate(const Contingency& contingency, const Network& network) {
  const auto require = [&](bool holds, const std::string& complaint) {
    if (!holds) throw InputError("contingency " + contingency.id + ": " + complaint);
  };
  std::set<std::pair<std::string, int>> named;
  const auto name = [&](const std::string& kind, int index, const auto& elements) {
    require(index >= 0 && index < std::ssize(elements), "the network has no such " + kind);
    require(named.emplace(kind, index).second, "it names " + kind + " " + elements[index].id + " twice");
  };
  for (const int line : contingency.lines) name("line", line, network.lines);
  for (const int link : contingency.links) name("link", link, network.links);
  for (const int store : contingency.stores) name("store", store, network.stores);
  for (const auto& [unit, share] : contingency.units) {
    name("unit", unit, network.units);
    require(share >= 0 && share <= 1, "a unit's lost share must be from 0 to 1");
  }
  for (const auto& [bus, factor, added] : contingency.loads) {
    name("bus", bus, network.buses);
    require(std::isfinite(factor) && std::isfinite(added), "a change of load must be finite");
  }
  for (const auto& [line, factor, ratings] : contingency.line_changes) {
    name("line", line, network.lines);
    require(factor > 0 && factor < kInfinity, "a factor on a reactance must be positive and finite");
    require(!ratings || std::ranges::all_of(std::array{ratings->normal, ratings->lte, ratings->ste},
                                            [](double rating) { return rating > 0; }),
            "ratings must be positive");
  }
}

}  // namespace redline
