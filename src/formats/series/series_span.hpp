#pragma once

#include <optional>

#include "redline/grid/series.hpp"

namespace redline::io {

/// The time in which a study's series will be looked at. A reader may leave out the values outside it.
struct SeriesSpan {
  std::optional<Time> start;       ///< left out: where the series begin
  std::optional<Duration> length;  ///< left out: all of the series, whatever the start
};

}  // namespace redline::io
