// The data of a sweep's page. Its figures on all runs are worked out here, since the page may hold a sample.
#include <map>
#include <random>
#include <set>

#include "report/json_parts.hpp"
#include "report/page_data.hpp"

namespace redline::report {
namespace {

using Rows = std::vector<const io::RunRow*>;

constexpr std::size_t kMostPoints = 10'000;
constexpr std::size_t kBytesForPoints = 6'000'000;
constexpr std::size_t kMostOnFrontier = 1000;
constexpr std::size_t kMostValuesOfAxis = 1000;
constexpr std::size_t kDearestListed = 10;
constexpr std::size_t kMostFailuresListed = 50;

double cost_of(const io::RunRow* row) { return row->totals.cost_with_starts(); }
double emergency_of(const io::RunRow* row) { return row->totals.mean_lines_lte + row->totals.mean_lines_ste; }

void shorten_file_labels(io::StudySummary& sweep) {
  for (std::size_t axis = 0; axis < sweep.axes.size(); ++axis) {
    if (io::find_option(sweep.axes[axis]).kind != io::ValueKind::file) continue;
    std::set<std::string> paths, names;
    for (const io::RunRow& row : sweep.rows) paths.insert(row.labels[axis]);
    for (const std::string& path : paths) names.insert(without_folder(path));
    if (names.size() < paths.size()) continue;  // the folders tell them apart
    for (io::RunRow& row : sweep.rows) row.labels[axis] = without_folder(row.labels[axis]);
  }
}

Json point_json(const io::RunRow* row) {
  const io::Totals& totals = row->totals;
  return {{"run", row->run},
          {"labels", row->labels},
          {"cost", rounded(totals.cost_with_starts(), 2)},
          {"shed", rounded(totals.shed_mwh, 2)},
          {"lte", rounded(totals.mean_lines_lte, 4)},
          {"ste", rounded(totals.mean_lines_ste, 4)}};
}

/// The runs that no other beats on both cost and lines in emergency, from the fewest lines to the least cost.
Rows frontier_of(Rows rows) {
  std::ranges::stable_sort(rows, {},
                           [](const io::RunRow* row) { return std::pair(emergency_of(row), cost_of(row)); });
  Rows frontier;
  for (const io::RunRow* row : rows) {
    if (frontier.empty() || rounded(cost_of(row), 2) < rounded(cost_of(frontier.back()), 2))
      frontier.push_back(row);
  }
  return frontier;
}

Rows dearest_of(Rows rows) {
  std::ranges::stable_sort(rows, std::greater(), cost_of);
  rows.resize(std::min(rows.size(), kDearestListed));
  return rows;
}

/// All rows, or a sample that is the same every time. Every nth row would follow the axes' own rhythm.
Json points_json(const Rows& rows, std::size_t most) {
  Rows sample;
  std::sample(rows.begin(), rows.end(), std::back_inserter(sample), most, std::mt19937());
  Json points = Json::array();
  for (const io::RunRow* row : sample) points.push_back(point_json(row));
  return dump(points).size() <= kBytesForPoints ? points : points_json(rows, sample.size() / 2);
}

/// Each value of the axis, in the study's order, with the range and mean of its runs' costs.
Json axis_json(const std::string& name, std::size_t axis, const Rows& rows) {
  std::map<std::string, Rows> by_value;
  std::vector<std::string> order;
  for (const io::RunRow* row : rows) {
    Rows& alike = by_value[row->labels[axis]];
    if (alike.empty()) order.push_back(row->labels[axis]);
    alike.push_back(row);
  }
  Json json = {{"name", name}, {"count", order.size()}};
  if (order.size() > kMostValuesOfAxis) return json;
  for (const std::string& value : order) {
    const Rows& alike = by_value[value];
    const auto [least, most] = std::ranges::minmax(alike, {}, cost_of);
    double sum = 0;
    for (const io::RunRow* row : alike) sum += cost_of(row);
    json["values"].push_back({{"label", value},
                              {"least", rounded(cost_of(least), 2)},
                              {"mean", rounded(sum / static_cast<double>(alike.size()), 2)},
                              {"most", rounded(cost_of(most), 2)}});
  }
  return json;
}

void add_outcomes(Json& data, const Rows& solved) {
  const auto count_above = [&solved](double io::Totals::*total, double floor) {
    return std::ranges::count_if(solved, [=](const io::RunRow* row) { return row->totals.*total > floor; });
  };
  data["shedding"] = count_above(&io::Totals::shed_mwh, io::kNegligibleMwh);
  data["spilling"] = count_above(&io::Totals::spill_mwh, io::kNegligibleMwh);
  data["insecure"] = count_above(&io::Totals::security_violation_mwh, io::kNegligibleMwh);
  data["unproved"] = count_above(&io::Totals::unproved_periods, 0);
  data["cheapest"] = point_json(std::ranges::min(solved, {}, cost_of));
  data["dearest"] = points_json(dearest_of(solved), kDearestListed);
  data["calmest"] = point_json(std::ranges::min(solved, {}, emergency_of));
  data["busiest"] = point_json(std::ranges::max(solved, {}, emergency_of));
  data["points"] = points_json(solved, kMostPoints);
  data["frontier"] = points_json(frontier_of(solved), kMostOnFrontier);
}

}  // namespace

std::string sweep_data(const std::filesystem::path& folder) {
  io::StudySummary sweep = io::read_study_summary(folder);
  shorten_file_labels(sweep);
  Rows solved;
  Json failures = Json::array();
  double seconds = 0;
  for (const io::RunRow& row : sweep.rows) {
    seconds += row.seconds;
    if (row.status == io::RunStatus::ok)
      solved.push_back(&row);
    else if (failures.size() < kMostFailuresListed)
      failures.push_back({{"run", row.run},
                          {"labels", row.labels},
                          {"status", io::kStatusNames[static_cast<int>(row.status)]},
                          {"error", row.error}});
  }
  Json data = {{"kind", "sweep"},
               {"version", io::version()},
               {"settings", settings_json(sweep.settings, io::StudyTask::sweep, sweep.axes)},
               {"count", sweep.rows.size()},
               {"solved", solved.size()},
               {"seconds", seconds},
               {"failures", failures},
               {"axes", Json::array()}};
  for (std::size_t axis = 0; axis < sweep.axes.size(); ++axis)
    data["axes"].push_back(axis_json(sweep.axes[axis], axis, solved));
  if (!solved.empty()) add_outcomes(data, solved);
  return dump(data);
}

}  // namespace redline::report
