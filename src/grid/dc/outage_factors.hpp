// Line outage distribution factors (LODFs): flows after the loss of one line. To the rest of the grid, losing
// line k looks like a transfer between its ends that is just large enough to be carried by k itself:
//
//   flow_l after = flow_l + factor(l, k) flow_k,      factor(l, k) = transfer(l, k) / (1 - transfer(k, k)),
//
// where transfer(l, k) is the share of a transfer across k's ends that takes line l. A lone tie takes
// all of such a transfer, which leaves 0 / 0. Its factors are the flows of that transfer in the grid without
// it.
#pragma once

#include <cmath>

#include "grid/dc/shift_factors.hpp"

namespace redline {

class OutageFactors {
 public:
  /// A contingency, and how much of its flow moves to the line in question.
  struct Effect {
    int lost = 0;
    double factor = 0;
  };

  /// Contingencies that are out of service already are ignored; those that would split an island are skipped.
  OutageFactors(const Network& network, bool use_voltages, const PowerFlow& flow, ShiftFactors& shift_factors,
                std::span<const std::uint8_t> line_on, std::span<const int> contingencies);

  [[nodiscard]] std::span<const int> contingencies() const { return contingencies_; }
  [[nodiscard]] std::span<const int> skipped() const { return skipped_; }
  [[nodiscard]] bool covers(int lost) const { return magnifier_[lost] != 0 || !of_tie_[lost].empty(); }
  double factor(int line, int lost) { return factor_from(shift_factors_.of_line(line), line, lost); }

  /// Calls visit(effect) for every contingency that might move the line's flow by more than `headroom`,
  /// given that no flow exceeds `largest_flow`.
  template <class Visit>
  void for_each_threat(int line, double headroom, double largest_flow, Visit visit) {
    const std::span<const Effect> strongest = strongest_effects(line);
    const auto harmless = [&](const Effect& effect) {
      return std::abs(effect.factor) * largest_flow <= headroom;
    };
    if (headroom >= 0 && (strongest.size() < kKeptEffects || harmless(strongest.back()))) {
      for (const Effect& effect : strongest) {
        if (harmless(effect)) break;
        visit(effect);
      }
      return;
    }
    const double* shift = shift_factors_.of_line(line);
    for (const int lost : contingencies_) {
      if (lost != line) visit(Effect{lost, factor_from(shift, line, lost)});
    }
  }

 private:
  // Factors fade with distance, so a line's few strongest bound all the others.
  static constexpr std::size_t kKeptEffects = 96;

  [[nodiscard]] double factor_from(const double* shift, int line, int lost) const {
    if (magnifier_[lost] == 0) return of_tie_[lost].empty() ? 0 : of_tie_[lost][line];
    return (shift[flow_.from(lost)] - shift[flow_.to(lost)]) * magnifier_[lost];
  }
  std::span<const Effect> strongest_effects(int line) {
    if (!ranked_[line]) rank_effects(line);
    return strongest_[line];
  }
  void rank_effects(int line);
  const double* uncached_shift_factors(int line);

  const PowerFlow& flow_;
  ShiftFactors& shift_factors_;
  std::vector<int> contingencies_, skipped_;
  std::vector<double> magnifier_;            // 1 / (1 - transfer(k, k)); 0 for no contingency or a lone tie
  std::vector<std::vector<double>> of_tie_;  // by lone tie, then by line
  std::vector<std::vector<Effect>> strongest_;  // by falling |factor|
  std::vector<bool> ranked_;
  std::vector<Effect> all_effects_;
  Vector shift_;
};

}  // namespace redline
