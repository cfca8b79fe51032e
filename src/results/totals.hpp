#pragma once

#include <array>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "redline/simulation/simulator.hpp"
#include "results/exposure.hpp"
#include "results/parts.hpp"

namespace redline::io {

/// What a run adds up to. docs/results.md explains each.
struct Totals {
  double periods = 0;
  double total_cost = 0;
  double total_penalty = 0;
  double total_security_penalty = 0;
  double demand_mwh = 0;
  double shed_mwh = 0;
  double curtailed_mwh = 0;
  double spill_mwh = 0;
  double security_violation_mwh = 0;
  double mean_lines_normal = 0;
  double mean_lines_lte = 0;
  double mean_lines_ste = 0;
  double scarcity_hours = 0;
  double subproblems = 0;
  double iterations = 0;
  double nodes = 0;
  double unproved_periods = 0;

  double total_start_cost = 0;
  double starts = 0;
  double quick_starts = 0;
  double total_reserve_cost = 0;
  double total_reserve_penalty = 0;
  double reserve_shortage_mwh = 0;
  double charged_mwh = 0;
  double discharged_mwh = 0;
  double final_stored_mwh = 0;
  double losses_mwh = 0;
  double excess_losses_mwh = 0;
  double reactive_shortfall_mvarh = 0;
  double shed_hours = 0;
  double lte_line_hours = 0;
  double ste_line_hours = 0;
  Parts parts;  ///< the totals of any other part are 0, and are not written

  /// What runs are compared by.
  [[nodiscard]] double cost_with_starts() const { return total_cost + total_start_cost; }
};

/// A total of less energy than this is rounding, and is not warned of.
inline constexpr double kNegligibleMwh = 1e-3;

struct TotalField {
  const char* name;
  double Totals::*value;
  bool whole = false;
  Part part = Part::dispatch;
};

/// The totals under their names in summary.json, comparison.csv and sweep.csv.
inline constexpr std::array<TotalField, 32> kTotalFields = {{
    {"periods", &Totals::periods, true},
    {"total_cost", &Totals::total_cost},
    {"total_penalty", &Totals::total_penalty},
    {"total_security_penalty", &Totals::total_security_penalty},
    {"demand_mwh", &Totals::demand_mwh},
    {"shed_mwh", &Totals::shed_mwh},
    {"curtailed_mwh", &Totals::curtailed_mwh},
    {"spill_mwh", &Totals::spill_mwh},
    {"security_violation_mwh", &Totals::security_violation_mwh},
    {"mean_lines_normal", &Totals::mean_lines_normal},
    {"mean_lines_lte", &Totals::mean_lines_lte},
    {"mean_lines_ste", &Totals::mean_lines_ste},
    {"scarcity_hours", &Totals::scarcity_hours},
    {"subproblems", &Totals::subproblems, true},
    {"iterations", &Totals::iterations, true},
    {"nodes", &Totals::nodes, true},
    {"unproved_periods", &Totals::unproved_periods, true},
    {"total_start_cost", &Totals::total_start_cost, false, Part::commitment},
    {"starts", &Totals::starts, true, Part::commitment},
    {"quick_starts", &Totals::quick_starts, true, Part::commitment},
    {"total_reserve_cost", &Totals::total_reserve_cost, false, Part::reserves},
    {"total_reserve_penalty", &Totals::total_reserve_penalty, false, Part::reserves},
    {"reserve_shortage_mwh", &Totals::reserve_shortage_mwh, false, Part::reserves},
    {"charged_mwh", &Totals::charged_mwh, false, Part::storage},
    {"discharged_mwh", &Totals::discharged_mwh, false, Part::storage},
    {"final_stored_mwh", &Totals::final_stored_mwh, false, Part::storage},
    {"losses_mwh", &Totals::losses_mwh, false, Part::ac},
    {"excess_losses_mwh", &Totals::excess_losses_mwh, false, Part::ac},
    {"reactive_shortfall_mvarh", &Totals::reactive_shortfall_mvarh, false, Part::ac},
    {"shed_hours", &Totals::shed_hours, false, Part::uncertainty},
    {"lte_line_hours", &Totals::lte_line_hours, false, Part::uncertainty},
    {"ste_line_hours", &Totals::ste_line_hours, false, Part::uncertainty},
}};

struct LineUse {
  std::string line;
  double lte_hours = 0;
  double ste_hours = 0;
  double peak_loading = 0;  ///< the largest flow over the normal rating
};

inline double hours_in(Duration duration) {
  return std::chrono::duration<double, std::ratio<3600>>(duration).count();
}

inline double sum_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Whether a bus with demand is priced at the shedding price. In AC, where shedding saves reactive power too
/// and so may begin below that price, also whether any load is shed.
bool at_scarcity(std::span<const double> price, std::span<const double> demand, double shed,
                 const DispatchSettings& settings);

/// The running sums behind Totals.
struct Tally {
  Totals sums;  ///< its means are not yet divided by the periods
  std::vector<LineUse> lines;
  Exposure exposure;  ///< of a sampled run

  Tally() = default;
  Tally(const Study& study, Parts parts);

  void add(const PeriodResult& period, bool scarce, double hours);
  [[nodiscard]] Totals totals() const;
  /// The lines that left the normal zone, longest first.
  [[nodiscard]] std::vector<LineUse> emergency_lines() const;
};

}  // namespace redline::io
