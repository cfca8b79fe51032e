// What is random in a study.
#pragma once

#include <string>
#include <vector>

namespace redline {

/// A unit, line, link or store that fails and is repaired at random.
struct ForcedOutage {
  std::string id;
  double hours_to_failure = 0;  ///< the means of exponential times
  double hours_to_repair = 0;
};

struct Uncertainty {
  std::vector<ForcedOutage> outages;
};

}  // namespace redline
