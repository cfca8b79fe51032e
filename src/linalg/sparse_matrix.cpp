#include "redline/linalg/sparse_matrix.hpp"

#include <Eigen/SparseCore>
#include <string>

#include "base/memory.hpp"
#include "redline/error.hpp"

namespace redline {

SparseMatrix SparseMatrix::from_triplets(int rows, int columns, const std::vector<Triplet>& entries) {
  if (rows < 0 || columns < 0) {
    throw InputError("a matrix cannot be " + std::to_string(rows) + " by " + std::to_string(columns));
  }
  constexpr double kDoublesPerEntry = 5, kDoublesPerLine = 1.5;  // with Eigen's copies
  require_room_for_doubles(kDoublesPerEntry * static_cast<double>(entries.size()) +
                               kDoublesPerLine * (static_cast<double>(rows) + columns),
                           "the sparse matrix");
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size());
  for (const auto& [row, column, value] : entries) {
    if (row < 0 || row >= rows || column < 0 || column >= columns) {
      throw InputError("the entry (" + std::to_string(row) + ", " + std::to_string(column) +
                       ") lies outside a " + std::to_string(rows) + " by " + std::to_string(columns) +
                       " matrix");
    }
    triplets.emplace_back(row, column, value);
  }
  Eigen::SparseMatrix<double> matrix(rows, columns);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  const auto count = matrix.nonZeros();
  return {rows,
          columns,
          {matrix.outerIndexPtr(), matrix.outerIndexPtr() + columns + 1},
          {matrix.innerIndexPtr(), matrix.innerIndexPtr() + count},
          {matrix.valuePtr(), matrix.valuePtr() + count}};
}

}  // namespace redline
