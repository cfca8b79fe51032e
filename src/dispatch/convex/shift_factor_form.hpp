// The seam between dispatch and the power-flow equations: how each row's activity answers to the offers.
// One function gives that as a matrix, the other as its transpose applied to the duals.
#pragma once

#include "dispatch/convex/working_set.hpp"
#include "dispatch/model/window.hpp"
#include "linalg/dense_matrix.hpp"

namespace redline::dispatch {

class ShiftFactorForm {
 public:
  explicit ShiftFactorForm(Window& window) : window_(window) {}

  /// The set's rows by its offers.
  void fill(const WorkingSet& set, linalg::DenseMatrix& matrix);
  /// Every bus's price and every offer's reduced cost, at the duals of the set's rows.
  void compute_prices(const WorkingSet& set);

 private:
  void index_columns(const WorkingSet& set);
  void fill_row(const WorkingSet& set, const Row& row, double* entries);
  template <class ByBus>
  void add_by_bus(const WorkingSet& set, int stage, ByBus by_bus, double* entries) const;
  void price_stage(int stage, std::span<const Row> rows);

  Window& window_;
  std::vector<int> first_column_;  // by stage, and one more
  std::vector<int> bus_, link_columns_;
  Vector gain_;
  std::vector<linalg::ColumnRange> ranges_;
  std::vector<Weight> flow_weights_, angle_weights_;
  Vector island_price_;
  decltype(Stage::priced_rows) duals_;
};

}  // namespace redline::dispatch
