// Forms and factors A W A' + E = L D L' for a DenseMatrix A and diagonal W, E >= 0, in tiles of kLanes by
// kLanes that stay in registers. Tiles outside the staircase's envelope are never touched.
#pragma once

#include <cstdint>

#include "base/contract.hpp"
#include "linalg/dense_matrix.hpp"

namespace redline::linalg {

class DenseCholesky {
 public:
  /// A pivot that has lost this much of its diagonal entry is rounding error.
  static constexpr double kDependentPivot = 1e-14;

  /// A row that depends on earlier ones is left out: solve() gives it zero. Throws TooLargeError.
  void factor(const DenseMatrix& a, const Vector& w, const Vector& e);
  /// In place, with the last factor.
  void solve(Vector& b) const {
    REDLINE_EXPECT(b.size() == rows_);
    solve_tiles(b);
  }
  /// The two halves of that, b := L^-1 b and b := L'^-1 b, between which it divides by the pivots.
  void solve_forward(Vector& b) const;
  void solve_backward(Vector& b) const;
  /// D, with 0 for a row that is left out.
  [[nodiscard]] const Vector& pivots() const { return pivot_; }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] std::int64_t nonzeros() const { return nonzeros_; }

 private:
  using Tile = Pack[kLanes];  // by columns

  void factor_tiles(const DenseMatrix& a, const Vector& w, const Vector& e);
  void solve_tiles(Vector& b) const;
  void forward_tiles(Vector& b) const;
  void backward_tiles(Vector& b) const;
  void lay_out(const DenseMatrix& a);
  void list_live_columns(int columns, const Vector& w);
  void weigh_panel(const DenseMatrix& a, const Vector& w, int q);
  template <int Count>
  void compute_tiles(const DenseMatrix& a, const Vector& e, int p, int q);
  void finish_off_diagonal(int p, int q, Tile& tile);
  void finish_diagonal(int p, const Pack& original, Tile& tile);
  void copy_to_rows(int p, int q);

  Pack* panel(int p) { return factor_.panel(p); }
  [[nodiscard]] const Pack* panel(int p) const { return factor_.panel(p); }
  [[nodiscard]] int first_tile(int p) const { return factor_.range(p).begin / kLanes; }

  int rows_ = -1;  // until the first factor
  std::int64_t nonzeros_ = 0;
  Staircase factor_;            // L without its unit diagonal
  std::vector<int> last_tile_;  // by column of tiles: the last panel that reaches it
  Vector pivot_, inverse_pivot_;
  Vector weighted_, pivoted_;     // packs, of the panel whose column of tiles is being computed
  std::vector<int> live_;         // the columns with w > 0
  std::vector<int> live_before_;  // how many of them precede each column
};

}  // namespace redline::linalg
