#include "dispatch/zones/clock_repair.hpp"

namespace redline::dispatch {
namespace {

// A later period counts for a little less. Its worth is only an estimate, and a window that always puts a
// zone off for a slightly better period never uses it.
constexpr double kDiscount = 0.9;
constexpr double kWorthOfOpenZone = 1e-6;  // so that time that is left over is not closed for nothing

}  // namespace

bool ClockRepair::close_zones(const WorkingSet& set) {
  const int stages = search_.window.size();
  if (stages == 1) return false;
  find_breaches();
  if (lines_.empty()) return false;
  const bool priced = price_without_zones(set);
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    schedule(lines_[k], std::span(wanted_flows_).subspan(k * stages, stages), priced);
  }
  search_.window.zones_changed();
  return true;
}

void ClockRepair::find_breaches() {
  lines_.clear();
  wanted_flows_.clear();
  for (const LineAt at : search_.overloads.lines()) {
    if (std::find(lines_.begin(), lines_.end(), at.line) != lines_.end()) continue;
    if (search_.rules->allows(at.line, search_.overloads.zones_of(at.line))) continue;
    lines_.push_back(at.line);
    for (int s = 0; s < search_.window.size(); ++s)
      wanted_flows_.push_back(std::abs(search_.window.flow({s, at.line})));
  }
}

// Held to their normal ratings, the lines show by their shadow prices what a MW of room is worth.
bool ClockRepair::price_without_zones(const WorkingSet& set) {
  Window& window = search_.window;
  search_.overloads.zones_in_use(decisions_);
  for (auto& [at, terms] : decisions_) {
    if (std::find(lines_.begin(), lines_.end(), at.line) != lines_.end()) terms = {.cap = 0};
  }
  window.decide(Penalty::envelope, decisions_);
  window.set_proximal(0, false);
  trial_ = set;
  return search_.subproblem.solve(trial_) == Subproblem::Result::optimal;
}

void ClockRepair::schedule(int line, std::span<const double> wanted_flows, bool priced) {
  Window& window = search_.window;
  worths_.assign(window.size(), {});
  double weight = 1;
  for (int s = 0; s < window.size(); ++s, weight *= kDiscount) {
    const Row* row = trial_.find({.stage = s, .element = line});
    const double shadow_price = !priced          ? window.settings().shed_cost
                                : row != nullptr ? std::abs(row->dual)
                                                 : 0;
    const Ratings& ratings = window.ratings({s, line});
    for (const int zone : {1, 2}) {
      const double room = std::max(std::min(wanted_flows[s], ratings.top_of(zone)) - ratings.normal, 0.0);
      const double gain = weight * (shadow_price * room - zone_penalty(zone, window.settings()));
      worths_[s][zone] = std::max(gain, worths_[s][zone - 1]) + weight * kWorthOfOpenZone;
    }
  }
  zones_.resize(window.size());
  search_.rules->best_schedule(line, worths_, zones_);
  for (int s = 0; s < window.size(); ++s) window[s].open_zone[line] = zones_[s];
}

}  // namespace redline::dispatch
