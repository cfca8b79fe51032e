#include "verify/commitment_audit.hpp"

#include <algorithm>

#include "formats/text/time_text.hpp"
#include "verify/breach.hpp"

namespace redline::io::audit {
namespace {

/// A minimum time may be given in rounded hours, as 0.3333 is for 20 minutes.
bool is_short_of(Duration time, double hours) {
  constexpr double kHourRounding = 1e-4;
  return time < UnitHistory::kLongAgo && hours_in(time) + kHourRounding < hours;
}

double price_of_start(const CommitmentRules& rules, Duration time_off) {
  const auto& steps = rules.start_costs;
  if (steps.empty()) return 0;
  std::size_t k = steps.size() - 1;
  while (k > 0 && steps[k].hours_off > hours_in(time_off)) --k;
  return steps[k].cost;
}

}  // namespace

CommitmentAudit::CommitmentAudit(const Study& study, Duration step, std::vector<UnitHistory> history,
                                 const WrittenRun& written)
    : network_(study.network),
      step_(step),
      units_(committable_units(study)),
      history_(std::move(history)),
      written_(written) {}

void CommitmentAudit::check_period(const std::vector<std::optional<double>>& before, PeriodInputs& inputs) {
  const bool knows_history = !history_.empty();
  if (!knows_history) check_first_starts(inputs);
  double cost = 0;
  int starts = 0, quick_units_started = 0;
  for (std::size_t column = 0; column < units_.size(); ++column) {
    const int u = units_[column];
    const CommitmentRules& rules = network_.units[u].commitment;
    const bool on = is_written_on(column, inputs), in_service = inputs.conditions.unit_on[u] != 0;
    UnitHistory& history = history_[u];
    if (in_service) check_switch(u, on, before[u], inputs);
    if (on && !history.on) {
      cost += price_of_start(rules, history.time);
      ++starts;
      quick_units_started += rules.quick_start ? 1 : 0;
      const double limit = std::max(rules.start_limit, inputs.least[u]);
      Subject{"unit", network_.units[u].id}.require_within("its output", written_[Table::generation][u], 0,
                                                           limit, "its start limit");
      inputs.most[u] = std::min(inputs.most[u], limit);
    }
    if (!on && history.on && in_service) cost += rules.stop_cost;
    history.time = on == history.on ? std::min(history.time + step_, UnitHistory::kLongAgo) : step_;
    history.on = on;
    inputs.conditions.unit_on[u] = on ? 1 : 0;
  }
  if (!knows_history) return;
  kPeriodsFile.require_equal("starts", written_.cell("starts"), starts);
  kPeriodsFile.require_equal("start_cost", written_.cell("start_cost"), cost);
  check_quick_starts(quick_units_started);
}

bool CommitmentAudit::is_written_on(std::size_t column, const PeriodInputs& inputs) const {
  const int u = units_[column];
  const Subject subject{"unit", network_.units[u].id};
  const double status = written_[Table::commitment][column];
  if (status != 0 && status != 1)
    subject.breach("its status is written as {}, which is neither 0 nor 1", status);
  if (status == 1 && inputs.conditions.unit_on[u] == 0) subject.breach("it is on while out of service");
  return status == 1;
}

// Each unit has long been as the first plan has it. Only one that is forced on beside the plan starts, and
// the tables do not say which, so the cost must be that of some choice among them.
void CommitmentAudit::check_first_starts(const PeriodInputs& inputs) {
  history_.resize(network_.units.size());
  std::vector<double> costs;
  int quick_units = 0;
  for (std::size_t column = 0; column < units_.size(); ++column) {
    const CommitmentRules& rules = network_.units[units_[column]].commitment;
    const bool on = history_[units_[column]].on = is_written_on(column, inputs);
    if (on && (rules.quick_start || rules.must_run))
      costs.push_back(price_of_start(rules, UnitHistory::kLongAgo));
    quick_units += on && rules.quick_start ? 1 : 0;
  }
  std::sort(costs.begin(), costs.end());
  const double starts = written_.cell("starts"), cost = written_.cell("start_cost");
  const double possible = std::clamp(std::round(starts), 0.0, static_cast<double>(costs.size()));
  kPeriodsFile.require_equal("starts", starts, possible);
  const auto count = static_cast<std::size_t>(possible);
  const std::span<const double> sorted(costs);
  kPeriodsFile.require_equal(
      "start_cost", cost, std::min(std::max(cost, sum_of(sorted.first(count))), sum_of(sorted.last(count))));
  check_quick_starts(std::min(quick_units, static_cast<int>(count)));
}

// For a unit in service: an outage may cut a run short, from any output.
void CommitmentAudit::check_switch(int u, bool on, std::optional<double> before,
                                   const PeriodInputs& inputs) const {
  const Subject subject{"unit", network_.units[u].id};
  const CommitmentRules& rules = network_.units[u].commitment;
  const UnitHistory& history = history_[u];
  const bool is_resting = !history.on && is_short_of(history.time, rules.min_down);
  if (on && is_resting)
    subject.breach("it starts after {} off, within its minimum down time of {} h",
                   format_duration(history.time), rules.min_down);
  if (on) return;
  if (rules.must_run && !is_resting) subject.breach("it must run, but is off");
  if (!history.on) return;
  if (is_short_of(history.time, rules.min_up))
    subject.breach("it stops after {} on, within its minimum up time of {} h", format_duration(history.time),
                   rules.min_up);
  subject.require_within("its output before this stop", before.value_or(0), -kInfinity,
                         std::max(rules.stop_limit, inputs.conditions.minimum[u]), "its stop limit");
}

void CommitmentAudit::check_quick_starts(int quick_units_started) const {
  const double written = written_.cell("quick_starts");
  if (written < 0 || written > quick_units_started)
    kPeriodsFile.breach("quick_starts is written as {}, but {} quick-start units started", written,
                        quick_units_started);
}

}  // namespace redline::io::audit
