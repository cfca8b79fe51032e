// The back end for small problems: G is a dense matrix, and so are its normal equations
//
//   (G D_G G' + E) dy = r - A D g,      dx = D (g + A'dy),
//
// with D = (Q + Theta + proximal)^-1, and E the diagonal that the slack columns add (see
// separable_system.hpp).
#pragma once

#include "linalg/dense_cholesky.hpp"
#include "solver/kkt/separable_system.hpp"

namespace redline::solver {

class DenseSystem final : public SeparableSystem {
 public:
  DenseSystem() : SeparableSystem(kDenseProximal) {}

  linalg::DenseMatrix& matrix() { return matrix_; }
  [[nodiscard]] const linalg::DenseMatrix& matrix() const { return matrix_; }
  [[nodiscard]] std::int64_t factor_nonzeros() const override { return cholesky_.nonzeros(); }
  void solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) override;

 private:
  void multiply_main(const Vector& x, Vector& gx) override { matrix_.multiply(x.data(), gx.data()); }
  void multiply_main_transposed(const Vector& y, Vector& gty) override {
    matrix_.multiply_transposed(y.data(), gty.data());
  }
  bool factor_normal(const Vector& d, const Vector& e) override {
    cholesky_.factor(matrix_, d, e);
    return true;
  }

  linalg::DenseMatrix matrix_;
  linalg::DenseCholesky cholesky_;
};

}  // namespace redline::solver
