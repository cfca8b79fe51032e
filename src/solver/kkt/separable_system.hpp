// The Newton system of a problem with a diagonal Q and the matrix A = [G | -S], where each column of S
// holds a single 1. With D = (Q + Theta)^-1 it reduces to the normal equations
//
//   (G D_G G' + S D_S S') dy = r - A D g,      dx = D (g + A'dy),
//
// in which S adds only to the diagonal. Subclasses say what G is and how to solve with that matrix.
#pragma once

#include <vector>

#include "solver/kkt/newton_system.hpp"

namespace redline::solver {

class SeparableSystem : public NewtonSystem {
 public:
  /// `curvature` is the diagonal of Q, and `slack_rows` the row of each column of S. Both must outlive
  /// their use.
  void set_columns(int rows, const Vector& curvature, std::span<const int> slack_rows);

  [[nodiscard]] bool has_hessian() const final { return has_hessian_; }
  void multiply(const Vector& x, Vector& ax) final;
  void multiply_transposed(const Vector& y, Vector& aty) final;
  void multiply_hessian(const Vector& x, Vector& qx) final;
  /// An infinite theta holds its column still.
  bool factor(const Vector& theta) final;

 protected:
  static constexpr double kDenseProximal = 1e-8;

  /// `proximal` is added to Theta. It bounds D, or rounding would drown the small entries that a nearly
  /// degenerate row needs.
  explicit SeparableSystem(double proximal) : proximal_(proximal) {}

  /// The products with G alone. Each may write zeros up to the next whole pack.
  virtual void multiply_main(const Vector& x, Vector& gx) = 0;
  virtual void multiply_main_transposed(const Vector& y, Vector& gty) = 0;
  /// Factors G D G' + E.
  virtual bool factor_normal(const Vector& d, const Vector& e) = 0;
  /// The steps before and after a solve with that: dy = r - A D g, with dx as scratch, and dx = D (g + A'dy).
  void reduce_to_rows(const Vector& g, const Vector& r, Vector& dx, Vector& dy);
  void recover_columns(const Vector& g, const Vector& dy, Vector& dx);

  double proximal_;
  const Vector* curvature_ = nullptr;
  std::span<const int> slack_rows_;
  int main_columns_ = 0;
  bool has_hessian_ = false;
  Vector d_, e_;
};

}  // namespace redline::solver
