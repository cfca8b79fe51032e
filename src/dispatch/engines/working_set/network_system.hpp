// The back end for working sets with hundreds of lines, whose dense normal equations would cost too much.
//
// Shift factors are never formed: a product with them is one network solve. The normal equations
// (G D G' + E) y = b are solved through the angles t and prices p that y stands for:
//
//   | W   B | | t |   |  C' S E^-1 b |      B the susceptance matrix, C the incidence, S the susceptances,
//   | B  -D | | p | = | -b (balance) |      W = C' S E^-1 S C,    and then  y = E^-1 (b - S C t).
//
// Taken bus by bus, that matrix has the network's own pattern in 2 by 2 blocks.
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

  void analyse();
  void forget_product();
  void multiply_main(const Vector& x, Vector& gx) override;
  void multiply_main_transposed(const Vector& y, Vector& gty) override;
  bool factor_normal(const Vector& d, const Vector& e) override;
  void solve_floored(const Vector& g, const Vector& r, Vector& dx, Vector& dy);
  void remove_floor(Vector& dx, Vector& dy);
  void load_right_hand_side(const Vector& g, const Vector& b);
  void add_offer(const Column& column, double weight);
  void add_line(int line, double weight);

  [[nodiscard]] const PowerFlow& grid() const { return point_.network(stage_).flow; }
  [[nodiscard]] bool is_reference(int bus) const { return grid().islands().is_reference(bus); }
  [[nodiscard]] int first_line_row() const { return grid().islands().size(); }

  const OperatingPoint& point_;
  const Offers& offers_;
  int stage_ = 0;
  std::int64_t network_serial_ = -1;
  std::unique_ptr<linalg::BlockLdl> factor_;
  std::vector<Block> susceptances_;  // the blocks with B alone
  std::vector<int> bus_slot_, line_slot_;
  double median_susceptance_ = 1;

  std::vector<int> elements_;  // of the rows: reference buses, and then lines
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
