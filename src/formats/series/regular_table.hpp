// The quick way through a series file as RTS-GMLC writes them: a header, and then rows of Year, Month, Day,
// Period and unsigned numbers, with every period of several days in order. Every row is checked, but only
// the days that are asked for are kept.
//
// It reports nothing. At the first thing that is wrong, or merely unusual, it gives up and leaves the file
// to TimedTable, so that the two cannot differ in what they accept or say.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "formats/series/series_span.hpp"
#include "formats/series/timed_table.hpp"
#include "formats/text/line_blocks.hpp"

namespace redline::io {

struct TableExcerpt {
  TimedTable::Contents contents;
  /// By wanted column: the highest value in the whole file if none passes 1, and else one that does.
  std::vector<double> peaks;
};

/// Picks the wanted columns from a table that has only its header.
using ColumnChoice = std::function<std::vector<int>(const TimedTable&)>;

/// The whole days that overlap `span`, as TimedTable::read would give them; or nothing.
std::optional<TableExcerpt> read_regular_table(LineBlocks& file, const ColumnChoice& choose,
                                               const SeriesSpan& span, std::optional<Duration> period_length);

}  // namespace redline::io
