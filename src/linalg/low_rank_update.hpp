// Factors D + V W V' = K P K' for diagonal D, W >= 0 and a V with few columns, in time linear in its rows.
//
// Gaussian elimination leaves the same shape at every step, with W replaced by a small dense C:
//
//   p_i = D_i + v_i' C v_i,      k_i = C v_i / p_i,      C := C - p_i k_i k_i',
//
// where v_i' is row i of V. Below its unit diagonal K has the entries v_i' k_j, so it is never formed. These
// are a Kalman filter's steps. Unlike Woodbury's formula they need no inverse of D, which may have zeros.
#pragma once

#include "linalg/vector.hpp"

namespace redline::linalg {

class LowRankUpdate {
 public:
  /// Makes V zero.
  void reshape(int rows, int columns);
  void set_column(int column, const Vector& entries, double weight);
  /// A row that depends on earlier ones is left out: solve() gives it zero.
  void factor(const Vector& d);
  /// In place.
  void solve(Vector& b) const;

 private:
  /// Returns the pivot, and leaves the row's k.
  double eliminate(int row, double d);
  [[nodiscard]] const double* v(int row) const { return v_.data() + std::ptrdiff_t{row} * stride_; }
  [[nodiscard]] const double* k(int row) const { return k_.data() + std::ptrdiff_t{row} * stride_; }

  int columns_ = 0, stride_ = 0;
  Vector v_, k_, c_;  // by rows
  Vector weight_, inverse_pivot_;
  Vector size_;  // by row: v_i' W v_i
  mutable Vector sum_;
};

}  // namespace redline::linalg
