// What a simulation tells its user along the way. Nothing is said twice in a run.
#pragma once

#include <span>

#include "grid/contingency_list.hpp"
#include "redline/simulation/simulator.hpp"

namespace redline {

/// Each method looks at a period that has been dispatched, and may add to its warnings.
class RunWarnings {
 public:
  explicit RunWarnings(const Network& network) : network_(network) {}

  void note_skipped_contingencies(const ContingencyList& list, std::span<const int> skipped,
                                  PeriodResult& period);
  /// `base` has the case's own limits.
  void note_crossed_limits(const Conditions& base, PeriodResult& period);
  void note_dca_cut_short(PeriodResult& period);
  void note_excess_losses(PeriodResult& period);
  void note_commitment_in_dc(PeriodResult& period);

 private:
  const Network& network_;
  std::vector<bool> was_skipped_;  // by number
  bool warned_of_crossing_ = false, warned_of_dca_ = false, warned_of_losses_ = false, warned_of_dc_ = false;
};

}  // namespace redline
