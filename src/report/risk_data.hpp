#pragma once

#include <filesystem>

#include "report/json_parts.hpp"
#include "report/sweep_rows.hpp"

namespace redline::report {

/// What the page of a sweep over `sample` has beyond any sweep's. Its size does not grow with the samples.
Json risk_json(const std::filesystem::path& folder, const io::StudySummary& sweep, SweepRows& rows);

}  // namespace redline::report
