// The rules of switching units on and off. The plan is not written, so a run is not held to it.
#pragma once

#include "verify/period_inputs.hpp"
#include "verify/written_run.hpp"

namespace redline::io::audit {

class CommitmentAudit {
 public:
  /// `history` is by unit, or empty if the run's first plan chose it.
  CommitmentAudit(const Study& study, Duration step, std::vector<UnitHistory> history,
                  const WrittenRun& written);

  /// Checks the period's starts and stops, and their cost. In `inputs` it then switches off the units that
  /// are off, and holds those that start to their limit. `before` is the last period's output, by unit.
  void check_period(const std::vector<std::optional<double>>& before, PeriodInputs& inputs);

 private:
  [[nodiscard]] bool is_written_on(std::size_t column, const PeriodInputs& inputs) const;
  void check_first_starts(const PeriodInputs& inputs);
  void check_switch(int unit, bool on, std::optional<double> before, const PeriodInputs& inputs) const;
  void check_quick_starts(int quick_units_started) const;

  const Network& network_;
  Duration step_;
  std::vector<int> units_;  ///< by column of commitment.csv
  std::vector<UnitHistory> history_;
  const WrittenRun& written_;
};

}  // namespace redline::io::audit
