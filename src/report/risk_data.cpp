#include "report/risk_data.hpp"

#include <limits>
#include <set>

#include "results/result_folder.hpp"
#include "results/risk/setting_risk.hpp"

namespace redline::report {
namespace {

constexpr int kMostSettingsShown = 24;
constexpr std::size_t kMostRowsOfSetting = 20;
/// A curve has so many points in even steps, and as many in each tail.
constexpr int kCurveSteps = 50;
constexpr int kRiskDecimals = 6;

/// The places of a curve's points among `count` sorted samples. They crowd at the ends, where the rare are.
std::set<int> curve_ranks(int count) {
  std::set<int> ranks;
  for (int step = 0; count > 0 && step <= kCurveSteps; ++step) {
    const double along = static_cast<double>(step) / kCurveSteps;
    const int from_end = static_cast<int>(std::lround(std::pow(count, along))) - 1;
    ranks.insert({static_cast<int>(std::lround(along * (count - 1))), from_end, count - 1 - from_end});
  }
  return ranks;
}

/// The figures of one measure, or of its saving, under one setting.
class Curves {
 public:
  Curves(io::Measure measure, bool of_saving) : measure_(measure), of_saving_(of_saving) {}

  void add(const io::SampleRuns& runs, const io::SettingRisk& risk, int samples) {
    values_.reserve(samples);
    values_.push_back(static_cast<float>(value_in(runs)));
    if (!io::is_round_count(risk.samples()) && risk.samples() < samples) return;
    if (const auto estimate = of_saving_ ? risk.saving(measure_) : risk.mean(measure_)) {
      convergence_.push_back({risk.samples(), rounded(estimate->mean, kRiskDecimals),
                              rounded(estimate->low, kRiskDecimals), rounded(estimate->high, kRiskDecimals)});
    }
  }

  /// `runs_of` gives a sample again, with the digits that a float lacks.
  [[nodiscard]] Json json(const std::function<io::SampleRuns(int sample)>& runs_of) const {
    std::vector<int> order;
    for (int sample = 0; sample < std::ssize(values_); ++sample) {
      if (!std::isnan(values_[sample])) order.push_back(sample);
    }
    std::ranges::stable_sort(order, std::greater(), [this](int sample) { return values_[sample]; });
    Json points = Json::array();
    for (const int rank : curve_ranks(static_cast<int>(order.size()))) {
      const io::SampleRuns runs = runs_of(order[rank]);
      points.push_back({rank + 1, rounded(value_in(runs), kRiskDecimals), runs.own.run, runs.own.labels[0]});
    }
    return {{"count", order.size()}, {"ranked", points}, {"convergence", convergence_}};
  }

  [[nodiscard]] std::string key() const {
    return std::string(io::kMeasureNames[static_cast<int>(measure_)]) + (of_saving_ ? "_saving" : "");
  }

 private:
  /// NaN where there is no answer.
  [[nodiscard]] double value_in(const io::SampleRuns& runs) const {
    if (runs.own.status != io::RunStatus::ok) return std::numeric_limits<double>::quiet_NaN();
    const double value = io::measure_of(measure_, runs.own.totals);
    if (!of_saving_) return value;
    return runs.strict ? io::measure_of(measure_, *runs.strict) - value
                       : std::numeric_limits<double>::quiet_NaN();
  }

  io::Measure measure_;
  bool of_saving_;
  std::vector<float> values_;  ///< by sample
  Json convergence_ = Json::array();
};

Json setting_json(const io::SampleGrid& grid, int setting, int samples, const io::RowSource& rows) {
  io::SettingRisk risk(grid, setting);
  std::vector<Curves> all_curves;
  for (const io::Measure measure : io::kMeasures) {
    all_curves.emplace_back(measure, false);
    // Strict uses no zone, so those savings would only mirror the values.
    if (risk.is_paired() && measure < io::Measure::lte_line_hours) all_curves.emplace_back(measure, true);
  }
  while (risk.samples() < samples) {
    const io::SampleRuns runs = risk.add_next(rows);
    for (Curves& curves : all_curves) curves.add(runs, risk, samples);
  }
  Json json = {{"labels", risk.labels()}, {"paired", risk.is_paired()}};
  for (const Curves& curves : all_curves)
    json["curves"][curves.key()] = curves.json([&](int sample) { return risk.runs_of(sample, rows); });
  return json;
}

/// Gives each setting that is shown its first rows of a table, as objects without the axes' columns.
void add_table_rows(Json& settings, const char* key, const std::filesystem::path& path, std::size_t axes) {
  const std::set<std::string> text_columns = {"measure", "line", "element", "sample", "time", "out"};
  for (Json& setting : settings) setting[key] = Json::array();
  for (io::ResultTable table(path); table.next_row();) {
    const std::size_t setting = table.index(table.column("setting"));
    if (setting >= settings.size()) break;
    Json& rows = settings[setting][key];
    if (rows.size() == kMostRowsOfSetting) continue;
    Json& row = rows.emplace_back();
    for (int column = static_cast<int>(axes); column < std::ssize(table.columns()); ++column) {
      const std::string& name = table.columns()[column];
      if (text_columns.contains(name))
        row[name] = table.text(column);
      else
        row[name] = table.text(column).empty() ? Json() : Json(table.number(column));
    }
  }
}

}  // namespace

Json risk_json(const std::filesystem::path& folder, const io::StudySummary& sweep, SweepRows& rows) {
  const io::SampleGrid grid(sweep.settings, sweep.axis_values);
  const int samples = sweep.runs / grid.settings();
  Json settings = Json::array();
  for (int setting = 0; setting < std::min(grid.settings(), kMostSettingsShown); ++setting)
    settings.push_back(setting_json(grid, setting, samples, [&rows](int run) { return rows.read(run); }));
  for (const auto& [key, file] : {std::pair{"measures", io::kRiskTable},
                                  {"lines", io::kRiskLinesTable},
                                  {"outages", io::kRiskOutagesTable},
                                  {"worst", io::kRiskSamplesTable}})
    add_table_rows(settings, key, folder / file, sweep.axes.size());
  return {{"samples", samples},
          {"planned", grid.samples()},
          {"axes", sweep.axes},
          {"setting_count", grid.settings()},
          {"settings", std::move(settings)},
          {"targets", io::find_option("stop-when").print(sweep.settings)},
          {"target_met", sweep.target_met.value_or(false)}};
}

}  // namespace redline::report
