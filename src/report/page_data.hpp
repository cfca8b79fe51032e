// A page is a fixed template around one JSON object, from which the scripts in page/ write and draw
// everything.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "report/report.hpp"

namespace redline::report {

std::string_view page_template();

// Each returns that object as text.
std::string run_data(const std::filesystem::path& folder, const Focus& focus);  ///< a comparison's too
std::string sweep_data(const std::filesystem::path& folder);
std::string trace_data(const std::filesystem::path& file);

}  // namespace redline::report
