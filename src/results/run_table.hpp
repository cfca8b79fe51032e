// comparison.csv and sweep.csv: a row for each run.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "results/summary.hpp"

namespace redline::io {

struct Saving {
  double dollars = 0;
  double percent = 0;
};

/// How far a row's cost, with its start costs, lies below the strict model's in a comparison; none unless
/// both runs succeeded.
std::optional<Saving> saving_over_strict(const StudySummary& comparison, const RunRow& row);

std::string format_run_table(const StudySummary& summary);
std::vector<RunRow> read_run_table(const std::filesystem::path& path, std::size_t axes);

}  // namespace redline::io
