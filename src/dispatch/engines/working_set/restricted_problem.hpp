// A working set in the solver's standard form. The columns are the working offers and then the pieces of
// each row's cost; row i says that its activity equals the sum of its pieces. Costs and duals
// are multiplied by their stage's share_in_span().
#pragma once

#include "dispatch/engines/working_set/network_system.hpp"
#include "dispatch/engines/working_set/ptdf_matrix.hpp"
#include "solver/boxed/active_set.hpp"
#include "solver/kkt/arrow_system.hpp"
#include "solver/kkt/dense_system.hpp"

namespace redline::dispatch {

enum class BackEnd { fastest, sparse_damped, dense };

class RestrictedProblem {
 public:
  explicit RestrictedProblem(const OperatingPoint& point)
      : point_(point), window_(point.window()), matrix_(point), sparse_(point) {}

  /// About the operating point, which fixes the offers outside the set. answer() gets the set's
  /// last solution.
  void build(const LineTerms& terms, const WorkingSet& set, BackEnd back_end);

  [[nodiscard]] const solver::StandardForm& form() const { return form_; }
  solver::SeparableSystem& system() { return *system_; }
  /// Of the span's first stage. The form's objective times this is a part of the window's.
  [[nodiscard]] double probability() const { return probability_; }
  [[nodiscard]] bool is_sparse() const { return system_ == &sparse_; }
  /// Whether the set gets the sparse back end, for which more rows and offers cost little.
  [[nodiscard]] bool would_be_sparse(const WorkingSet& set) const { return sparse_.suits(set); }
  solver::ActiveSet& answer() { return answer_; }
  /// The same problem for the general solver, with names.
  solver::Problem as_problem(const WorkingSet& set);

  /// The rest read answer().
  [[nodiscard]] bool breaks_hard_limits() const;
  /// Gives the set's rows their duals, clipped to the slopes that their costs can have.
  void store_duals(std::span<Row> rows) const;
  /// Gives the set the solution.
  void store_solution(WorkingSet& set) const;
  [[nodiscard]] double row_cost(int row) const;
  /// The rows' part of the Lagrangian dual function: the sum of min (cost(v) + dual (v - activity)).
  [[nodiscard]] double dual_value_of(std::span<const Row> rows) const;

 private:
  void add_offers(const WorkingSet& set);
  void add_pieces(const Row& row, int index, const RowCost& cost);
  void choose_system(const WorkingSet& set, BackEnd back_end);
  void weigh_futures(const WorkingSet& set);
  void set_right_hand_side(const WorkingSet& set);

  const OperatingPoint& point_;
  const Window& window_;
  PtdfMatrix matrix_;
  solver::StandardForm form_;
  Vector curvature_, offers_only_;
  solver::ActiveSet answer_;
  solver::DenseSystem dense_;
  solver::ArrowSystem arrow_;
  NetworkSystem sparse_;
  solver::SeparableSystem* system_ = &dense_;
  double probability_ = 1;

  int offers_ = 0, columns_ = 0;
  std::vector<int> piece_row_, first_piece_;  // the latter by row, as a column, and one more
  std::vector<std::uint8_t> is_elastic_;      // by piece
  std::vector<double> slope_;                 // by piece: its cost in its own stage's $/MWh
  Vector constant_, flat_low_, flat_high_;    // by row
};

}  // namespace redline::dispatch
