// One self-contained HTML page for a run, a comparison, a sweep or a solver trace.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "redline/grid/series.hpp"

namespace redline::report {

/// What the figures of a run or a comparison must show. A page has no room for all of a large result.
struct Focus {
  std::vector<std::string> lines, buses;  ///< the first of each is shown when the page opens
  std::optional<Time> start;
  std::optional<int> periods;

  [[nodiscard]] bool empty() const { return lines.empty() && buses.empty() && !start && !periods; }
};

/// The page for a result folder or a trace file. Throws InputError if it is neither, or is damaged.
std::string render_page(const std::filesystem::path& source, const Focus& focus = {});

/// Writes that page and returns its path: `page`, or else report.html in a folder and NAME.html beside a
/// trace. It replaces an earlier report, and throws InputError rather than replace anything else.
std::filesystem::path write_report(const std::filesystem::path& source, const Focus& focus = {},
                                   const std::optional<std::filesystem::path>& page = std::nullopt);

}  // namespace redline::report
