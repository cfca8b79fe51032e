#include "formats/contingencies/draft.hpp"

#include <cmath>

#include "base/contract.hpp"

namespace redline::io::contingencies {

void Draft::lose(Element element) {
  switch (element.kind) {
    case Element::Kind::line:
      lines_.insert(element.index);
      break;
    case Element::Kind::link:
      links_.insert(element.index);
      break;
    case Element::Kind::unit:
      scale_output(element.index, 0);
      break;
    case Element::Kind::store:
      stores_.insert(element.index);
  }
}

void Draft::scale_output(int unit, double share) {
  REDLINE_EXPECT(share >= 0 && share <= 1);
  output_left_.try_emplace(unit, 1).first->second *= share;
}

Contingency::LoadChange& Draft::load_change(int bus) {
  return loads_.try_emplace(bus, Contingency::LoadChange{.bus = bus}).first->second;
}

void Draft::scale_load(int bus, double factor) {
  Contingency::LoadChange& change = load_change(bus);
  change.factor *= factor;
  change.added *= factor;
}

void Draft::add_load(int bus, double megawatts) { load_change(bus).added += megawatts; }

void Draft::lose_load(int bus, const std::string& id, double demand, double total) {
  if (!lost_loads_.emplace(bus, id).second || demand == 0) return;
  Contingency::LoadChange& change = load_change(bus);
  if (change.factor == 0) return;
  if (total == 0) return add_load(bus, -demand);  // loads that cancel have no shares
  // The shares of all of them must leave nothing, or a bus that is cut off would not go dark.
  constexpr double kRoundedAway = 1e-9;
  change.factor -= demand / total;
  if (std::abs(change.factor) < kRoundedAway) change.factor = 0;
}

void Draft::change_generation(int bus, double factor, double added) {
  added_generation_[bus] = factor * added_generation_[bus] + added;
  load_change(bus);
}

void Draft::rule_out(std::string cause, std::string place) {
  if (!obstacle_) obstacle_ = {std::move(cause), std::move(place)};
}

double Draft::load_at(int bus, double demand) const {
  const auto found = loads_.find(bus);
  return found == loads_.end() ? demand : found->second.factor * demand + found->second.added;
}

Contingency Draft::finished() const {
  Contingency whole{.id = id_,
                    .lines = {lines_.begin(), lines_.end()},
                    .links = {links_.begin(), links_.end()},
                    .stores = {stores_.begin(), stores_.end()}};
  for (const auto& [unit, left] : output_left_) whole.units.push_back({unit, 1 - left});
  for (auto [bus, change] : loads_) {
    if (added_generation_.contains(bus)) change.added -= added_generation_.at(bus);
    if (change.factor != 1 || change.added != 0) whole.loads.push_back(change);
  }
  for (const auto& [line, change] : line_changes_) {
    if (!lines_.contains(line)) whole.line_changes.push_back(change);
  }
  return whole;
}

}  // namespace redline::io::contingencies
