// The estimates for one setting of a sweep over `sample`, as its samples come in.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "options/risk_target.hpp"
#include "results/risk/interval.hpp"
#include "results/risk/sample_grid.hpp"
#include "results/run_table.hpp"

namespace redline::io {

inline constexpr std::array<Measure, kMeasureCount> kMeasures = {
    Measure::cost, Measure::shed_mwh, Measure::shed_hours, Measure::lte_line_hours, Measure::ste_line_hours};

/// From the totals as sweep.csv rounds them, so that the table of runs gives the very same estimates.
double measure_of(Measure measure, const Totals& totals);

/// The sample counts at which estimates are judged and drawn: 10, 12, 16, 20, 25, 32, 40, 50, 64, 80, 100,
/// 125 and so on, ten to a decade.
bool is_round_count(int samples);

/// One sample under one setting.
struct SampleRuns {
  RunRow own;
  std::optional<Totals> strict;  ///< if the setting has a strict twin, and both runs have an answer
};

class SettingRisk {
 public:
  SettingRisk(const SampleGrid& grid, int setting);

  [[nodiscard]] SampleRuns runs_of(int sample, const RowSource& rows) const;
  /// Takes in the next sample, and returns its runs.
  SampleRuns add_next(const RowSource& rows);

  /// Its values on the axes other than `sample`, once a sample is in.
  [[nodiscard]] const std::vector<std::string>& labels() const { return labels_; }
  [[nodiscard]] int samples() const { return samples_; }
  [[nodiscard]] int answered() const { return values_[0].count; }
  [[nodiscard]] int failed() const { return samples_ - answered(); }
  [[nodiscard]] bool is_paired() const { return twin_.has_value(); }
  [[nodiscard]] int pairs() const { return savings_[0].count; }

  [[nodiscard]] const Moments& values(Measure measure) const { return values_[static_cast<int>(measure)]; }
  /// Strict's values less this setting's, sample by sample.
  [[nodiscard]] const Moments& savings(Measure measure) const { return savings_[static_cast<int>(measure)]; }
  /// None without an answer.
  [[nodiscard]] std::optional<Estimate> mean(Measure measure) const;
  /// None without a pair.
  [[nodiscard]] std::optional<Estimate> saving(Measure measure) const;

 private:
  int setting_;
  int settings_;
  std::optional<int> twin_;
  bool strict_;
  int samples_ = 0;
  std::vector<std::string> labels_;
  std::array<Moments, kMeasureCount> values_, savings_;
};

}  // namespace redline::io
