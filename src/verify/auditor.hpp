#pragma once

#include <memory>

#include "results/summary.hpp"
#include "verify/commitment_audit.hpp"
#include "verify/line_clocks.hpp"
#include "verify/loop_model.hpp"
#include "verify/period_inputs.hpp"
#include "verify/relaxation_audit.hpp"
#include "verify/reserve_audit.hpp"
#include "verify/security_audit.hpp"
#include "verify/store_audit.hpp"
#include "verify/written_run.hpp"

namespace redline::io::audit {

/// Holds each written period, in order, against the model. Throws Breach at the first fault.
class Auditor {
 public:
  /// `single_lines_only` is that of the RunSummary.
  Auditor(const Study& study, Options options, SimulationState initial, const WrittenRun& written,
          bool single_lines_only);

  /// Checks the period that `written` has just read.
  void check_period(Time time);
  void check_summary(const RunSummary& summary) const;
  void check_line_uses(std::string_view file, const std::vector<LineUse>& uses) const;

  // Of the period that was checked last. A unit that commitment has off is off in these inputs.
  [[nodiscard]] const PeriodInputs& inputs() const { return inputs_; }
  [[nodiscard]] bool is_live(int bus) const { return live_[bus]; }
  [[nodiscard]] bool is_link_on(int link) const { return link_on_[link]; }
  [[nodiscard]] const std::vector<StoreReading>& store_readings() const { return stores_.readings(); }

 private:
  // In physics_checks.cpp.
  void check_units();
  void check_stores();
  void check_links();
  void check_shed_and_spill() const;
  void check_balance() const;
  void check_flows();
  void check_interfaces() const;
  void check_constraints();

  // In auditor.cpp.
  void check_copied_inputs() const;
  [[nodiscard]] int open_zone(int line) const;
  /// What the zones limit: a flow, or in AC a loading.
  [[nodiscard]] double carried_by(int line) const {
    return written_[relaxation_ ? Table::loadings : Table::flows][line];
  }
  void check_zones_and_clocks();
  void check_costs() const;
  void check_prices() const;
  void add_to_totals();
  void add_optional_parts_to_totals();

  const Study& study_;
  const Network& network_;
  Options options_;
  Sample sample_;
  const WrittenRun& written_;
  SimulationState state_;
  LineClocks clocks_;
  std::optional<CommitmentAudit> commitment_;
  StoreAudit stores_;
  SecurityAudit security_;
  std::optional<ReserveAudit> reserves_;
  std::optional<RelaxationAudit> relaxation_;
  std::unique_ptr<LoopModel> loops_;
  Totals totals_;
  std::vector<LineUse> uses_;

  // Of the current period.
  PeriodInputs inputs_;
  std::vector<double> forced_;        ///< by bus: output and imports that cannot be turned down
  std::vector<double> drawn_;         ///< by bus: what units and links cannot stop drawing
  std::vector<double> most_output_;   ///< by bus
  std::vector<bool> live_, starved_;  ///< by bus
  std::vector<bool> link_on_;         ///< in service, and live at both ends
  std::vector<double> angles_;
};

}  // namespace redline::io::audit
