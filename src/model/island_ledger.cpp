#include "model/island_ledger.hpp"

#include <algorithm>

#include "model/period.hpp"

namespace redline::model {

void IslandLedger::open(const Islands& islands) {
  islands_ = &islands;
  dead_ = islands.size();
  live_.assign(islands.size(), 0);
  margin_.assign(islands.size(), 0);
  starved_.clear();
  paths_.clear();
  trades_.clear();
  forced_.clear();
}

void IslandLedger::add_source(int bus) {
  dead_ -= 1 - live_[islands_->of(bus)];
  live_[islands_->of(bus)] = 1;
}

void IslandLedger::find_live() {
  for (int before = -1; dead_ != before;) {
    before = dead_;
    for (const auto& [from, to] : paths_) {
      if (live_[from] != 0) add_source(islands_->references()[to]);
    }
  }
}

// A trade counts for no more than its other end could spare by itself.
void IslandLedger::find_starved() {
  own_margin_ = margin_;
  for (const auto& [from, to, limit, efficiency] : trades_)
    margin_[islands_->of(to)] += efficiency * std::min(limit, std::max(own_margin_[islands_->of(from)], 0.0));
  for (int island = 0; island < islands_->size(); ++island)
    starved_.push_back(live_[island] != 0 && margin_[island] < -kFeasibility ? 1 : 0);
}

bool IslandLedger::all_well() const { return all_live() && std::ranges::count(starved_, 1) == 0; }

}  // namespace redline::model
