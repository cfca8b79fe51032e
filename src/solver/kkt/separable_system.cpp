#include "solver/kkt/separable_system.hpp"

#include "base/contract.hpp"
#include "linalg/lanes.hpp"

namespace redline::solver {
namespace {

// A step moves a variable by at most its reduced cost over the proximal term. A slack may have a tiny cost
// and a huge range, and its D drowns nothing but its own row, so it gets only this share of the term.
constexpr double kSlackShare = 1e-3;

REDLINE_KERNEL void invert_diagonal(const Vector& curvature, const Vector& theta, double proximal,
                                    Vector& d) {
  linalg::for_each_entry(d.size(), [&](auto j) { d[j] = 1 / (curvature[j] + theta[j] + proximal); });
}

REDLINE_KERNEL void multiply_entries(const Vector& a, const Vector& b, Vector& product) {
  linalg::for_each_entry(product.size(), [&](auto j) { product[j] = a[j] * b[j]; });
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
  REDLINE_EXPECT(curvature_ != nullptr);  // set_columns() came first
  invert_diagonal(*curvature_, theta, proximal_, d_);
  std::fill(e_.begin(), e_.end(), 0.0);
  int j = main_columns_;
  for (const int row : slack_rows_) {
    d_[j] = 1 / ((*curvature_)[j] + theta[j] + kSlackShare * proximal_);
    e_[row] += d_[j++];
  }
  return factor_normal(d_, e_);
}

REDLINE_KERNEL void SeparableSystem::reduce_to_rows(const Vector& g, const Vector& r, Vector& dx,
                                                    Vector& dy) {
  multiply_entries(d_, g, dx);
  multiply(dx, dy);
  linalg::for_each_entry(dy.size(), [&](auto i) { dy[i] = r[i] - dy[i]; });
}

REDLINE_KERNEL void SeparableSystem::recover_columns(const Vector& g, const Vector& dy, Vector& dx) {
  multiply_transposed(dy, dx);
  const double* d = d_.data();
  linalg::for_each_entry(dx.size(), [&](auto j) { dx[j] = d[j] * (g[j] + dx[j]); });
}

}  // namespace redline::solver
