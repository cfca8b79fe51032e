#include "solver/kkt/dense_system.hpp"

namespace redline::solver {

void DenseSystem::solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  REDLINE_EXPECT(cholesky_.rows() == dy.size());  // here too, since the next step reads what factor() leaves
  reduce_to_rows(g, r, dx, dy);
  cholesky_.solve(dy);
  recover_columns(g, dy, dx);
}

}  // namespace redline::solver
