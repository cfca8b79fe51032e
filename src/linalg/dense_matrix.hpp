// A small dense matrix whose rows may each be zero outside one range of columns. A single period fills the
// whole rectangle; a look-ahead window makes a staircase, and work and memory grow linearly with its length.
#pragma once

#include "linalg/staircase.hpp"

namespace redline::linalg {

class DenseMatrix {
 public:
  /// At least.
  static double doubles_needed(std::span<const ColumnRange> ranges) {
    double entries = 0;
    for (const auto [begin, end] : ranges) entries += end - begin;
    return 2 * entries;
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

  /// Within its panel's range.
  [[nodiscard]] const double* row(int i) const {
    return entries_.top_row(i / kLanes) + i % kLanes * entries_.stride(i / kLanes);
  }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] int panels() const { return entries_.panels(); }
  [[nodiscard]] const Pack* panel(int p) const { return entries_.panel(p); }
  [[nodiscard]] ColumnRange panel_range(int p) const { return entries_.range(p); }

 private:
  void reshape(int columns, std::span<const ColumnRange> ranges);
  double* writable_row(int i) { return const_cast<double*>(row(i)); }
  void copy_to_panels();

  int rows_ = 0, columns_ = 0;
  Staircase entries_;
};

}  // namespace redline::linalg
