#pragma once

#include <filesystem>

#include "results/run_table.hpp"

namespace redline::io::audit {

/// Works out every cell of risk.csv again from sweep.csv, with plain sums over all the samples where the
/// sweep keeps running ones. Throws Breach.
void check_risk_table(const std::filesystem::path& folder, const StudySummary& sweep, RunTable& runs);

}  // namespace redline::io::audit
