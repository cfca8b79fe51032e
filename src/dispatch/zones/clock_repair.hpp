// Makes DCA's plan for a look-ahead window obey the thermal clocks.
//
// DCA sees each period's zones as open. A line whose plan breaks its clocks is given a schedule: its time in
// the zones goes to the periods where it is worth most, and the rest are closed. Each line is scheduled at
// most once, so the repair ends.
#pragma once

#include "dispatch/zones/past_starts.hpp"
#include "dispatch/zones/search.hpp"

namespace redline::dispatch {

class ClockRepair {
 public:
  explicit ClockRepair(Search& search) : search_(search), starts_(search.engine()) {}

  /// False if the candidate obeys the clocks; otherwise closes zones, and the window must be solved again.
  bool close_zones(const Candidate& candidate);

  void shift(int stages) { starts_.shift(stages); }
  void forget() { starts_.forget(); }

 private:
  void find_breaches(const Candidate& candidate);
  /// Null if the lines cannot be held so.
  const Candidate* price_without_zones(const Candidate& candidate);
  void schedule(int line, std::span<const double> wanted_flows, const Candidate* priced);

  Search& search_;
  std::vector<int> lines_;
  std::vector<double> wanted_flows_;  // line after line, one for each stage
  std::vector<ZoneWorths> worths_;
  std::vector<LineDecision> decisions_;
  std::vector<std::uint8_t> zones_;
  PastStarts starts_;
  std::int64_t repaired_window_ = -1;  // its serial
};

}  // namespace redline::dispatch
