#include "formats/psse/correction_tables.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace redline::io::psse {

/// Up to version 33 a table is one record of real factors. Later they are complex, and come six to a record.
/// A factor of 0 ends either kind.
bool CorrectionTables::read_points(const Record& record, int position, std::vector<Point>& points) {
  constexpr std::size_t kFullRecord = 6;
  const bool is_complex = record.version() >= 34;
  const std::size_t before = points.size();
  for (; position <= record.size(); position += is_complex ? 3 : 2) {
    const Point point{record.number({"T", position}, 0),
                      {record.number({"F", position + 1}, 0), record.number({"Im(F)", 0, position + 2}, 0)}};
    if (point.factor == 0.0) return false;
    if (!points.empty() && point.at < points.back().at)
      record.fail(fmt::format("T falls from {} to {}; put the points in order", points.back().at, point.at));
    points.push_back(point);
  }
  return is_complex && points.size() - before == kFullRecord;
}

void CorrectionTables::read(const Record& first, RecordReader& records) {
  const auto [table, added] = tables_.try_emplace(first.whole({"I", 1}));
  if (!added) first.fail(fmt::format("table {} is given twice; give each its own number", table->first));
  for (bool goes_on = read_points(first, 2, table->second); goes_on;)
    goes_on = read_points(records.continuation(), 1, table->second);
}

std::optional<Complex> CorrectionTables::factor(int table, double ratio, double degrees) const {
  const auto found = tables_.find(table);
  if (found == tables_.end() || found->second.empty()) return std::nullopt;
  const std::vector<Point>& points = found->second;
  // A table does not say which it goes by, but no tap reaches beyond these.
  constexpr double kLeastRatio = 0.5, kGreatestRatio = 1.5;
  const double at = points.front().at < kLeastRatio || points.back().at > kGreatestRatio ? degrees : ratio;
  const auto right = std::ranges::upper_bound(points, at, {}, &Point::at);
  if (right == points.begin()) return right->factor;
  const auto left = right - 1;
  if (right == points.end()) return left->factor;
  return left->factor + (right->factor - left->factor) * ((at - left->at) / (right->at - left->at));
}

}  // namespace redline::io::psse
