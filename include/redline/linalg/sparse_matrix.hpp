#pragma once

#include <limits>
#include <vector>

namespace redline {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Triplet {
  int row = 0;
  int column = 0;
  double value = 0;
};

/// Compressed sparse columns, laid out as in Eigen, SciPy and CHOLMOD. Row indices rise within a column.
struct SparseMatrix {
  int rows = 0;
  int columns = 0;
  std::vector<int> start{0};  ///< column j holds the entries start[j] to start[j + 1] - 1
  std::vector<int> index;
  std::vector<double> value;

  /// Entries at the same place are added. Throws InputError for one outside the matrix.
  static SparseMatrix from_triplets(int rows, int columns, const std::vector<Triplet>& entries);

  [[nodiscard]] int nonzeros() const { return start.back(); }
};

}  // namespace redline
