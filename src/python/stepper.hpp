#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "formats/series/series_columns.hpp"
#include "options/settings.hpp"
#include "redline/simulation/simulator.hpp"

namespace redline::python {

/// A Simulator whose next inputs stay at one address for its whole life, so that arrays may look into them.
class Stepper {
 public:
  /// `renewables` names units to treat as renewable besides those of the study. `poll` is called during
  /// long searches, and may throw.
  Stepper(const std::shared_ptr<const Study>& study, const io::StudySettings& settings,
          const std::vector<std::string>& renewables, const std::function<void()>& poll);

  [[nodiscard]] const Simulator& simulator() const { return simulator_; }
  /// What a user should be told at the start.
  [[nodiscard]] std::vector<std::string> notes() const;

  /// The next period's inputs. They are filled in anew after every step.
  Conditions& inputs();
  /// The element that a series column such as "load:bus:7" is about.
  int index_of(std::string_view column) { return columns_.resolve(column).element; }
  /// Holds a unit, line or link out of service, or hands it back to the study's schedule.
  void hold_out(const std::string& id, bool out);

  /// A step that throws changes nothing but the warm start.
  PeriodResult step();
  void restore(const SimulationState& state, int period);
  /// Back to the start, with nothing held out.
  void reset();

 private:
  void fill_inputs();
  void refill_inputs();
  void check_availability() const;

  Simulator simulator_;
  io::SeriesColumns columns_;
  std::vector<bool> renewable_;
  SimulationState initial_;
  std::vector<std::string> advice_;
  std::set<io::SeriesTarget> held_out_;
  Conditions scheduled_, inputs_;
  bool edited_ = false;  ///< inputs() has been called; until then nothing is copied
  bool filled_ = false;
};

}  // namespace redline::python
