#include "report/sweep_rows.hpp"

#include <set>

#include "report/json_parts.hpp"

namespace redline::report {

SweepRows::SweepRows(const std::filesystem::path& folder, const io::StudySummary& sweep)
    : table_(folder, sweep) {
  for (std::size_t axis = 0; axis < sweep.axes.size(); ++axis) {
    if (io::find_option(sweep.axes[axis]).kind != io::ValueKind::file) continue;
    std::set<std::string> paths, names;
    for (int run = 0; run < size(); ++run) paths.insert(table_.read(run).labels[axis]);
    for (const std::string& path : paths) names.insert(without_folder(path));
    if (names.size() == paths.size()) shortened_axes_.push_back(axis);
  }
}

io::RunRow SweepRows::read(int run) {
  io::RunRow row = table_.read(run);
  for (const std::size_t axis : shortened_axes_) row.labels[axis] = without_folder(row.labels[axis]);
  return row;
}

}  // namespace redline::report
