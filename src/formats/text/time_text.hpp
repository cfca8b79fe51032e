// Times and durations as people write them. The InputError that these throw gives the cause; the caller
// adds the place.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "redline/grid/series.hpp"

namespace redline::io {

/// One time, such as 2020-07-15 or 2020-07-15T14:30. Refuses an ambiguous date and a UTC offset.
Time parse_time(std::string_view text);

/// Such as 15m, 4h, 1h30m, 1.5h, 90s, 2d, "15 min", 1:30 or 0.
Duration parse_duration(std::string_view text);

/// Such as 15m or 1h30m; `parse_duration` reads it back.
std::string format_duration(Duration duration);

/// A time as written. 01/02/2020 has two readings, and only its whole column can choose.
struct TimeStamp {
  std::optional<Time> month_first, day_first;  ///< equal where the order is plain; never both empty
  std::optional<Duration> offset;              ///< ahead of UTC
  bool end_of_day = false;                     ///< written as 24:00
};

TimeStamp parse_time_stamp(std::string_view text);

/// Midnight at the start of that day, if the day exists.
std::optional<Time> midnight_of(int year, int month, int day);

}  // namespace redline::io
