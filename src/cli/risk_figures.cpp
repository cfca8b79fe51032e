#include "cli/risk_figures.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cli/figures.hpp"
#include "formats/text/text.hpp"

namespace redline::cli {
namespace {

constexpr std::array<const char*, io::kMeasureCount> kMeasureTitles = {
    "Cost $", "Shed MWh", "Hours with shedding", "Line-hours in LTE", "Line-hours in STE"};

/// A mean and its interval, with the decimals that show the interval's width to two digits.
std::array<std::string, 2> estimate_words(const io::Estimate& estimate, const io::Moments& samples) {
  const double margin = estimate.margin();
  if (margin == 0) return {"0", ""};
  if (samples.nonzero == 0) return {"0", "none seen"};
  if (std::isinf(margin)) return {grouped(estimate.mean, 2), "cannot tell"};
  const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(margin))), 0, 6);
  return {grouped(estimate.mean, decimals),
          grouped(estimate.low, decimals) + " to " + grouped(estimate.high, decimals)};
}

void add_setting_lines(std::vector<std::vector<std::string>>& lines, const io::SettingRisk& risk,
                       const std::string& name) {
  std::string heading = name.empty() ? "All runs" : name;
  if (risk.failed() > 0) heading += fmt::format(" ({} failed)", grouped(risk.failed()));
  lines.push_back({heading});
  for (const io::Measure measure : io::kMeasures) {
    const std::optional<io::Estimate> mean = risk.mean(measure), saving = risk.saving(measure);
    if (!mean || mean->margin() == 0) continue;
    const auto [value, interval] = estimate_words(*mean, risk.values(measure));
    lines.push_back({fmt::format("  {}", kMeasureTitles[static_cast<int>(measure)]), value, interval});
    // Strict uses no zone, so that saving would only repeat the mean.
    if (!saving || measure >= io::Measure::lte_line_hours) continue;
    std::ranges::copy(estimate_words(*saving, risk.savings(measure)), std::back_inserter(lines.back()));
  }
}

void print_stop(const io::StudySummary& summary, int samples, int planned) {
  if (!summary.target_met) return;
  std::vector<std::string> targets(summary.settings.stop_when.size());
  std::ranges::transform(summary.settings.stop_when, targets.begin(), io::format_risk_target);
  fmt::print("The target {} was {} after {} of {}.\n", io::joined(targets, " and "),
             *summary.target_met ? "met" : "not met", grouped(samples), counted(planned, "sample"));
}

}  // namespace

void print_risk(const io::SweepOutcome& outcome, const io::SampleGrid& grid) {
  const int samples = outcome.summary.runs / grid.settings();
  std::vector<std::vector<std::string>> lines = {
      {"Over " + counted(samples, "sample"), "Mean", "95% interval"}};
  if (grid.has_twins()) lines[0].insert(lines[0].end(), {"Saving over strict", "95% interval"});
  for (const io::SettingRisk& risk : outcome.risks)
    add_setting_lines(lines, risk, grid.name_of(risk.labels()));
  print_columns(lines);
  if (const int more = grid.settings() - static_cast<int>(outcome.risks.size()); more > 0)
    fmt::print("  and {}, which {} lists\n", counted(more, "more setting"), io::kRiskTable);
  print_cost_note(outcome.parts);
  fmt::print("\n");
  print_stop(outcome.summary, samples, grid.samples());
}

}  // namespace redline::cli
