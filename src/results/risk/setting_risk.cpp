#include "results/risk/setting_risk.hpp"

#include <cmath>

#include "formats/text/cell_text.hpp"

namespace redline::io {
namespace {

/// Two models that find the same dispatch differ by the solver's tolerance, which is a share of the total.
constexpr double kNegligibleShare = 1e-7;

}  // namespace

double measure_of(Measure measure, const Totals& totals) {
  switch (measure) {
    case Measure::cost:
      return as_written(totals.total_cost) + as_written(totals.total_start_cost);
    case Measure::shed_mwh:
      return as_written(totals.shed_mwh);
    case Measure::shed_hours:
      return as_written(totals.shed_hours);
    case Measure::lte_line_hours:
      return as_written(totals.lte_line_hours);
    case Measure::ste_line_hours:
      break;
  }
  return as_written(totals.ste_line_hours);
}

bool is_round_count(int samples) {
  constexpr std::array<int, 10> kSteps = {100, 125, 160, 200, 250, 320, 400, 500, 640, 800};
  for (std::int64_t scale = 1; 10 * scale <= samples; scale *= 10) {
    if (std::ranges::any_of(kSteps, [&](int step) { return step * scale / 10 == samples; })) return true;
  }
  return false;
}

SettingRisk::SettingRisk(const SampleGrid& grid, int setting)
    : setting_(setting),
      settings_(grid.settings()),
      twin_(grid.strict_twin(setting)),
      strict_(grid.is_strict(setting)) {}

SampleRuns SettingRisk::runs_of(int sample, const RowSource& rows) const {
  const int first_run = sample * settings_;
  SampleRuns runs{rows(first_run + setting_), std::nullopt};
  if (twin_ && runs.own.status == RunStatus::ok) {
    if (const RunRow twin = rows(first_run + *twin_); twin.status == RunStatus::ok) runs.strict = twin.totals;
  }
  return runs;
}

SampleRuns SettingRisk::add_next(const RowSource& rows) {
  SampleRuns runs = runs_of(samples_++, rows);
  if (samples_ == 1) labels_.assign(runs.own.labels.begin() + 1, runs.own.labels.end());
  if (runs.own.status != RunStatus::ok) return runs;
  for (const Measure measure : kMeasures) {
    const double value = measure_of(measure, runs.own.totals);
    values_[static_cast<int>(measure)].add(value, kNegligibleMwh);
    if (!runs.strict) continue;
    const double baseline = measure_of(measure, *runs.strict);
    savings_[static_cast<int>(measure)].add(baseline - value,
                                            kNegligibleMwh + kNegligibleShare * std::abs(baseline));
  }
  return runs;
}

std::optional<Estimate> SettingRisk::mean(Measure measure) const {
  const Moments& samples = values(measure);
  if (samples.count == 0) return std::nullopt;
  // That strict uses no zone is its rule, and not the luck of the draw.
  const bool is_zone = measure == Measure::lte_line_hours || measure == Measure::ste_line_hours;
  if (strict_ && is_zone && samples.most == 0) return Estimate();
  // Bids make a cost negative.
  return measure == Measure::cost ? estimate_mean(samples) : estimate_mean(samples, 0);
}

std::optional<Estimate> SettingRisk::saving(Measure measure) const {
  return pairs() > 0 ? std::optional(estimate_mean(savings(measure))) : std::nullopt;
}

}  // namespace redline::io
