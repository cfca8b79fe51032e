// What is random in a study. Options::sample says which draw of it a run is.
#pragma once

#include <string>
#include <vector>

namespace redline {

/// A unit, line, link or store that fails and is repaired at random.
struct ForcedOutage {
  std::string id;
  double hours_to_failure = 0;  ///< the means of exponential times
  double hours_to_repair = 0;

  static constexpr double kShortestHours = 1.0 / 3600;
};

/// A factor with a mean of 1, whose logarithm is a stationary AR(1) process.
struct RandomFactor {
  enum class Of {
    ratings,    ///< all three of a line
    load,       ///< a bus's, active and reactive
    available,  ///< a renewable unit's power, which the factor never takes beyond Unit::maximum
  };
  Of of = Of::load;
  int element = 0;       ///< the line, bus or unit
  double deviation = 0;  ///< the factor's standard deviation
  double hours = 1;      ///< the time constant: the logarithm's autocorrelation is exp(-lag / hours)
  /// The share of the logarithm's variance that it has in common with the factors of its area that agree with
  /// it in `of`, in `hours` and in Unit::fuel. A line is in the area of its from-bus.
  double correlation = 0;

  static constexpr double kLargestDeviation = 1;
  static constexpr double kLongestHours = 8760;
};

struct Uncertainty {
  std::vector<ForcedOutage> outages;
  std::vector<RandomFactor> factors;
  int seed = 0;  ///< unless Options gives one

  [[nodiscard]] bool empty() const { return outages.empty() && factors.empty(); }
};

}  // namespace redline
