// Follows the day-ahead plan in real time, one unit at a time.
//
// The plan is a wish. Outages, quick starts and ramps can put a unit out of step with it, and the unit's own
// rules then come first: it keeps its minimum times, and stops only once it is down to its stop limit.
#pragma once

#include <span>

#include "model/scenario_tree.hpp"
#include "redline/dispatch/result.hpp"
#include "redline/simulation/state.hpp"

namespace redline {

inline double in_hours(Duration time) {
  return std::chrono::duration<double, std::ratio<3600>>(time).count();
}

/// The plan's hour that holds `time`; its last, past the end.
const CommitmentPlan::Hour& hour_at(const CommitmentPlan& plan, Time time);

class UnitSchedule {
 public:
  /// `network` must outlive it.
  UnitSchedule(const Network& network, Duration step, int futures = 1)
      : network_(network), step_(step), futures_(futures) {}

  /// Takes a window's conditions as they are with every unit in service on, and remembers them.
  void begin(Time now, std::span<Conditions> window);
  [[nodiscard]] const model::ScenarioTree& tree() const { return tree_; }
  /// Switches units off, and lowers the maximum of those that have just started or are about to stop. The
  /// units in `called` run in the first period even if the plan does not want them.
  void apply(const SimulationState& state, std::span<const int> called);
  /// Whether a unit that apply() has left off could run in the first period after all.
  [[nodiscard]] bool can_be_called(const SimulationState& state, int unit) const;
  /// The most that it could then give.
  [[nodiscard]] double first_maximum(const SimulationState& state, int unit) const;
  /// Charges for the first period's starts and stops, and moves the history on past it.
  void advance(SimulationState& state, Dispatch& dispatch) const;

 private:
  struct InService {
    std::vector<std::uint8_t> on;
    std::vector<double> maximum;
  };
  void apply_to(int unit, int future, const SimulationState& state, bool is_called);
  [[nodiscard]] bool is_wanted(int unit, const CommitmentPlan& plan, Time time) const;
  [[nodiscard]] bool must_stay_on(int unit, const CommitmentPlan& plan, Time time, Duration time_on) const;
  [[nodiscard]] double ceiling_before_stop(int unit, const CommitmentPlan& plan, int stage,
                                           Duration time_on) const;
  void advance(UnitHistory& history, bool on) const;

  const Network& network_;
  Duration step_;
  int futures_;
  model::ScenarioTree tree_;
  Time now_{};
  std::span<Conditions> window_;
  std::vector<InService> in_service_;  // by stage
};

}  // namespace redline
