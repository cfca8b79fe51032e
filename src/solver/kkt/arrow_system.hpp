// The back end for a two-stage problem: G is a staircase of blocks, plus a border of entries in a few columns
// that all blocks share. Those columns U would make the normal equations dense, so they are kept apart:
//
//   G D G' + E  =  L P L' + U W U'  =  L (P + V W V') L',      V = L^-1 U,
//
// where L P L' is the factor of the other columns and W is U's part of D. The middle matrix is a diagonal
// plus a low rank. So the work grows in step with the number of blocks, and not with its cube.
#pragma once

#include "linalg/dense_cholesky.hpp"
#include "linalg/low_rank_update.hpp"
#include "redline/linalg/sparse_matrix.hpp"
#include "solver/kkt/separable_system.hpp"

namespace redline::solver {

class ArrowSystem final : public SeparableSystem {
 public:
  ArrowSystem() : SeparableSystem(kDenseProximal) {}

  linalg::DenseMatrix& blocks() { return blocks_; }
  /// After the blocks have been filled. The entries lie outside them.
  void set_border(std::span<const Triplet> entries);
  [[nodiscard]] std::int64_t factor_nonzeros() const override;
  void solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) override;

 private:
  void multiply_main(const Vector& x, Vector& gx) override;
  void multiply_main_transposed(const Vector& y, Vector& gty) override;
  bool factor_normal(const Vector& d, const Vector& e) override;

  linalg::DenseMatrix blocks_;
  std::vector<Triplet> border_;
  std::vector<int> shared_;         // the columns of U
  std::vector<Triplet> in_shared_;  // all of U's entries, by column
  linalg::DenseCholesky cholesky_;
  linalg::LowRankUpdate middle_;
  Vector other_weights_, column_;
};

}  // namespace redline::solver
