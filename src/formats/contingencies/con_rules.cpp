#include "formats/contingencies/con_rules.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/limits.hpp"
#include "formats/text/text.hpp"

namespace redline::io::contingencies {

void ConRules::add(Statement& rule) {
  if (rule.sees({"parallel"})) return skip(rule, "they use a form that is not read");
  const bool at_one_bus = rule.sees({"busdouble"}), in_pairs = at_one_bus || rule.sees({"double"});
  rule.word("");
  const bool ties = rule.sees({"tie"}), of_machines = rule.sees({"machine", "unit"}),
             of_buses = rule.sees({"bus"});
  if (!rule.accept({"branch", "line", "tie", "machine", "unit", "bus"}) || (of_buses && in_pairs))
    return skip(rule, "they use a form that is not read");
  rule.expect({"in", "from"});
  const bool by_area = rule.sees({"area"});
  rule.expect({"area", "subsystem", "system", "zone", "owner", "kv"});
  const std::string region = rule.word("its name or number");
  if (!rule.at_end()) return skip(rule, "they use a form that is not read");

  std::vector<bool> inside;
  for (const Bus& bus : network_.buses) inside.push_back(!by_area || bus.area == region);
  if (std::ranges::count(inside, true) == 0) return skip(rule, "the case has no such area");
  // The whole case has all of a subsystem's branches and machines, but none of its ties.
  if (!by_area && ties) return skip(rule, "they are the ties of anything but an AREA");
  if (!by_area) {
    list_.note(
        fmt::format("Subsystem files, zones, owners and base voltages are not read, so the whole case stands "
                    "in for {}. To guard against less, write IN AREA and its number.",
                    in_quotes(region)));
  }

  if (of_buses) return add_buses(inside);
  const std::vector<Outage> outages = of_machines ? machines(inside) : branches(inside, ties);
  if (in_pairs) return add_pairs(outages, at_one_bus, rule);
  for (const Outage& outage : outages) add_together({&outage});
}

std::vector<ConRules::Outage> ConRules::branches(const std::vector<bool>& inside, bool ties) const {
  std::vector<Outage> all;
  for (int l = 0; l < std::ssize(network_.lines); ++l) {
    const Line& line = network_.lines[l];
    if (!names_.is_star(line.from) && !names_.is_star(line.to))
      all.push_back({line.id, {{Element::Kind::line, l}}, {line.from, line.to}});
  }
  for (int star = 0; star < std::ssize(network_.buses); ++star) {
    if (!names_.is_star(star)) continue;
    Outage& transformer = all.emplace_back(Outage{.id = network_.buses[star].id});
    for (const int l : names_.lines_at(star)) {
      transformer.elements.push_back({Element::Kind::line, l});
      transformer.buses.push_back(names_.other_end(l, star));
    }
  }
  std::erase_if(all, [&](const Outage& outage) {
    const auto is_on = [this](Element line) { return network_.lines[line.index].in_service; };
    const auto is_exempt = [this](Element line) { return exempt_.contains(line.index); };
    const auto ends_inside = std::ranges::count_if(outage.buses, [&](int bus) { return inside[bus]; });
    const bool is_tie = ends_inside < std::ssize(outage.buses);
    return ends_inside == 0 || is_tie != ties || std::ranges::none_of(outage.elements, is_on) ||
           std::ranges::any_of(outage.elements, is_exempt);
  });
  return all;
}

std::vector<ConRules::Outage> ConRules::machines(const std::vector<bool>& inside) const {
  std::vector<Outage> all;
  for (int u = 0; u < std::ssize(network_.units); ++u) {
    const Unit& unit = network_.units[u];
    if (unit.in_service && inside[unit.bus]) all.push_back({unit.id, {{Element::Kind::unit, u}}, {unit.bus}});
  }
  return all;
}

void ConRules::add_buses(const std::vector<bool>& inside) {
  for (int bus = 0; bus < std::ssize(inside); ++bus) {
    Draft draft("BUS " + network_.buses[bus].id);
    if (!inside[bus] || names_.is_star(bus) || !added_.insert(draft.id()).second) continue;
    events_.disconnect_bus(bus, draft);
    list_.add(draft);
  }
}

void ConRules::add_pairs(const std::vector<Outage>& outages, bool at_one_bus, const Statement& rule) {
  std::map<int, std::vector<const Outage*>> groups;  // by bus, or all in one
  for (const Outage& outage : outages) {
    for (const int bus : at_one_bus ? outage.buses : std::vector{0}) groups[bus].push_back(&outage);
  }
  for (const auto& [bus, group] : groups) {
    if (const std::size_t pairs = group.size() * (group.size() - 1) / 2; pairs > kMaxContingencies)
      rule.fail(fmt::format("this makes {} pairs, more than the limit of {}; name a smaller area", pairs,
                            kMaxContingencies));
    for (std::size_t first = 0; first < group.size(); ++first) {
      for (std::size_t second = first + 1; second < group.size(); ++second)
        add_together({group[first], group[second]});
    }
  }
}

void ConRules::add_together(std::initializer_list<const Outage*> outages) {
  std::vector<std::string_view> ids;
  for (const Outage* outage : outages) ids.push_back(outage->id);
  Draft draft(joined(ids, "+"));
  for (const Outage* outage : outages) {
    for (const Element element : outage->elements) draft.lose(element);
  }
  if (added_.insert(draft.id()).second) list_.add(draft);
}

void ConRules::skip(const Statement& rule, const std::string& cause) {
  Draft draft("automatic ones");
  draft.rule_out(cause, place_of(rule));
  list_.add(draft);
}

}  // namespace redline::io::contingencies
