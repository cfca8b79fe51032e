// Which lines and buses a page keeps, when it has no room for all.
#pragma once

#include <string>
#include <vector>

#include "report/history.hpp"
#include "results/result_reader.hpp"

namespace redline::report {

/// The grid of a run. Without its tables there are no buses, a line's ends are -1, and only a line that left
/// the normal zone has a peak.
io::StoredGrid grid_of(const StoredRun& run);

/// Positions of all lines: those `wanted`, then by time in emergency and by peak loading over the runs'
/// grids. Throws InputError if one that is wanted does not exist.
std::vector<int> rank_lines(const std::vector<io::StoredGrid>& grids, const std::vector<std::string>& wanted);

/// Ids of all buses with prices: those `wanted`, then by mean demand times mean price.
std::vector<std::string> rank_buses(const StoredRun& run, const Bins& bins,
                                    const std::vector<std::string>& wanted);

/// The dearest first.
std::vector<std::string> rank_reserves(const StoredRun& run, const Bins& bins);

}  // namespace redline::report
