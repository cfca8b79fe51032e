// The data of a sweep's page. Its figures on all runs are worked out here, since the page may hold a sample.
#include <map>
#include <random>

#include "report/json_parts.hpp"
#include "report/page_data.hpp"
#include "report/risk_data.hpp"
#include "report/sweep_rows.hpp"
#include "results/risk/sample_grid.hpp"

namespace redline::report {
namespace {

constexpr std::size_t kMostPoints = 10'000;
constexpr std::size_t kBytesForPoints = 6'000'000;
constexpr std::size_t kMostOnFrontier = 1000;
constexpr std::size_t kMostValuesOfAxis = 1000;
constexpr std::size_t kDearestListed = 10;
constexpr std::size_t kMostFailuresListed = 50;

/// What runs are ranked by. The rest of a row is read again if the page shows it.
struct RunPoint {
  int run = 0;
  double cost = 0;
  double emergency = 0;  ///< lines, on average
};
using RunPoints = std::vector<RunPoint>;

Json point_json(SweepRows& rows, const RunPoint& point) {
  const io::RunRow row = rows.read(point.run);
  const io::Totals& totals = row.totals;
  return {{"run", row.run},
          {"labels", row.labels},
          {"cost", rounded(totals.cost_with_starts(), 2)},
          {"shed", rounded(totals.shed_mwh, 2)},
          {"lte", rounded(totals.mean_lines_lte, 4)},
          {"ste", rounded(totals.mean_lines_ste, 4)}};
}

/// The runs that no other beats on both cost and lines in emergency, from the fewest lines to the least cost.
RunPoints frontier_of(RunPoints points) {
  std::ranges::sort(points, {},
                    [](const RunPoint& point) { return std::tuple(point.emergency, point.cost, point.run); });
  RunPoints frontier;
  for (const RunPoint& point : points) {
    if (frontier.empty() || rounded(point.cost, 2) < rounded(frontier.back().cost, 2))
      frontier.push_back(point);
  }
  return frontier;
}

RunPoints dearest_of(const RunPoints& points) {
  RunPoints dearest(std::min(points.size(), kDearestListed));
  const auto dearness = [](const RunPoint& point) { return std::pair(point.cost, -point.run); };
  std::ranges::partial_sort_copy(points, dearest, std::greater(), dearness, dearness);
  return dearest;
}

/// All points, or a sample that is the same every time. Every nth run would follow the axes' own rhythm.
Json points_json(SweepRows& rows, const RunPoints& points, std::size_t most) {
  RunPoints sample;
  std::sample(points.begin(), points.end(), std::back_inserter(sample), most, std::mt19937());
  Json list = Json::array();
  for (const RunPoint& point : sample) list.push_back(point_json(rows, point));
  return dump(list).size() <= kBytesForPoints ? list : points_json(rows, points, sample.size() / 2);
}

/// Each value of an axis, in the study's order, with the range and mean of its runs' costs.
class AxisCosts {
 public:
  void add(const std::string& label, double cost) {
    auto known = places_.find(label);
    if (known == places_.end()) {
      if (values_.size() == kMostValuesOfAxis) return others_.push_back(std::hash<std::string>()(label));
      known = places_.emplace(label, values_.size()).first;
      values_.push_back({label});
    }
    Value& value = values_[known->second];
    value.least = std::min(value.least, cost);
    value.most = std::max(value.most, cost);
    value.sum += cost;
    value.runs += 1;
  }

  Json json(const std::string& name) {
    std::ranges::sort(others_);
    const std::size_t others = std::unique(others_.begin(), others_.end()) - others_.begin();
    Json json = {{"name", name}, {"count", values_.size() + others}};
    if (others > 0) return json;
    for (const auto& [label, least, most, sum, runs] : values_) {
      json["values"].push_back({{"label", label},
                                {"least", rounded(least, 2)},
                                {"mean", rounded(sum / runs, 2)},
                                {"most", rounded(most, 2)}});
    }
    return json;
  }

 private:
  struct Value {
    std::string label;
    double least = kInfinity, most = -kInfinity, sum = 0, runs = 0;
  };

  std::vector<Value> values_;
  std::map<std::string, std::size_t> places_;
  std::vector<std::size_t> others_;  ///< hashes of the labels that are too many to draw, and are only counted
};

/// What every sweep's page says: how many runs failed, and how many had each other trouble.
Json census_of(SweepRows& rows) {
  Json failures = Json::array();
  int solved = 0, shedding = 0, spilling = 0, insecure = 0, unproved = 0;
  double seconds = 0;
  for (int run = 0; run < rows.size(); ++run) {
    const io::RunRow row = rows.read(run);
    seconds += row.seconds;
    solved += row.status == io::RunStatus::ok ? 1 : 0;
    shedding += row.totals.shed_mwh > io::kNegligibleMwh ? 1 : 0;
    spilling += row.totals.spill_mwh > io::kNegligibleMwh ? 1 : 0;
    insecure += row.totals.security_violation_mwh > io::kNegligibleMwh ? 1 : 0;
    unproved += row.totals.unproved_periods > 0 ? 1 : 0;
    if (row.status == io::RunStatus::ok || failures.size() == kMostFailuresListed) continue;
    failures.push_back({{"run", row.run},
                        {"labels", row.labels},
                        {"status", io::kStatusNames[static_cast<int>(row.status)]},
                        {"error", row.error}});
  }
  return {{"count", rows.size()}, {"solved", solved},     {"seconds", seconds},   {"failures", failures},
          {"shedding", shedding}, {"spilling", spilling}, {"insecure", insecure}, {"unproved", unproved}};
}

void add_outcomes(Json& data, const io::StudySummary& sweep, SweepRows& rows) {
  RunPoints solved;
  solved.reserve(rows.size());
  std::vector<AxisCosts> axes(sweep.axes.size());
  for (int run = 0; run < rows.size(); ++run) {
    const io::RunRow row = rows.read(run);
    if (row.status != io::RunStatus::ok) continue;
    solved.push_back(
        {run, row.totals.cost_with_starts(), row.totals.mean_lines_lte + row.totals.mean_lines_ste});
    for (std::size_t axis = 0; axis < axes.size(); ++axis)
      axes[axis].add(row.labels[axis], solved.back().cost);
  }
  data["axes"] = Json::array();
  for (std::size_t axis = 0; axis < axes.size(); ++axis)
    data["axes"].push_back(axes[axis].json(sweep.axes[axis]));
  if (solved.empty()) return;
  data["cheapest"] = point_json(rows, std::ranges::min(solved, {}, &RunPoint::cost));
  data["dearest"] = points_json(rows, dearest_of(solved), kDearestListed);
  data["calmest"] = point_json(rows, std::ranges::min(solved, {}, &RunPoint::emergency));
  data["busiest"] = point_json(rows, std::ranges::max(solved, {}, &RunPoint::emergency));
  data["points"] = points_json(rows, solved, kMostPoints);
  data["frontier"] = points_json(rows, frontier_of(std::move(solved)), kMostOnFrontier);
}

}  // namespace

std::string sweep_data(const std::filesystem::path& folder) {
  const io::StudySummary sweep = io::read_study_heading(folder);
  SweepRows rows(folder, sweep);
  const bool is_risk = io::is_over_samples(sweep.axis_values);
  Json data = census_of(rows);
  data["kind"] = is_risk ? "risk" : "sweep";
  data["version"] = io::version();
  data["settings"] = settings_json(sweep.settings, io::StudyTask::sweep, sweep.axes);
  if (is_risk)
    data["risk"] = risk_json(folder, sweep, rows);
  else
    add_outcomes(data, sweep, rows);
  return dump(data);
}

}  // namespace redline::report
