// P M P' = L D L' for a quasi-definite matrix
//
//   M = [ E   F' ]     E and G positive definite,
//       [ F  -G  ]
//
// which has such a factor in every order, each pivot with the sign of its block (Vanderbei 1995). So the
// order is chosen once, for sparsity alone. CHOLMOD's supernodal code does LL' only and gives up at a pivot
// that rounding has ruined; this one replaces that pivot and goes on.
//
// It is left-looking: each panel collects the updates of earlier panels and is then factored as a dense
// block.
#pragma once

#include <vector>

#include "linalg/cholmod.hpp"
#include "linalg/deadline.hpp"

namespace redline::linalg {

class SupernodalLdl {
 public:
  /// E has `positive` rows. Throws TooLargeError if the factor would not fit. Only the first
  /// factorisation allocates.
  SupernodalLdl(const SparseMatrix& lower, int positive, const Supernodes& supernodes);

  /// `lower` has the pattern that was set up. Returns the last row whose pivot was replaced, or -1.
  int factor(const SparseMatrix& lower, Deadline deadline = {});
  void solve(std::span<double> right_hand_side);

 private:
  /// A column-major block of L. Its first `width` rows are its own columns.
  struct Panel {
    int first_column, width, height, first_row;
    std::int64_t first_value;
  };
  /// The rows from `offset` on of an earlier panel, of which `columns` are columns of the panel updated.
  struct Update {
    int panel, offset, columns;
  };

  std::vector<int> cut_into_panels(const Supernodes& supernodes);
  void list_updates(const std::vector<int>& panel_of);
  void place_entries(const SparseMatrix& lower, const std::vector<int>& panel_of);

  void clear_values(Deadline& deadline);
  void apply(const Update& update, const Panel& target, Deadline& deadline);
  void factor_panel(const Panel& panel);
  double accept_pivot(int column, double pivot);
  void solve_forward();
  void solve_backward();

  int positive_;
  bool factored_ = false;  // and not interrupted
  int replaced_ = -1;
  std::size_t value_count_ = 0;
  std::vector<int> order_, rows_;
  std::vector<Panel> panels_;
  std::vector<Update> updates_;
  std::vector<int> first_update_;          // of each panel
  std::vector<std::int64_t> destination_;  // in values_, of each entry of the matrix
  std::vector<double> values_, pivots_, inverse_pivots_;
  std::vector<double> magnitude_;  // of the terms that were summed into each pivot
  std::vector<int> place_of_row_, places_;
  std::vector<double> x_, gathered_;
};

}  // namespace redline::linalg
