// The DC power flow of one topology:  B angle = injection,  flow = b (angle_from - angle_to - shift).
//
// Each island's reference bus has angle 0 and takes up whatever the island's injections fail to balance.
// Buses joined by ties (zero reactance) share one angle; what they must exchange spreads over the ties as
// if all had one tiny reactance.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "grid/islands.hpp"
#include "linalg/laplacian_factor.hpp"
#include "linalg/vector.hpp"
#include "redline/grid/network.hpp"

namespace redline {

using linalg::Vector;

/// A term in a weighted sum of flows or of angles.
struct Weight {
  int element = 0;
  double value = 0;
};

class PowerFlow {
 public:
  /// Throws InputError if the reactances cancel so that no flow is defined. If these lines are those of
  /// `intact` less some whose loss splits nothing, its factor is updated and no new one is computed.
  PowerFlow(const Network& network, std::span<const std::uint8_t> line_on, bool use_voltages,
            const PowerFlow* intact = nullptr);

  /// `angle` holds the injections on entry. `flow` is resized; lines out of service get 0.
  void solve(Vector& angle, Vector& flow) const;

  /// The derivative, by the injection at each bus, of a weighted sum of flows and angles.
  void sensitivity(std::span<const Weight> flows, std::span<const Weight> angles, Vector& by_bus) const;

  /// Both of those, in one pass through the factor.
  void solve_with_sensitivity(Vector& angle, Vector& flow, std::span<const Weight> flows,
                              std::span<const Weight> angles, Vector& by_bus) const;

  /// The flows when the given MW go from one end of a line to the other, for up to kLanes lines. `flows` gets
  /// a pack for each line of the grid, whose lane k is for across[k].
  void transfer(std::span<const Weight> across, Vector& flows) const;
  /// Of each such transfer, only the flow on the line itself.
  void own_shares(std::span<const Weight> across, Vector& shares) const;

  [[nodiscard]] int buses() const { return static_cast<int>(leader_.size()); }
  [[nodiscard]] int lines() const { return static_cast<int>(from_.size()); }
  [[nodiscard]] const Islands& islands() const { return islands_; }
  [[nodiscard]] int from(int line) const { return from_[line]; }
  [[nodiscard]] int to(int line) const { return to_[line]; }
  /// MW per radian; 0 for a tie and for a line out of service.
  [[nodiscard]] double susceptance(int line) const { return susceptance_[line]; }
  /// By line, the flows at which it meets its angle-difference limits.
  [[nodiscard]] const Vector& least_flow() const { return least_flow_; }
  [[nodiscard]] const Vector& most_flow() const { return most_flow_; }
  [[nodiscard]] bool has_ties() const { return !ties_.empty(); }
  [[nodiscard]] const linalg::LaplacianFactor& factor() const { return factor_; }

 private:
  void merge_tied_buses(const Network& network);
  bool update_factor_of(const PowerFlow& intact);
  void factor_laplacians();
  void solve_merged(Vector& by_bus) const;
  void flows_from_angles(const Vector& angle, Vector& flow) const;
  void weigh_buses(std::span<const Weight> flows, std::span<const Weight> angles, Vector& by_bus) const;
  std::span<const linalg::Edge> ends_of(std::span<const Weight> across) const;
  void transfer_with_ties(std::span<const Weight> across, Vector& flows) const;
  void add_tie_flows(Vector& flow) const;
  void weigh_ties(std::span<const Weight> flows, Vector& by_bus) const;

  Islands islands_;
  std::vector<int> from_, to_;
  Vector susceptance_, shift_flow_, least_flow_, most_flow_;
  std::vector<Weight> shift_injections_;
  linalg::LaplacianFactor factor_;

  std::vector<int> ties_;
  std::vector<bool> is_tie_;
  std::vector<int> leader_;  // the bus that stands for all those tied to it
  linalg::LaplacianFactor tie_factor_;
  mutable Vector tie_work_, lanes_work_, zeros_;
  mutable std::array<linalg::Edge, linalg::kLanes> ends_;
};

}  // namespace redline
