#include "dispatch/clock_repair.hpp"

namespace redline::dispatch {

bool ClockRepair::close_zones(const WorkingSet& set) {
  Window& window = search_.window;
  if (window.size() == 1) return false;
  wishes_.clear();
  for (const LineAt at : search_.overloads.lines()) {
    const bool noted =
        std::any_of(wishes_.begin(), wishes_.end(), [&](const Wish& wish) { return wish.at == at; });
    if (!noted && !search_.rules->allows(at.line, search_.overloads.zones_of(at.line))) note_wishes(at.line);
  }
  if (wishes_.empty()) return false;
  value_wishes(set);
  for (std::size_t first = 0; first < wishes_.size(); first += window.size()) {
    grant(std::span(wishes_).subspan(first, window.size()));
  }
  window.zones_changed();
  return true;
}

// Closes the zone that the line has too little time for: STE if that is enough, or else both.
void ClockRepair::note_wishes(int line) {
  Window& window = search_.window;
  const std::span<std::uint8_t> zones = search_.overloads.zones_of(line);
  for (int s = 0; s < window.size(); ++s) {
    wishes_.push_back({{s, line}, zones[s], window[s].open_zone[line], std::abs(window.flow({s, line})), 0});
    zones[s] = std::min<std::uint8_t>(zones[s], 1);
  }
  const bool lte_is_enough = search_.rules->allows(line, zones);
  for (int s = 0; s < window.size(); ++s) window[s].open_zone[line] = lte_is_enough ? zones[s] : 0;
}

// Worth = the MW that closing the zone takes away, times the shadow price that the line then has.
void ClockRepair::value_wishes(const WorkingSet& set) {
  Window& window = search_.window;
  search_.overloads.zones_in_use(decisions_);
  window.decide(Penalty::envelope, decisions_);
  window.set_proximal(0, false);
  trial_ = set;
  const bool priced = search_.subproblem.solve(trial_) == Subproblem::Result::optimal;
  for (Wish& wish : wishes_) {
    const Row* row = trial_.find({.stage = wish.at.stage, .element = wish.at.line});
    const double shadow_price = !priced ? 1 : row != nullptr ? std::abs(row->dual) : 0;
    const double limit = window.ratings(wish.at).top_of(window.top_zone(wish.at));
    wish.worth = shadow_price * std::max(wish.size - limit, 0.0);
  }
}

void ClockRepair::grant(std::span<Wish> wishes) {
  Window& window = search_.window;
  const int line = wishes.front().at.line;
  zones_.resize(window.size());
  for (int s = 0; s < window.size(); ++s) zones_[s] = window[s].open_zone[line];
  const auto raise = [&](int stage, std::uint8_t zone) {
    const std::uint8_t before = zones_[stage];
    for (zones_[stage] = std::max(zone, before); zones_[stage] > before; --zones_[stage]) {
      if (search_.rules->allows(line, zones_)) break;
    }
  };
  std::sort(wishes.begin(), wishes.end(), [](const Wish& a, const Wish& b) {
    return std::pair(-a.worth, a.at) < std::pair(-b.worth, b.at);
  });
  for (const Wish& wish : wishes) raise(wish.at.stage, wish.zone);
  for (const Wish& wish : wishes) raise(wish.at.stage, wish.open);  // time that is left over
  for (int s = 0; s < window.size(); ++s) window[s].open_zone[line] = zones_[s];
}

}  // namespace redline::dispatch
