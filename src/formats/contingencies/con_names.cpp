#include "formats/contingencies/con_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "formats/text/number_text.hpp"
#include "formats/text/text.hpp"

namespace redline::io::contingencies {
namespace {

bool same_id(std::string_view one, std::string_view other) { return lower_case(one) == lower_case(other); }

/// The one of `candidates` that `number` counts to.
std::optional<int> counted(const std::vector<int>& candidates, const std::string& number) {
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    if (parse_number(number) == static_cast<double>(k + 1)) return candidates[k];
  }
  return std::nullopt;
}

/// The name itself, and what is left of it without a base voltage, which may stand right after column 12.
std::vector<std::string> spellings_of(std::string_view name) {
  constexpr std::size_t kNameColumns = 12;
  std::vector<std::string> spellings = {lower_case(name)};
  for (const std::size_t cut : {name.rfind(' '), kNameColumns}) {
    if (cut < name.size() && parse_number(trim(name.substr(cut))))
      spellings.push_back(lower_case(trim(name.substr(0, cut))));
  }
  return spellings;
}

}  // namespace

ConNames::ConNames(const Network& network)
    : network_(network),
      buses_(network.buses),
      links_(network.links),
      lines_at_(network.buses.size()),
      units_at_(network.buses.size()) {
  for (int b = 0; b < std::ssize(network.buses); ++b) {
    if (!network.buses[b].name.empty()) buses_by_name_.emplace(lower_case(network.buses[b].name), b);
  }
  for (int l = 0; l < std::ssize(network.lines); ++l) {
    const Line& line = network.lines[l];
    if (line.from == line.to) continue;
    lines_at_[line.from].push_back(l);
    lines_at_[line.to].push_back(l);
  }
  for (int u = 0; u < std::ssize(network.units); ++u) units_at_[network.units[u].bus].push_back(u);
}

int ConNames::bus(const std::string& text) const {
  if (const auto numbered = buses_.find(text)) return *numbered;
  for (const std::string& name : spellings_of(text)) {
    const auto [first, last] = buses_by_name_.equal_range(name);
    if (first == last) continue;
    if (std::next(first) != last) throw NotInCase{"several buses are called " + in_quotes(name)};
    return first->second;
  }
  throw NotInCase{"no bus " + in_quotes(text)};
}

int ConNames::other_end(int line, int bus) const {
  return network_.lines[line].from == bus ? network_.lines[line].to : network_.lines[line].from;
}

int ConNames::branch(int from, int to, const std::string& circuit) const {
  const std::string &from_id = network_.buses[from].id, &to_id = network_.buses[to].id;
  std::vector<int> parallel = lines_at_[from];
  std::erase_if(parallel, [&](int l) { return other_end(l, from) != to; });
  bool has_circuit_ids = false;
  for (const std::string& ends :
       {fmt::format("{}-{}-", from_id, to_id), fmt::format("{}-{}-", to_id, from_id)}) {
    for (const int l : parallel) {
      if (same_id(network_.lines[l].id, ends + circuit)) return l;
      has_circuit_ids = has_circuit_ids || network_.lines[l].id.starts_with(ends);
    }
  }
  if (const auto line = counted(parallel, circuit); line && !has_circuit_ids) return *line;
  throw NotInCase{fmt::format("no circuit {} from {} to {}", in_quotes(circuit), from_id, to_id)};
}

bool ConNames::is_star(int bus) const {
  const std::string winding = network_.buses[bus].id + "/";
  return !lines_at_[bus].empty() && std::ranges::all_of(lines_at_[bus], [&](int l) {
    return network_.lines[l].id.starts_with(winding);
  });
}

std::vector<int> ConNames::windings(const std::vector<int>& buses, const std::string& circuit) const {
  for (const int first : lines_at_[buses[0]]) {
    const int star = other_end(first, buses[0]);
    if (!is_star(star) || !lower_case(network_.buses[star].id).ends_with("-" + lower_case(circuit))) continue;
    std::vector<int> found;
    for (const int bus : buses) {
      for (const int l : lines_at_[star]) {
        if (other_end(l, star) == bus && std::ranges::count(found, l) == 0) found.push_back(l);
      }
    }
    if (found.size() == buses.size()) return found;
  }
  throw NotInCase{fmt::format("no three-winding transformer {} between {}, {} and {}", in_quotes(circuit),
                              network_.buses[buses[0]].id, network_.buses[buses[1]].id,
                              network_.buses[buses[2]].id)};
}

int ConNames::machine(int bus, const std::string& id) const {
  const std::string prefix = network_.buses[bus].id + "-";
  bool has_machine_ids = false;
  for (const int u : units_at_[bus]) {
    if (same_id(network_.units[u].id, prefix + id)) return u;
    has_machine_ids = has_machine_ids || network_.units[u].id.starts_with(prefix);
  }
  if (const auto unit = counted(units_at_[bus], id); unit && !has_machine_ids) return *unit;
  throw NotInCase{fmt::format("no machine {} at bus {}", in_quotes(id), network_.buses[bus].id)};
}

int ConNames::dc_line(const std::string& name) const {
  for (const char* prefix : {"DC-", "", "DC"}) {
    if (const auto link = links_.find(prefix + name)) return *link;
  }
  throw NotInCase{"no DC line " + in_quotes(name)};
}

}  // namespace redline::io::contingencies
