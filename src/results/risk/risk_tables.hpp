// risk.csv and the three tables that say where the risk comes from. docs/risk.md explains their columns.
#pragma once

#include <filesystem>
#include <functional>

#include "results/risk/setting_risk.hpp"

namespace redline::io {

/// Writes them one setting at a time, from the first summary.runs rows, and shows each setting to `visit`.
void write_risk_tables(const std::filesystem::path& folder, const StudySummary& summary,
                       const RowSource& rows, const std::function<void(const SettingRisk&)>& visit);

}  // namespace redline::io
