#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/series/series_columns.hpp"
#include "options/settings.hpp"
#include "redline/simulation/simulator.hpp"
#include "study/runs/run.hpp"

namespace redline::python {

/// A result that outlives its step, and so has no `conditions`.
struct SteppedPeriod : PeriodResult {
  std::vector<std::uint8_t> unit_on;     ///< in service and, under commitment, switched on
  std::vector<std::string> forced_ids;   ///< of `forced_outages`
  std::vector<std::string> binding_ids;  ///< of the element of each of `dispatch.binding`
};

/// A Simulator whose next inputs are always filled in, so that arrays may look into them at any time.
class Stepper {
 public:
  /// `renewables` names units to treat as renewable besides those of the study. `poll` is called during
  /// long searches, and may throw.
  Stepper(const io::LoadedStudy& loaded, const io::StudySettings& settings,
          const std::vector<std::string>& renewables, const std::function<void()>& poll);

  [[nodiscard]] const Simulator& simulator() const { return simulator_; }
  /// What a user should be told at the start.
  [[nodiscard]] std::vector<std::string> notes() const;

  /// The next period's inputs. They are filled in anew after every step.
  Conditions& inputs();
  /// The element that a series column such as "load:bus:7" is about.
  int index_of(std::string_view column) { return columns_.resolve(column).element; }
  /// As the Simulator's, but ids are matched as in a series file.
  void take_out(const std::string& id) { simulator_.take_out(exact_id(id)); }
  void put_back(const std::string& id) { simulator_.put_back(exact_id(id)); }

  /// A step that throws changes nothing but the warm start.
  SteppedPeriod step();
  void restore(const SimulationState& state, int period);
  /// Back to the start, with nothing held out.
  void reset();

 private:
  const std::string& exact_id(const std::string& id);
  void refill_inputs();
  void check_availability(const Conditions& next) const;
  void check_store_values(const Conditions& next) const;

  Simulator simulator_;
  io::SeriesColumns columns_;
  std::vector<bool> renewable_;
  std::shared_ptr<const io::matpower::DormantFaults> dormant_;
  SimulationState initial_;
  std::vector<std::string> advice_;
  Conditions scheduled_;
  bool edited_ = false;  ///< inputs() has been called; until then nothing is copied
  bool filled_ = false;  ///< it has been called for the next period
};

}  // namespace redline::python
