// --stop-when. The rule looks only at whole prefixes of the samples, in order and at fixed counts, so where a
// sweep ends does not depend on the order in which its runs were done.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "results/risk/setting_risk.hpp"

namespace redline::io {

class StopRule {
 public:
  /// A few lucky samples have a narrow interval too. So a target needs this many answers,
  static constexpr int kLeastSamples = 100;
  /// and this many of them that are not 0.
  static constexpr int kLeastNonzero = 10;

  /// Throws InputError if a target is a saving that the sweep does not have.
  StopRule(const SampleGrid& grid, std::vector<RiskTarget> targets);

  /// Whether the targets are judged once so many samples are in.
  [[nodiscard]] bool is_checkpoint(int samples) const;
  /// Takes in the first `samples`, or as many of them as it takes to meet the targets.
  void follow(int samples, const RowSource& rows);

  [[nodiscard]] bool met() const { return met_; }
  /// Those that it has taken in.
  [[nodiscard]] int samples() const { return settings_.front().samples(); }
  /// The first target that some setting misses, and by what.
  [[nodiscard]] std::optional<std::string> shortfall() const;

 private:
  SampleGrid grid_;
  std::vector<RiskTarget> targets_;
  std::vector<SettingRisk> settings_;
  bool met_ = false;
};

}  // namespace redline::io
