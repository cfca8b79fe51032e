#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "redline/grid/series.hpp"

namespace redline {

/// A line's thermal state, in periods.
struct LineClock {
  int beyond_normal = 0;  ///< since the last reset
  int beyond_lte = 0;
  int rest = 0;  ///< in a row in the normal zone, counted while a clock is running

  bool operator==(const LineClock&) const = default;
};

/// How long a unit has been on, or off.
struct UnitHistory {
  /// For a unit that has been so since before anything is known. The time stops growing there.
  static constexpr Duration kLongAgo = std::chrono::hours(10'000);

  bool on = false;
  Duration time = kLongAgo;

  bool operator==(const UnitHistory&) const = default;
};

/// The day-ahead plan that is in force, hour by hour from `start`.
struct CommitmentPlan {
  struct Hour {
    std::vector<std::uint8_t> on;      ///< by unit: 0, 1, or 2 where it is expected to be out
    std::vector<double> energy;        ///< by store, at the hour's end
    std::vector<double> energy_value;  ///< by store: what one more MWh would save then

    bool operator==(const Hour&) const = default;
  };
  Time start{};
  std::vector<Hour> hours;  ///< empty if there is no plan yet

  bool operator==(const CommitmentPlan&) const = default;
};

/// What one period hands to the next.
struct SimulationState {
  std::vector<std::optional<double>> output;  ///< by unit; none where no ramp limit holds
  std::vector<LineClock> clocks;              ///< by line
  std::vector<double> energy;                 ///< by store; left empty, each has its initial energy
  std::vector<UnitHistory> history;  ///< by unit, under commitment; left empty, the first plan chooses it
  CommitmentPlan plan;
};

}  // namespace redline
