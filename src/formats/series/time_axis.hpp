// From the times of a table's rows to an even grid: their order, daylight saving, gaps and duplicates.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "redline/grid/series.hpp"

namespace redline::io {

/// Where a table's rows came from, for messages.
struct RowPlaces {
  std::string name;
  std::vector<int> lines;  ///< by row; empty for data that is in memory

  [[nodiscard]] std::string describe(int row) const;
  [[noreturn]] void fail(int row, std::string_view cause) const;
};

struct TimeAxis {
  RowPlaces places;
  Time start{};
  Duration step{};         ///< 0 for a single row
  std::vector<int> order;  ///< the rows by rising time; empty if they stand so already
};

/// Throws InputError, naming the row, for a gap, a duplicate or an uneven step.
TimeAxis even_time_axis(std::vector<Time> times, RowPlaces places);

/// From `at`, as the clock read before, it reads `shift` more.
struct ClockChange {
  Time at{};
  Duration shift{};
};

/// Finds the hours that local times skip or repeat on a daylight-saving date of North America, Europe,
/// Australia or New Zealand, and puts all the times on the clock of the first.
std::vector<ClockChange> remove_daylight_saving(std::vector<Time>& times);

/// The median of the steps between neighbours; 0 for a single time.
Duration usual_step(const std::vector<Time>& times);

}  // namespace redline::io
