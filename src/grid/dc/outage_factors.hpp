// Line outage distribution factors (LODFs): flows after the loss of one line. To the rest of the grid, losing
// line k looks like a transfer between its ends that is just large enough to be carried by k itself:
//
//   flow_l after = flow_l + factor(l, k) flow_k,      factor(l, k) = transfer(l, k) / (1 - transfer(k, k)),
//
// where transfer(l, k) is the share of a transfer across k's ends that takes line l. A lone tie takes
// all of such a transfer, which leaves 0 / 0. Its factors are the flows of that transfer in the grid without
// it.
#pragma once

#include "grid/dc/shift_factors.hpp"

namespace redline {

class OutageFactors {
 public:
  /// Contingencies that are out of service already are ignored; those that would split an island are skipped.
  OutageFactors(const Network& network, bool use_voltages, const PowerFlow& flow, ShiftFactors& shift_factors,
                std::span<const std::uint8_t> line_on, std::span<const int> contingencies);

  /// In the order of the lines.
  [[nodiscard]] std::span<const int> contingencies() const { return contingencies_; }
  [[nodiscard]] std::span<const int> skipped() const { return skipped_; }
  [[nodiscard]] bool covers(int lost) const { return magnifier_[lost] != 0 || !of_tie_[lost].empty(); }
  double factor(int line, int lost) { return factor_from(shift_factors_.of_line(line), line, lost); }

  /// The same from the line's PTDFs.
  [[nodiscard]] double factor_from(const double* shift, int line, int lost) const {
    if (magnifier_[lost] == 0) return of_tie_[lost].empty() ? 0 : of_tie_[lost][line];
    return (shift[flow_.from(lost)] - shift[flow_.to(lost)]) * magnifier_[lost];
  }
  /// A pack for each line: its factors for up to kLanes contingencies, one to a lane.
  void factors_of(std::span<const int> lost, Vector& factors) const;

 private:
  const PowerFlow& flow_;
  ShiftFactors& shift_factors_;
  std::vector<int> contingencies_, skipped_;
  std::vector<double> magnifier_;            // 1 / (1 - transfer(k, k)); 0 for no contingency or a lone tie
  std::vector<std::vector<double>> of_tie_;  // by lone tie, then by line
};

}  // namespace redline
