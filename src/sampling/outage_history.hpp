// Which elements a sample has out, at any time.
//
// An element fails at the rate l = 1 / MTTF and is repaired at the rate m = 1 / MTTR. The same process comes
// from Poisson events at the rate l + m, at each of which the state is drawn afresh: out with the probability
// l / (l + m), whatever it was. (An element in service then fails at (l + m) l / (l + m) = l.) So the state
// at any time is that of the last event before it, and as the events of disjoint blocks of time are
// independent, only the last block or two need be drawn. The process has no beginning, and is always in its
// steady state.
#pragma once

#include <vector>

#include "sampling/random_stream.hpp"

namespace redline::sampling {

class OutageHistory {
 public:
  OutageHistory(const Study& study, const Options& options);

  /// Those of Uncertainty::outages that are out at that instant, in rising order. Times may come in any
  /// order.
  void find_outages(Time time, std::vector<int>& out);

 private:
  /// One element. Its times are in blocks since the epoch.
  struct Process {
    RandomStream stream;
    double blocks_per_second;
    double unavailability;
    double since = 0, until = 0;  // there is no event in between, so the state is known there
    bool is_out = false;

    void move_to(double now);
  };

  std::vector<Process> processes_;
};

}  // namespace redline::sampling
