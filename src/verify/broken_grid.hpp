// The lines of a period after a contingency has taken some and changed others.
//
// Of the lost lines, as many as are needed to hold each island together are left in place. Once every part is
// in balance they carry nothing, so no flow is the worse for them, and the rest can be opened without a
// split.
#pragma once

#include <vector>

#include "verify/loop_model.hpp"

namespace redline::io::audit {

struct BrokenGrid {
  /// What each MW that `line` carried adds to every flow.
  struct Factors {
    int line = 0;
    std::vector<double> shares;
  };

  /// `contingency` has only lines that are in service in `whole`.
  BrokenGrid(const Network& network, LoopModel& whole, const Contingency& contingency);

  /// By bus, the lowest bus of its part. Empty if each part is a whole island.
  std::vector<int> part;
  std::vector<Factors> factors;  ///< of the lines that are opened or changed
  bool cancels = false;          ///< the reactances that are left do, so there are no factors
};

}  // namespace redline::io::audit
