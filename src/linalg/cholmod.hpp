// The one class that knows CHOLMOD: fill-reducing orderings, and the supernodal factorisation P M P' = L L'.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "redline/linalg/sparse_matrix.hpp"

namespace redline::linalg {

/// The pattern of L. A supernode is a run of columns that share their rows, and so form a dense block.
struct Supernodes {
  std::span<const int> order;         ///< pivot k is the matrix's row order[k]
  std::span<const int> first_column;  ///< of each supernode, and one past the last
  std::span<const int> first_row;     ///< where each supernode's rows begin in `rows`
  std::span<const int> rows;          ///< rising; a supernode's own columns come first
};

/// Matrices are symmetric and given by their lower triangle, whose rows may come in any order.
class Cholmod {
 public:
  /// Orders the matrix and predicts the factor. Throws TooLargeError if an int could not index that.
  explicit Cholmod(const SparseMatrix& lower);
  ~Cholmod();
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;

  [[nodiscard]] Supernodes supernodes() const;
  [[nodiscard]] std::int64_t nonzeros() const { return nonzeros_; }
  [[nodiscard]] double flops() const { return flops_; }

  /// Tries nested dissection too, which takes longer than minimum degree, and keeps the better ordering.
  void try_dissection(const SparseMatrix& lower);

  /// On the calling thread, and one call at a time in the whole process. False unless the matrix is positive
  /// definite. Throws TooLargeError if the factor would not fit in memory.
  bool factor(const SparseMatrix& lower);
  void solve(std::span<double> right_hand_side);

  /// Frees the factor's numbers, and keeps its pattern.
  void release_values();

 private:
  void analyse(const SparseMatrix& lower, int ordering);

  struct Handles;
  std::unique_ptr<Handles> handles_;
  std::int64_t nonzeros_ = 0;
  double flops_ = kInfinity;
};

}  // namespace redline::linalg
