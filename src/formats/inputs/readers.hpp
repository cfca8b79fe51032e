// The parts of read_study, one for each kind of file.
#pragma once

#include <filesystem>
#include <vector>

#include "formats/inputs/held_inputs.hpp"
#include "formats/series/series_columns.hpp"
#include "formats/series/timed_table.hpp"
#include "redline/simulation/study.hpp"

namespace redline::io {

/// Adds a file to `study.inputs`, unless it is there.
void list_input(InputFile file, Study& study);
/// Reads a file and lists it in `study.inputs`.
TextFile read_input(const std::filesystem::path& path, Study& study);

std::vector<Series> parse_series(TextFile file, SeriesColumns& columns, StudyClock& clock);
/// The same for a table in memory, which messages call `name`.
std::vector<Series> series_in(const SeriesTable& table, const std::string& name, SeriesColumns& columns,
                              StudyClock& clock);

/// A table with the columns line, lte_limit, ste_limit and cooling.
std::vector<LineTimeLimits> parse_time_limits(TextFile file, const Network& network);

}  // namespace redline::io
