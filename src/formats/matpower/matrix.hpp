#pragma once

#include <span>
#include <vector>

namespace redline::io::matpower {

/// A table of numbers, stored row by row.
struct Matrix {
  int rows = 0;
  int columns = 0;
  std::vector<double> values;
  std::vector<int> lines;  ///< where each row stands in the file; empty if unknown
  bool logical = false;    ///< the result of a test, which as a subscript is a mask

  static Matrix scalar(double value) { return {1, 1, {value}}; }

  [[nodiscard]] bool is_scalar() const { return values.size() == 1; }
  [[nodiscard]] double& at(int row, int column) { return values[std::size_t(row) * columns + column]; }
  [[nodiscard]] double at(int row, int column) const { return values[std::size_t(row) * columns + column]; }
  [[nodiscard]] std::span<const double> row(int index) const {
    return std::span(values).subspan(std::size_t(index) * columns, columns);
  }
};

}  // namespace redline::io::matpower
