#include "solver/separable_system.hpp"
#include "solver/tune.hpp"

namespace redline::solver {
namespace {

const double kLeastTheta = TUNE(REG, 1e-8);

REDLINE_KERNEL void invert_diagonal(const Vector& curvature, const Vector& theta, Vector& d) {
  const int n = d.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) d[j] = 1 / (curvature[j] + theta[j] + kLeastTheta);
}

REDLINE_KERNEL void multiply_entries(const Vector& a, const Vector& b, Vector& product) {
  const int n = product.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) product[j] = a[j] * b[j];
}

// v <- d (g + v)
REDLINE_KERNEL void add_and_scale(const Vector& d, const Vector& g, Vector& v) {
  const int n = v.padded_size();
#pragma omp simd
  for (int j = 0; j < n; ++j) v[j] = d[j] * (g[j] + v[j]);
}

}  // namespace

void SeparableSystem::set_columns(int rows, const Vector& curvature, std::span<const int> slack_rows) {
  curvature_ = &curvature;
  slack_rows_ = slack_rows;
  main_columns_ = curvature.size() - static_cast<int>(slack_rows.size());
  has_hessian_ = std::any_of(curvature.begin(), curvature.end(), [](double q) { return q > 0; });
  d_.resize(curvature.size());
  e_.resize(rows);
}

void SeparableSystem::multiply(const Vector& x, Vector& ax) {
  multiply_main(x, ax);
  const double* slack = x.data() + main_columns_;
  for (const int row : slack_rows_) ax[row] -= *slack++;
}

void SeparableSystem::multiply_transposed(const Vector& y, Vector& aty) {
  multiply_main_transposed(y, aty);
  double* slack = aty.data() + main_columns_;
  for (const int row : slack_rows_) *slack++ = -y[row];
}

void SeparableSystem::multiply_hessian(const Vector& x, Vector& qx) { multiply_entries(*curvature_, x, qx); }

bool SeparableSystem::factor(const Vector& theta) {
  invert_diagonal(*curvature_, theta, d_);
  std::fill(e_.begin(), e_.end(), 0.0);
  const double* slack = d_.data() + main_columns_;
  for (const int row : slack_rows_) e_[row] += *slack++;
  return factor_normal(d_, e_);
}

void SeparableSystem::solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  multiply_entries(d_, g, dx);
  multiply(dx, dy);
  const int m = dy.padded_size();
#pragma omp simd
  for (int i = 0; i < m; ++i) dy[i] = r[i] - dy[i];
  solve_normal(dy);
  multiply_transposed(dy, dx);
  add_and_scale(d_, g, dx);
}

}  // namespace redline::solver
