// Finds the cases of ContingencyFactors that overload a line, as ContingencyScreen does for the loss of one
// line.
//
// Each source has a cap that its quantity stays under, and a line lists the cases whose sources, at their
// caps, could together move it by more than its floor.
#pragma once

#include "grid/dc/contingency_factors.hpp"
#include "grid/dc/contingency_screen.hpp"

namespace redline {

class CaseScreen {
 public:
  /// `lost` is the case, and `factor` is not used.
  using Overload = ContingencyScreen::Overload;

  /// `factors` must outlive it, and have all its cases.
  CaseScreen(const Network& network, ContingencyFactors& factors);

  /// The lines that no bound shows to be safe. The quantities are those of every source, case after case, and
  /// must last until the next call.
  std::span<const int> lines_at_risk(const Vector& flows, std::span<const double> quantities,
                                     const Vector& limits);
  /// The cases that take the line beyond `limit`, and all that change the line itself, whose limit may be
  /// another.
  std::span<const Overload> overloads_of(int line, const Vector& flows, double limit);

 private:
  struct Threat {
    int c;
    int first_factor;
  };
  void raise_caps(int c);
  [[nodiscard]] double move_of(int c, const double* factors) const;
  [[nodiscard]] bool changes(int line, int c) const {
    return std::ranges::binary_search(changed_by_[line], c);
  }

  const Network& network_;
  ContingencyFactors& factors_;
  std::vector<int> first_source_;  // by case, and one more
  std::span<const double> quantities_;
  std::vector<double> cap_;  // by source
  // By line.
  Vector floor_, largest_move_;
  std::vector<std::vector<Threat>> threats_;  // in the order of the cases
  std::vector<std::vector<int>> changed_by_;  // likewise
  std::vector<double> listed_factors_;

  std::vector<Vector> by_source_;
  std::vector<int> at_risk_;
  std::vector<Overload> overloads_;
};

}  // namespace redline
