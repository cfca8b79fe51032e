// A run's forced outages, each from its first period to its last.
#pragma once

#include <vector>

#include "redline/simulation/study.hpp"

namespace redline::sampling {

struct OutageSpell {
  int outage = 0;   ///< among Uncertainty::outages
  Time start, end;  ///< of whole periods, cut to the run
};

/// By their start. `options` has its start and periods filled in.
std::vector<OutageSpell> outage_spells(const Study& study, const Options& options);

}  // namespace redline::sampling
