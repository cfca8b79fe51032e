// Calls on units that the plan left off, when a period sheds load or is short of reserve.
//
// The prices of the short dispatch tell about what each unit would save, which ranks the candidates and rules
// out most. The best is then tried: the period is dispatched again with it, and it stays if the saving pays
// for it.
#pragma once

#include <functional>

#include "simulation/unit_schedule.hpp"

namespace redline {

class QuickStarts {
 public:
  /// Dispatches the window with these units called, into the Dispatch. Returns the first period's objective.
  using Redispatch = std::function<double(std::span<const int> called)>;

  /// `network` must outlive it.
  QuickStarts(const Network& network, Duration step, double shed_cost);

  /// `dispatch` has no unit called and this `objective`. It is left with those that pay.
  void relieve(const UnitSchedule& schedule, const SimulationState& state, const Conditions& now,
               const Dispatch& dispatch, double objective, const Redispatch& redispatch);

 private:
  /// A saving of s $/h pays for the call if  s hours > cost.
  struct Call {
    double hours = 0;
    double cost = 0;
  };
  [[nodiscard]] Call call_of(int unit, const UnitHistory& history, const Conditions& now) const;
  [[nodiscard]] double most_saving(int unit, double maximum, const Conditions& now,
                                   const Dispatch& dispatch) const;
  [[nodiscard]] int best_candidate(const UnitSchedule& schedule, const SimulationState& state,
                                   const Conditions& now, const Dispatch& dispatch) const;

  const Network& network_;
  double period_hours_, shed_cost_;
  std::vector<std::vector<int>> up_reserves_;  // by unit: those that list it
  std::vector<int> called_, refused_;
};

}  // namespace redline
