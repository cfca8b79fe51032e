#include "dispatch/zones/clock_repair.hpp"

namespace redline::dispatch {
namespace {

// A later period counts for a little less. Its worth is only an estimate, and a window that always puts a
// zone off for a slightly better period never uses it.
constexpr double kDiscount = 0.9;
constexpr double kWorthOfOpenZone = 1e-6;  // so that time that is left over is not closed for nothing

}  // namespace

bool ClockRepair::close_zones(const Candidate& candidate) {
  const int stages = search_.window().size();
  if (stages == 1) return false;
  find_breaches(candidate);
  if (lines_.empty()) return false;
  const Candidate* priced = price_without_zones(candidate);
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    schedule(lines_[k], std::span(wanted_flows_).subspan(k * stages, stages), priced);
  }
  return true;
}

void ClockRepair::find_breaches(const Candidate& candidate) {
  const std::span<const int> breaches = candidate.breaches(search_.rules());
  lines_.assign(breaches.begin(), breaches.end());
  // Among many futures, some line that keeps its clocks now would break them once others are closed. Each
  // such round solves every future again, so the first takes all lines that are in a zone.
  const bool is_first =
      std::exchange(repaired_window_, search_.window().serial()) != search_.window().serial();
  if (is_first && !lines_.empty() && search_.window().tree().futures() > 1) {
    for (const Candidate::Overload& overload : candidate.overloads()) {
      if (std::ranges::count(lines_, overload.at.line) == 0) lines_.push_back(overload.at.line);
    }
  }
  wanted_flows_.clear();
  for (const int line : lines_) {
    for (int s = 0; s < search_.window().size(); ++s)
      wanted_flows_.push_back(std::abs(candidate.solution().flow({s, line})));
  }
}

// Held to their normal ratings, the lines show by their shadow prices what a MW of room is worth.
const Candidate* ClockRepair::price_without_zones(const Candidate& candidate) {
  candidate.zones_in_use(decisions_);
  for (auto& [at, choice] : decisions_) {
    if (std::find(lines_.begin(), lines_.end(), at.line) != lines_.end()) choice = {.cap = 0};
  }
  search_.terms().decide(Penalty::envelope, decisions_);
  search_.terms().set_proximal(0);
  return search_.solve(starts_.next(candidate.start())).candidate;
}

void ClockRepair::schedule(int line, std::span<const double> wanted_flows, const Candidate* priced) {
  const Window& window = search_.window();
  worths_.assign(window.size(), {});
  for (int s = 0; s < window.size(); ++s) {
    const double weight = window.probability(s) * std::pow(kDiscount, window.tree().ahead(s));
    const double worth_of_room =
        priced != nullptr ? shadow_price(priced->solution().limits, {s, line}) : window.settings().shed_cost;
    const Ratings& ratings = window.ratings({s, line});
    for (const int zone : {1, 2}) {
      const double room = std::max(std::min(wanted_flows[s], ratings.top_of(zone)) - ratings.normal, 0.0);
      const double gain = weight * (worth_of_room * room - zone_penalty(zone, window.settings()));
      worths_[s][zone] = std::max(gain, worths_[s][zone - 1]) + weight * kWorthOfOpenZone;
    }
  }
  zones_.resize(window.size());
  search_.rules().best_schedule(line, worths_, zones_);
  search_.terms().schedule(line, zones_);
}

}  // namespace redline::dispatch
