// The dual simplex method with bound flipping, for
//
//   minimise c'x   subject to   A x - s = 0,   lower <= (x, s) <= upper.
//
// A search asks for hundreds of dispatches that differ in a few bounds. An interior point must walk back
// through the whole problem for each, while the last basis is a few pivots from the next. Every variable is
// boxed, so any basis is dual feasible once each nonbasic variable sits at the bound that its reduced cost
// points to. There is thus no first phase, and bounds, costs, rows and columns may all change between solves.
#pragma once

#include <functional>

#include "commitment/simplex/basis_factor.hpp"

namespace redline::commitment {

class DualSimplex {
 public:
  /// Each cost is raised by a different amount near `perturbation`, so that ties cannot stall the method.
  explicit DualSimplex(double perturbation) : perturbation_(perturbation) {}

  /// `entries` are by row, and the result names the column.
  int add_column(double cost, double lower, double upper, std::span<const Entry> entries = {});
  /// `entries` are by column, and the result names the row. One side may be infinite.
  int add_row(double lower, double upper, std::span<const Entry> entries = {});
  void set_cost(int column, double cost);
  void set_bounds(int column, double lower, double upper);
  void set_row_bounds(int row, double lower, double upper) { set_bounds(slack_[row], lower, upper); }

  /// The problem must be feasible. Throws NumericalError if rounding errors keep it from the optimum.
  void solve(const std::function<void()>& poll = {});

  [[nodiscard]] int next_column() const { return static_cast<int>(columns_.size()); }
  [[nodiscard]] double value(int column) const { return value_[column]; }
  /// The objective's rate of change with the row's binding side.
  [[nodiscard]] double dual(int row) const { return dual_[row]; }

 private:
  /// Where a variable is. A nonbasic one's number is the direction in which it can move.
  enum Place : std::int8_t { at_upper = -1, fixed = 0, at_lower = 1, basic = 2 };
  /// The dual step at which a nonbasic variable's reduced cost changes sign.
  struct Breakpoint {
    double step = 0;
    double rate = 0;
    int variable = 0;
  };

  bool iterate(const std::function<void()>& poll);
  bool refactor();
  void compute_duals();
  void compute_reduced_costs();
  void compute_values();
  void restart();
  [[nodiscard]] double violation(int position) const;
  void move_basic(int position, double change);
  int choose_leaving();
  void compute_pivot_row(int position);
  int choose_entering(double violation);
  void flip_passed();
  bool pivot(int position);

  double perturbation_;
  std::vector<std::vector<Entry>> columns_, rows_;
  std::vector<double> cost_, lower_, upper_, value_, reduced_cost_;  // by variable
  std::vector<Place> place_;
  std::vector<int> slack_, basis_;
  std::vector<double> dual_;
  BasisFactor factor_;
  int factored_rows_ = 0;

  std::vector<int> suspects_;  // positions, among them all that are out of bounds
  std::vector<std::uint8_t> is_suspect_;
  MarkedVector work_;
  std::vector<double> pivot_row_;  // by variable
  std::vector<int> in_pivot_row_;
  std::vector<Entry> pivot_column_;
  std::vector<Breakpoint> breakpoints_, passed_;
};

}  // namespace redline::commitment
