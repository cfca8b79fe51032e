// Finds the pairs of a line and a contingency that overload it, without looking at most pairs.
//
// Losing line k moves line l's flow by LODF(l, k) flow_k, and LODFs fade with distance. Each contingency has
// a *cap* that its flow stays under, and each line a *floor*, which is a small share of its rating. A line
// lists the few contingencies with |LODF| cap above its floor. No other can overload it while it has that
// floor to spare, and none at all can while it has the largest |LODF| cap to spare. A flow that passes its
// cap gets a higher one.
#pragma once

#include "grid/dc/outage_factors.hpp"

namespace redline {

/// None bears on what is found.
struct ScreenTuning {
  /// A lower floor makes the lists longer. A line with less than it to spare has all its pairs looked at.
  double floor_share = 0.08;
  /// A cap is this multiple of the flow, plus this share of the limit. Higher ones make the lists longer, and
  /// lower ones have to be raised more often, which takes a network solve.
  double cap_over_flow = 1.5;
  double cap_limit_share = 0.2;
};
inline constexpr ScreenTuning kScreen;

class ContingencyScreen {
 public:
  struct Overload {
    int lost;
    double factor;  ///< the LODF
    double after;   ///< the line's flow without `lost`
  };

  /// The last two must outlive it.
  ContingencyScreen(const Network& network, const OutageFactors& outages, ShiftFactors& shift_factors);

  /// The lines that no bound shows to be safe. Like the next, it is valid until it is called again.
  std::span<const int> lines_at_risk(const Vector& flows, const Vector& limits);
  /// For the flows that were last given. The answer does not depend on any before them.
  std::span<const Overload> overloads_of(int line, const Vector& flows, double limit);
  /// Overloads beyond this, if it is given as the limit, are quick to find.
  [[nodiscard]] double quick_limit(int line, double flow) const { return std::abs(flow) + floor_[line]; }

 private:
  struct Threat {
    int lost;
    double factor;
  };
  void list(int line, Threat threat);
  void raise_caps(std::span<const int> lost, const Vector& flows);

  const OutageFactors& outages_;
  ShiftFactors& shift_factors_;
  // By line.
  Vector cap_;  // infinite if it is no contingency
  Vector floor_, largest_move_;
  std::vector<std::vector<Threat>> threats_;  // in the order of the lines

  Vector factors_;
  std::vector<int> over_cap_, at_risk_;
  std::vector<Overload> overloads_;
};

}  // namespace redline
