// A call out of order is refused, where it would read numbers that mean nothing.
#include <gtest/gtest.h>

#include <stdexcept>

#include "linalg/block_ldl.hpp"
#include "linalg/sparse_products.hpp"
#include "solver/kkt/dense_system.hpp"
#include "solver/kkt/sparse_system.hpp"

namespace redline::solver {
namespace {

TEST(Contracts, ANewtonSystemIsFactoredBeforeItIsSolved) {
  SparseSystem sparse(SparseMatrix::from_triplets(1, 1, {{0, 0, 1}}), linalg::mirror_lower_triangle({}, 1));
  DenseSystem dense;
  const Vector ones(1, 1);
  Vector dx(1), dy(1);
  EXPECT_THROW(sparse.solve(ones, ones, dx, dy), std::logic_error);
  EXPECT_THROW(dense.solve(ones, ones, dx, dy), std::logic_error);
  EXPECT_THROW(dense.factor(ones), std::logic_error);
}

TEST(Contracts, ASparseFactorIsComputedBeforeItIsUsed) {
  const SparseMatrix lower = SparseMatrix::from_triplets(1, 1, {{0, 0, 2}});
  linalg::Cholmod cholmod(lower);
  linalg::SupernodalLdl ldl(lower, 1, cholmod.supernodes());
  std::vector<double> b{1};
  EXPECT_THROW(cholmod.solve(b), std::logic_error);
  EXPECT_THROW(ldl.solve(b), std::logic_error);
}

TEST(Contracts, WritingTheBlocksVoidsTheirFactor) {
  linalg::BlockLdl ldl(std::vector{0}, {});
  std::vector<linalg::BlockLdl::Pair> b(1);
  ldl.blocks()[0] = {1, 0, 0, 1};
  ASSERT_TRUE(ldl.factor());
  EXPECT_THROW(ldl.factor(), std::logic_error);
  ldl.blocks()[0] = {2, 0, 0, 2};
  EXPECT_THROW(ldl.solve(b), std::logic_error);
}

}  // namespace
}  // namespace redline::solver
