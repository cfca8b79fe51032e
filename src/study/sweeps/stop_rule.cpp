#include "study/sweeps/stop_rule.hpp"

#include <fmt/core.h>

#include <cmath>

#include "redline/error.hpp"

namespace redline::io {
namespace {

std::optional<std::string> why_missed(const RiskTarget& target, const SettingRisk& risk) {
  if (target.of_saving && !risk.is_paired()) return std::nullopt;
  const Moments& samples = target.of_saving ? risk.savings(target.measure) : risk.values(target.measure);
  const auto estimate = target.of_saving ? risk.saving(target.measure) : risk.mean(target.measure);
  if (!estimate || samples.count < StopRule::kLeastSamples)
    return fmt::format("it needs {} samples with an answer, and has {}", StopRule::kLeastSamples,
                       samples.count);
  const double margin = estimate->margin();
  if (margin == 0) return std::nullopt;  // known by the model's own rule
  if (samples.nonzero < StopRule::kLeastNonzero)
    return fmt::format("it needs {} samples that are not 0, and has {}", StopRule::kLeastNonzero,
                       samples.nonzero);
  if (std::isinf(margin)) return "every sample is the same, which says nothing of how far off another may be";
  const double reached = target.in_percent ? 100 * margin / std::abs(estimate->mean) : margin;
  if (reached <= target.margin) return std::nullopt;
  return fmt::format("the interval reaches {:.4g}{} from the mean", reached, target.in_percent ? "%" : "");
}

}  // namespace

StopRule::StopRule(const SampleGrid& grid, std::vector<RiskTarget> targets)
    : grid_(grid), targets_(std::move(targets)) {
  for (const RiskTarget& target : targets_) {
    if (!target.of_saving || grid.has_twins()) continue;
    throw InputError(
        fmt::format("--stop-when {}: a saving needs a sweep over `model` with strict and another",
                    format_risk_target(target)));
  }
  settings_.reserve(grid.settings());
  for (int setting = 0; setting < grid.settings(); ++setting) settings_.emplace_back(grid, setting);
}

bool StopRule::is_checkpoint(int samples) const {
  return samples >= kLeastSamples && (is_round_count(samples) || samples == grid_.samples());
}

void StopRule::follow(int samples, const RowSource& rows) {
  while (!met_ && this->samples() < samples) {
    for (SettingRisk& setting : settings_) setting.add_next(rows);
    met_ = is_checkpoint(this->samples()) && !shortfall();
  }
}

std::optional<std::string> StopRule::shortfall() const {
  for (const RiskTarget& target : targets_) {
    for (const SettingRisk& setting : settings_) {
      const std::optional<std::string> why = why_missed(target, setting);
      if (!why) continue;
      const std::string name = grid_.name_of(setting.labels());
      return fmt::format("--stop-when {} is not met{}: {}", format_risk_target(target),
                         name.empty() ? "" : " for " + name, *why);
    }
  }
  return std::nullopt;
}

}  // namespace redline::io
