// The DC power flow, with a variable for every angle and flow:
//
//   flow = susceptance (angle_from - angle_to - shift),      flows out - flows in = injection.
//
// N-1 security adds the flows after each loss, through the LODFs or their generalisation in dc_security.hpp.
#pragma once

#include <memory>

#include "model/formulations/dc_security.hpp"
#include "model/formulations/formulation.hpp"

namespace redline::model {

class DcAngles final : public Formulation {
 public:
  /// `network` must outlive it.
  DcAngles(const Network& network, bool use_voltages, ContingencyList contingencies)
      : Formulation(std::move(contingencies)), network_(network), use_voltages_(use_voltages) {}

  /// Derives every topology from the case's own. That costs one factorisation more, and saves all the others.
  void expect_line_outages();

  void load(std::span<const Conditions* const> periods) override;
  [[nodiscard]] Topology topology(int stage) const override;
  WrittenNetwork write(const Window& window, int stage, std::span<const double> flow_limits,
                       ProblemBuilder& builder) const override;

  /// For an engine that solves the angles away. Its factors are computed as they are asked for.
  [[nodiscard]] DcNetwork& network(int stage) const { return *by_stage_[stage]; }
  /// Null if LODFs deal with every contingency.
  [[nodiscard]] DcSecurity* security(int stage) const {
    return security_.empty() ? nullptr : &security_[stage];
  }

 private:
  DcNetwork& network_for(const Conditions& conditions);
  void load_security(std::span<const Conditions* const> periods);

  const Network& network_;
  bool use_voltages_;
  std::optional<PowerFlow> intact_;
  std::vector<std::unique_ptr<DcNetwork>> known_;  // the most recently used first
  std::vector<DcNetwork*> by_stage_;
  std::vector<std::unique_ptr<CaseSet>> case_sets_;  // those that the window uses
  mutable std::vector<DcSecurity> security_;         // by stage
  std::int64_t made_ = 0;
};

}  // namespace redline::model
