#pragma once

#include <string>
#include <vector>

#include "redline/linalg/sparse_matrix.hpp"

namespace redline::solver {

///   minimise    offset + cost'x + x'Qx / 2
///   subject to  row_lower <= Ax <= row_upper,  lower <= x <= upper
///
/// A missing bound is -kInfinity or kInfinity.
struct Problem {
  std::vector<double> cost;
  double offset = 0;
  SparseMatrix hessian;  ///< the lower triangle of Q; left empty in an LP
  SparseMatrix matrix;   ///< A
  std::vector<double> row_lower, row_upper;
  std::vector<double> lower, upper;
  std::vector<int> integers;  ///< the columns that must take whole values
  bool maximise = false;

  std::string name;
  std::vector<std::string> row_names, column_names;  ///< may be left empty

  [[nodiscard]] int rows() const { return static_cast<int>(row_lower.size()); }
  [[nodiscard]] int columns() const { return static_cast<int>(cost.size()); }
};

}  // namespace redline::solver
