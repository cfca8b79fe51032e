// The back end for working sets with hundreds of lines, whose dense normal equations would cost too much.
//
// Shift factors are never formed: a product with them is one network solve. The normal equations
// (G D G' + E) y = b are solved through the angles t and prices p that y stands for:
//
//   | W   B | | t |   |  C' E^-1 b   |      B the susceptance matrix, C the rows as functions of the angles,
//   | B  -D | | p | = | -b (balance) |      W = C' E^-1 C,    and then  y = E^-1 (b - C t).
//
// A row of C is one line's flow, or after a contingency a sum of two. Taken bus by bus, the matrix has the
// network's own pattern in 2 by 2 blocks, and an edge more between the ends of any two lines in one row.
#pragma once

#include "dispatch/engines/working_set/operating_point.hpp"
#include "linalg/block_ldl.hpp"
#include "solver/kkt/separable_system.hpp"

namespace redline::dispatch {

class NetworkSystem final : public solver::SeparableSystem {
 public:
  explicit NetworkSystem(const OperatingPoint& point);

  /// Whether this back end can take the set, and should be faster on it than the dense one.
  [[nodiscard]] bool suits(const WorkingSet& set) const;
  void set_up(const WorkingSet& set, bool damped);
  [[nodiscard]] std::int64_t factor_nonzeros() const override { return 4 * std::int64_t{factor_->size()}; }
  void adapt_to(const solver::StandardForm& form, const solver::IterationRecord& record) override;
  void solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) override;

 private:
  using Block = linalg::BlockLdl::Block;
  /// An offer injects gain[k] at bus[k]; only one with a far end has a second.
  struct Column {
    std::array<int, 2> bus;
    std::array<double, 2> gain;
  };

  /// Row i is  weight[0] (t_bus[0] - t_bus[1]) + weight[1] (t_bus[2] - t_bus[3]).
  /// Only a security row has the second term.
  struct FlowRow {
    std::array<int, 4> bus;
    std::array<double, 2> weight;
    int ends;

    /// C t, and C' y. `at(bus)` is that bus's entry.
    double times(auto at) const {
      const double own = weight[0] * (at(bus[0]) - at(bus[1]));
      return ends == 2 ? own : own + weight[1] * (at(bus[2]) - at(bus[3]));
    }
    void spread(double y, auto at) const {
      for (int end = 0; end < ends; end += 2) {
        at(bus[end]) += weight[end / 2] * y;
        at(bus[end + 1]) -= weight[end / 2] * y;
      }
    }
  };
  /// Where a row's 1 / E goes in W, and with which factor.
  struct Entry {
    int row, slot;
    double factor;
  };

  void list_rows(const WorkingSet& set);
  bool list_entries();
  void analyse();
  void forget_product();
  void multiply_main(const Vector& x, Vector& gx) override;
  void multiply_main_transposed(const Vector& y, Vector& gty) override;
  bool factor_normal(const Vector& d, const Vector& e) override;
  void solve_floored(const Vector& g, const Vector& r, Vector& dx, Vector& dy);
  void remove_floor(Vector& dx, Vector& dy);
  void load_right_hand_side(const Vector& g, const Vector& b);
  void add_offer(const Column& column, double weight);

  [[nodiscard]] const PowerFlow& grid() const { return point_.network(stage_).flow; }
  [[nodiscard]] bool is_reference(int bus) const { return grid().islands().is_reference(bus); }
  [[nodiscard]] const FlowRow& flow_row(int i) const { return flow_rows_[i - first_line_row()]; }
  [[nodiscard]] int reference_of(int i) const { return grid().islands().references()[i]; }
  [[nodiscard]] int first_line_row() const { return grid().islands().size(); }

  const OperatingPoint& point_;
  const Offers& offers_;
  int stage_ = 0;
  std::int64_t network_serial_ = -1;
  std::unique_ptr<linalg::BlockLdl> factor_;
  std::vector<Block> susceptances_;  // the blocks with B alone
  std::vector<int> bus_slot_;
  double median_susceptance_ = 1;

  std::vector<FlowRow> flow_rows_;  // they follow the balances, one for each island
  std::vector<Entry> entries_;
  std::vector<Column> columns_;
  Vector stiffness_, floors_;  // by row: its multiple of the common floor, and what is added to E
  double floor_scale_ = 1, last_primal_residual_ = 0, last_dual_residual_ = 0;
  double largest_x_ = 0;  // since last_gx_ was begun
  struct {
    Vector residual;      // b - M dy
    Vector zx, zy;        // the preconditioned residual, and the dx that goes with it
    Vector px, py, m_py;  // the search direction likewise, and M times it
    Vector zero;
  } cg_;
  Vector last_x_, last_gx_, inverse_e_, by_bus_;
  std::vector<linalg::BlockLdl::Pair> pairs_;
};

}  // namespace redline::dispatch
