// Makes DCA's plan for a look-ahead window obey the thermal clocks.
//
// DCA sees each period's zones as open. A line whose plan breaks its clocks is given a schedule: its time in
// the zones goes to the periods where it is worth most, and the rest are closed. Each line is scheduled at
// most once, so the repair ends.
#pragma once

#include "dispatch/zones/search.hpp"

namespace redline::dispatch {

class ClockRepair {
 public:
  explicit ClockRepair(Search& search) : search_(search) {}

  /// Looks at the window's dispatch, which `set` holds. False if it obeys the clocks; otherwise closes zones,
  /// and the window must be solved again.
  bool close_zones(const WorkingSet& set);

 private:
  void find_breaches();
  bool price_without_zones(const WorkingSet& set);
  void schedule(int line, std::span<const double> wanted_flows, bool priced);

  Search& search_;
  std::vector<int> lines_;
  std::vector<double> wanted_flows_;  // line after line, one for each stage
  std::vector<ZoneWorths> worths_;
  std::vector<LineDecision> decisions_;
  std::vector<std::uint8_t> zones_;
  WorkingSet trial_;
};

}  // namespace redline::dispatch
