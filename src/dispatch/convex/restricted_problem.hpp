// A working set in the solver's standard form. The columns are the working offers and then the pieces of
// each row's cost; row i says that its activity equals the sum of its pieces.
#pragma once

#include "dispatch/convex/network_system.hpp"
#include "dispatch/convex/shift_factor_form.hpp"
#include "solver/active_set.hpp"
#include "solver/dense_system.hpp"

namespace redline::dispatch {

enum class BackEnd { fastest, sparse_damped, dense };

class RestrictedProblem {
 public:
  RestrictedProblem(Window& window, ShiftFactorForm& network)
      : window_(window), network_(network), sparse_(window) {}

  /// About the window's present dispatch, which fixes the offers outside the set. point() gets the set's
  /// last solution.
  void build(const WorkingSet& set, BackEnd back_end);

  [[nodiscard]] const solver::StandardForm& form() const { return form_; }
  solver::SeparableSystem& system() {
    return is_sparse_ ? static_cast<solver::SeparableSystem&>(sparse_) : dense_;
  }
  /// Whether the set gets the sparse back end, for which more rows and offers cost little.
  [[nodiscard]] bool would_be_sparse(const WorkingSet& set) const { return sparse_.suits(set); }
  solver::ActiveSet& point() { return point_; }
  /// The same problem for the general solver, with names.
  solver::Problem as_problem(const WorkingSet& set);

  /// The rest read point().
  [[nodiscard]] bool breaks_hard_limit(int row) const;
  [[nodiscard]] bool breaks_hard_limits() const;
  /// Gives the set's rows their duals, clipped to the slopes that their costs can have.
  void store_duals(WorkingSet& set) const;
  /// Gives the set and the window the solution.
  void store_solution(WorkingSet& set) const;
  [[nodiscard]] double row_cost(int row) const;
  /// The rows' part of the Lagrangian dual function: the sum of min (cost(v) + dual (v - activity)).
  [[nodiscard]] double dual_value_of_rows(const WorkingSet& set) const;

 private:
  void add_offers(const WorkingSet& set);
  void add_pieces(const Row& row, int index, const RowCost& cost);
  void set_right_hand_side(const WorkingSet& set);

  Window& window_;
  ShiftFactorForm& network_;
  solver::StandardForm form_;
  Vector curvature_, offers_only_;
  solver::ActiveSet point_;
  solver::DenseSystem dense_;
  NetworkSystem sparse_;
  bool is_sparse_ = false;

  int offers_ = 0, columns_ = 0;
  std::vector<int> piece_row_, first_piece_;  // the latter by row, as a column, and one more
  std::vector<std::uint8_t> is_elastic_;      // by piece
  Vector constant_, quiet_low_, quiet_high_;  // by row
};

}  // namespace redline::dispatch
