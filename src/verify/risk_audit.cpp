#include "verify/risk_audit.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "results/result_folder.hpp"
#include "verify/breach.hpp"

namespace redline::io::audit {
namespace {

using Measures = std::array<double, kMeasureCount>;

Measures measures_in(const Totals& totals) {
  return {totals.cost_with_starts(), totals.shed_mwh, totals.shed_hours, totals.lte_line_hours,
          totals.ste_line_hours};
}

/// The samples of one measure, or of its saving.
struct SampledValues {
  std::vector<double> values;
  int nonzero = 0;

  void add(double value, double negligible) {
    values.push_back(value);
    nonzero += std::abs(value) > negligible ? 1 : 0;
  }
  [[nodiscard]] double count() const { return static_cast<double>(values.size()); }
  [[nodiscard]] double sum_of_powers(double centre, int power) const {
    long double sum = 0;
    for (const double value : values) sum += std::pow(value - centre, power);
    return static_cast<double>(sum);
  }
  [[nodiscard]] double mean() const { return sum_of_powers(0, 1) / count(); }

  /// The end of the interval on that side, -1 or 1, as docs/risk.md defines it.
  [[nodiscard]] double interval_end(int side, double floor) const {
    const auto [least, most] = std::ranges::minmax(values);
    if (count() < 5 || nonzero == 0 || least == most) return side < 0 ? floor : kInfinity;
    const double centre = mean();
    const double own = side < 0 ? centre - least : most - centre;
    const double distance =
        std::max(most - least - own, own + 4 * own * own * own / sum_of_powers(centre, 2));
    const double unseen = std::max(floor, centre + side * distance);

    const double m = count() + 1, middle = centre + (unseen - centre) / m;
    const auto moment = [&](int power) {
      return (sum_of_powers(middle, power) + std::pow(unseen - middle, power)) / m;
    };
    const double deviation = std::sqrt(moment(2) / (m + 1));
    const double k = moment(3) / (3 * (m + 1) * (m + 2) * std::pow(deviation, 3));
    const double z = side * 1.959963984540054;
    const double standard = k == 0 ? z : std::expm1(3 * std::log1p(k * (z - k))) / (3 * k);
    return std::max(floor, middle + deviation * standard);
  }

  /// Rockafellar and Uryasev's form: the value at risk, plus the mean excess over it in the tail.
  double worst_twentieth() {
    const auto edge = values.begin() + std::ssize(values) / 20;
    std::ranges::nth_element(values, edge, std::greater());
    double excess = 0;
    for (const double value : std::span(values.begin(), edge)) excess += value - *edge;
    return *edge + 20 * excess / count();
  }
};

/// What tells a setting's runs from the others', and which setting is its strict twin.
struct SettingRows {
  std::vector<std::string> labels;
  bool is_strict = false;
  std::optional<int> twin;
};

/// The first sample has a run for each.
std::vector<SettingRows> settings_in(const StudySummary& sweep, RunTable& runs) {
  const std::span<const SweepAxis> axes = sweep.axis_values;
  const auto choices_but_model = [axes](int run) {
    std::vector<int> choices = choices_of_run(axes, run);
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      if (axes[axis].sweeps("model")) choices[axis] = 0;
    }
    return choices;
  };
  std::vector<SettingRows> settings;
  std::map<std::vector<int>, int> strict_runs;
  for (int run = 0; run < runs.size() && choices_of_run(axes, run)[0] == 0; ++run) {
    const bool is_strict = settings_of_run(sweep.settings, axes, run).options.dispatch.model == Model::strict;
    settings.push_back({runs.read(run).labels, is_strict});
    if (is_strict) strict_runs.try_emplace(choices_but_model(run), run);
  }
  for (int run = 0; run < std::ssize(settings); ++run) {
    const auto twin = strict_runs.find(choices_but_model(run));
    if (twin != strict_runs.end() && !settings[run].is_strict) settings[run].twin = twin->second;
  }
  return settings;
}

/// A row of risk.csv.
struct RiskRow {
  const ResultTable& table;
  std::string place;

  void require(const std::string& column, std::optional<double> expected) const {
    const Subject subject{place};
    const bool is_empty = table.text(table.column(column)).empty();
    if (is_empty == expected.has_value())
      subject.breach("{} is {}", column, is_empty ? "empty" : "given, but no sample has an answer for it");
    if (expected) subject.require_equal(column, table.number(table.column(column)), *expected, 2 * kRounding);
  }

  void require_estimate(const std::array<const char*, 3>& columns, const SampledValues& samples,
                        double floor) const {
    const bool any = !samples.values.empty();
    require(columns[0], any ? std::optional(samples.mean()) : std::nullopt);
    require(columns[1], any ? std::optional(samples.interval_end(-1, floor)) : std::nullopt);
    require(columns[2], any ? std::optional(samples.interval_end(1, floor)) : std::nullopt);
  }
};

void check_measure(const RiskRow& row, RunTable& runs, const std::vector<SettingRows>& settings, int index,
                   Measure measure) {
  const SettingRows& setting = settings[index];
  const int count = static_cast<int>(settings.size());
  SampledValues values, savings;
  for (int first = 0; first < runs.size(); first += count) {
    const RunRow own = runs.read(first + index);
    if (own.status != RunStatus::ok) continue;
    const double value = measures_in(own.totals)[static_cast<int>(measure)];
    values.add(value, kNegligibleMwh);
    if (!setting.twin) continue;
    if (const RunRow twin = runs.read(first + *setting.twin); twin.status == RunStatus::ok) {
      const double baseline = measures_in(twin.totals)[static_cast<int>(measure)];
      savings.add(baseline - value, kNegligibleMwh + 1e-7 * std::abs(baseline));
    }
  }
  const int samples = runs.size() / count;
  row.require("samples", samples);
  row.require("failed", samples - values.count());
  row.require("nonzero", values.nonzero);
  row.require("pairs", savings.count());
  if (setting.is_strict && measure >= Measure::lte_line_hours && values.count() > 0 && values.mean() == 0) {
    for (const char* column : {"mean", "low", "high"}) row.require(column, 0);
  } else {
    row.require_estimate({"mean", "low", "high"}, values, measure == Measure::cost ? -kInfinity : 0);
  }
  row.require_estimate({"saving", "saving_low", "saving_high"}, savings, -kInfinity);
  row.require("worst_5_percent", values.count() > 0 ? std::optional(values.worst_twentieth()) : std::nullopt);
}

}  // namespace

void check_risk_table(const std::filesystem::path& folder, const StudySummary& sweep, RunTable& runs) {
  const std::vector<SettingRows> settings = settings_in(sweep, runs);
  const Subject file{kRiskTable};
  ResultTable table(folder / kRiskTable);
  for (int index = 0; index < std::ssize(settings); ++index) {
    for (int measure = 0; measure < kMeasureCount; ++measure) {
      const std::string place = fmt::format("{} of setting {}", kMeasureNames[measure], index);
      bool fits = table.next_row() && table.text(table.column("measure")) == kMeasureNames[measure] &&
                  table.index(table.column("setting")) == index;
      for (std::size_t axis = 1; fits && axis < sweep.axes.size(); ++axis)
        fits = table.text(table.column(column_of_axis(sweep.axes[axis]))) == settings[index].labels[axis];
      if (!fits) file.breach("the row for {} is not in its place", place);
      check_measure({table, fmt::format("{}, {}", kRiskTable, place)}, runs, settings, index,
                    static_cast<Measure>(measure));
    }
  }
  if (table.next_row()) file.breach("it has more rows than the sweep has settings");
}

}  // namespace redline::io::audit
