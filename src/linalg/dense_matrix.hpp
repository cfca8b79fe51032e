// A small dense matrix whose rows may each be zero outside one range of columns. A single period fills the
// whole rectangle; a look-ahead window makes a staircase, and work then grows linearly with its length.
#pragma once

#include <vector>

#include "linalg/pack.hpp"

namespace redline::linalg {

struct ColumnRange {
  int begin = 0;
  int end = 0;
};

/// Kept twice, by rows and in panels of kLanes rows, so that no product has to add up across a register.
class DenseMatrix {
 public:
  static double doubles_needed(int rows, int columns) {
    return 2.0 * round_up_to_lanes(rows) * round_up_to_lanes(columns);
  }

  /// One range for each row. Calls write_row(i, row) for each in turn, on zeros; it writes only inside the
  /// row's range, and may read the rows before. Throws TooLargeError.
  template <class WriteRow>
  void fill(int columns, std::span<const ColumnRange> ranges, WriteRow write_row) {
    reshape(columns, ranges);
    for (int i = 0; i < rows_; ++i) write_row(i, writable_row(i));
    copy_to_panels();
  }

  /// Both write whole packs, with zeros in the padding.
  void multiply(const double* x, double* ax) const;
  void multiply_transposed(const double* y, double* aty) const;

  [[nodiscard]] const double* row(int i) const {
    return by_row_.data() + static_cast<std::size_t>(i) * stride_;
  }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] int panels() const { return static_cast<int>(panel_range_.size()); }
  /// Pack j holds column j of the panel's rows.
  [[nodiscard]] const Pack* panel(int p) const { return as_packs(by_panel_.data()) + p * stride_; }
  [[nodiscard]] ColumnRange panel_range(int p) const { return panel_range_[p]; }

 private:
  void reshape(int columns, std::span<const ColumnRange> ranges);
  void zero_panels(std::span<const ColumnRange> ranges);
  double* writable_row(int i) { return by_row_.data() + static_cast<std::size_t>(i) * stride_; }
  void copy_to_panels();

  int rows_ = 0, columns_ = 0, stride_ = 0;
  Vector by_row_, by_panel_;
  std::vector<ColumnRange> panel_range_;  // each begins on a whole pack
};

}  // namespace redline::linalg
