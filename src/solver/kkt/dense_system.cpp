#include "solver/kkt/dense_system.hpp"

#include "linalg/lanes.hpp"

namespace redline::solver {
namespace {

using linalg::for_each_entry;

REDLINE_KERNEL void solve_normal_equations(NewtonSystem& system, const linalg::DenseCholesky& cholesky,
                                           const Vector& d, const Vector& g, const Vector& r, Vector& dx,
                                           Vector& dy) {
  for_each_entry(dx.size(), [&](auto j) { dx[j] = d[j] * g[j]; });
  system.multiply(dx, dy);
  for_each_entry(dy.size(), [&](auto i) { dy[i] = r[i] - dy[i]; });
  cholesky.solve(dy);
  system.multiply_transposed(dy, dx);
  for_each_entry(dx.size(), [&](auto j) { dx[j] = d[j] * (g[j] + dx[j]); });
}

}  // namespace

void DenseSystem::solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  REDLINE_EXPECT(cholesky_.rows() == dy.size());  // here too, so that nothing is thrown out of a kernel
  solve_normal_equations(*this, cholesky_, d_, g, r, dx, dy);
}

}  // namespace redline::solver
