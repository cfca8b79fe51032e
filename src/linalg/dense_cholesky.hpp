// Forms and factors A W A' + E = L D L' for a DenseMatrix A and diagonal W, E >= 0, in tiles of kLanes by
// kLanes that stay in registers. Tiles outside the staircase's envelope are never touched.
#pragma once

#include <cstdint>

#include "base/contract.hpp"
#include "linalg/dense_matrix.hpp"

namespace redline::linalg {

class DenseCholesky {
 public:
  static double doubles_needed(int rows) { return DenseMatrix::doubles_needed(rows, rows); }

  /// A row that depends on earlier ones is left out: solve() gives it zero. Throws TooLargeError.
  void factor(const DenseMatrix& a, const Vector& w, const Vector& e);
  /// In place, with the last factor.
  void solve(Vector& b) const {
    REDLINE_EXPECT(b.size() == rows_);
    solve_tiles(b);
  }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] std::int64_t nonzeros() const { return nonzeros_; }

 private:
  using Tile = Pack[kLanes];  // by columns

  void factor_tiles(const DenseMatrix& a, const Vector& w, const Vector& e);
  void solve_tiles(Vector& b) const;
  void prepare(const DenseMatrix& a, const Vector& w);
  void add_products(const DenseMatrix& a, const Vector& w, int p, int q, Tile& tile) const;
  void subtract_factored(int p, int q, Tile& tile) const;
  void finish_off_diagonal(int p, int q, Tile& tile);
  void finish_diagonal(int p, const Pack& original, Tile& tile);
  void copy_to_rows(int p, int q);

  Pack* panel(int p) { return as_packs(by_panel_.data()) + p * stride_; }
  [[nodiscard]] const Pack* panel(int p) const { return as_packs(by_panel_.data()) + p * stride_; }
  [[nodiscard]] const Pack* row(int i) const { return as_packs(by_row_.data() + i * stride_); }

  int rows_ = -1;  // until the first factor
  int stride_ = 0;
  std::int64_t nonzeros_ = 0;
  Vector by_panel_, by_row_;  // L without its unit diagonal, kept twice like A
  Vector pivot_, inverse_pivot_;
  std::vector<int> first_tile_;   // of each panel
  std::vector<int> live_;         // the columns with w > 0
  std::vector<int> live_before_;  // how many of them precede each column
};

}  // namespace redline::linalg
