#pragma once

#include <optional>
#include <vector>

namespace redline {

/// A line's thermal state, in periods.
struct LineClock {
  int beyond_normal = 0;  ///< since the last reset
  int beyond_lte = 0;
  int rest = 0;  ///< in a row in the normal zone, counted while a clock is running

  bool operator==(const LineClock&) const = default;
};

/// What one period hands to the next.
struct SimulationState {
  std::vector<std::optional<double>> output;  ///< by unit; none where no ramp limit holds
  std::vector<LineClock> clocks;              ///< by line
};

}  // namespace redline
