// Finds the islands that cannot carry their fixed load, from what the components enter for one period.
//
// An island is live if it has a source, or a path from a live island. Else it is dead, and all in it stops. A
// live island is starved if it could not balance even with all its demand shed; it may then drop the rest of
// what it is forced to draw.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/contract.hpp"
#include "grid/islands.hpp"

namespace redline::model {

class IslandLedger {
 public:
  /// One bus's island can send the other's up to `limit` MW, of which a share arrives.
  struct Trade {
    int from = 0;
    int to = 0;
    double limit = 0;
    double efficiency = 1;
  };
  /// Power that a bus must take from a component if positive, and give to it if negative.
  struct Forced {
    int bus = 0;
    double power = 0;
  };

  /// The first step: sources and paths, and then which islands are live.
  void open(const Islands& islands);
  void add_source(int bus);
  void add_path(int from, int to) { paths_.emplace_back(islands_->of(from), islands_->of(to)); }
  void find_live();
  /// Once this holds, more sources change nothing.
  [[nodiscard]] bool all_live() const { return dead_ == 0; }
  [[nodiscard]] bool is_live(int bus) const { return all_live() || live_[islands_->of(bus)] != 0; }

  /// The second: the most that can be injected at each bus, and then which islands are starved.
  void add_supply(int bus, double power) { margin_[islands_->of(bus)] += power; }
  void add_trade(const Trade& trade) { trades_.push_back(trade); }
  void add_forced(int bus, double power) {
    if (power != 0) forced_.push_back({bus, power});
  }
  /// Both supply and forced power, for an injection that lies in [low, high].
  void add_range(int bus, double low, double high) {
    add_supply(bus, high);
    add_forced(bus, low > 0 ? low : high < 0 ? high : 0);
  }
  void find_starved();
  [[nodiscard]] bool is_starved(int bus) const {
    REDLINE_EXPECT(!starved_.empty());
    return starved_[islands_->of(bus)] != 0;
  }
  [[nodiscard]] bool all_well() const;
  [[nodiscard]] std::span<const Forced> forced() const { return forced_; }

 private:
  const Islands* islands_ = nullptr;
  int dead_ = 0;
  std::vector<std::uint8_t> live_, starved_;  // by island
  std::vector<double> margin_;                // by island: its greatest supply, less what it must draw
  std::vector<double> own_margin_;            // the same without trade
  std::vector<std::pair<int, int>> paths_;
  std::vector<Trade> trades_;
  std::vector<Forced> forced_;
};

}  // namespace redline::model
