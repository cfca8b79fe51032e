#include "solver/general/starting_point.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/vector_algebra.hpp"
#include "solver/ipm/smoothing.hpp"

namespace redline::solver {
namespace {

struct StartTuning {
  // A larger shift starts more central, and further from feasible. This is Mehrotra's multiple of the most
  // negative s or z.
  double shift_beyond_worst = 1.5;
  // The least shift, as a share of the largest x or gradient; without it a start could lie on the boundary.
  double least_shift = 1e-4;
  // A bound is far if it is both far beyond the largest x and unusual among the bounds, or if it is huge. It
  // then stands for infinity. Counting it would inflate mu; ignoring a real one starts too small.
  double far_beyond_x = 1e3;
  double far_beyond_median = 10;
  double huge_beyond_x = 1e7;
  // A warm start's mu, as a share of its error and at least of a typical x z. Less keeps more of the old
  // answer, and risks blocked steps.
  double warm_barrier = 0.1;
  double least_warm_barrier = 1e-7;
};
constexpr StartTuning kStart;

/// Calls visit(s, z) for each bound that exists.
template <class Visit>
void for_each_bound(const StandardForm& form, Iterate& point, Visit visit) {
  for (int j = 0; j < form.columns(); ++j) {
    if (form.lower[j] > -kInfinity) visit(point.sl[j], point.zl[j]);
    if (form.upper[j] < kInfinity) visit(point.su[j], point.zu[j]);
  }
}

Vector gradient_at(const StandardForm& form, SparseSystem& system, const Vector& x) {
  Vector gradient(form.columns());
  if (system.has_hessian()) system.multiply_hessian(x, gradient);
  linalg::add_multiple(1, form.cost, gradient);
  return gradient;
}

Vector row_residual_at(const StandardForm& form, SparseSystem& system, const Vector& x) {
  Vector residual(form.rows());
  system.multiply(x, residual);
  for (int i = 0; i < form.rows(); ++i) residual[i] = form.rhs[i] - residual[i];
  return residual;
}

/// The s and z that meet the linear conditions at x and y, whatever their signs.
void fill_slacks(const StandardForm& form, SparseSystem& system, const Vector& gradient, Iterate& point) {
  system.multiply_transposed(point.y, point.zl);
  for (int j = 0; j < form.columns(); ++j) {
    const double z = gradient[j] - point.zl[j];
    const bool boxed = form.lower[j] > -kInfinity && form.upper[j] < kInfinity;
    point.sl[j] = point.x[j] - form.lower[j];
    point.su[j] = form.upper[j] - point.x[j];
    point.zl[j] = boxed ? std::max(z, 0.0) : z;
    point.zu[j] = boxed ? std::max(-z, 0.0) : -z;
  }
}

double positive_or_one(double value) { return value > 0 ? value : 1; }

double far_distance(const StandardForm& form, double x_size, Iterate& point) {
  std::vector<double> distances;
  for_each_bound(form, point, [&](double s, double /*z*/) {
    if (s > x_size) distances.push_back(s);
  });
  if (distances.empty()) return kInfinity;
  const auto median = distances.begin() + std::ssize(distances) / 2;
  std::ranges::nth_element(distances, median);
  return std::clamp(kStart.far_beyond_median * *median, kStart.far_beyond_x * x_size,
                    kStart.huge_beyond_x * x_size);
}

void shift_into_interior(const StandardForm& form, double gradient_size, double shift_scale, Iterate& point) {
  const double x_size = std::max(linalg::largest_magnitude(point.x), 1.0),
               far = far_distance(form, x_size, point);
  double s_shift = kStart.least_shift * x_size, z_shift = kStart.least_shift * positive_or_one(gradient_size);
  for_each_bound(form, point, [&](double s, double z) {
    s_shift = std::max(s_shift, -kStart.shift_beyond_worst * s);
    z_shift = std::max(z_shift, -kStart.shift_beyond_worst * z);
  });
  double products = 0, s_sum = 0, z_sum = 0;
  for_each_bound(form, point, [&](double s, double z) {
    if (s > far) return;
    products += (s + s_shift) * (z + z_shift);
    s_sum += s + s_shift;
    z_sum += z + z_shift;
  });
  if (products > 0) {
    s_shift += products / z_sum / 2;
    z_shift += products / s_sum / 2;
  }
  for_each_bound(form, point, [&](double& s, double& z) {
    z = (z + shift_scale * z_shift) * (s > far ? far / s : 1);
    s += shift_scale * s_shift;
  });
}

}  // namespace

void start_cold(const StandardForm& form, SparseSystem& system, double shift_scale, Iterate& point) {
  const int rows = form.rows(), columns = form.columns();
  for (int j = 0; j < columns; ++j) point.x[j] = std::clamp(0.0, form.lower[j], form.upper[j]);

  system.factor(Vector(columns, 1));

  Vector dx(columns);
  system.solve(Vector(columns), row_residual_at(form, system, point.x), dx, point.y);
  linalg::add_multiple(1, dx, point.x);

  const Vector gradient = gradient_at(form, system, point.x);
  system.solve(gradient, Vector(rows), dx, point.y);
  for (double& y : point.y) y = -y;

  fill_slacks(form, system, gradient, point);
  shift_into_interior(form, linalg::largest_magnitude(gradient), shift_scale, point);
}

void start_warm(const StandardForm& form, SparseSystem& system, Iterate& point) {
  for (int j = 0; j < form.columns(); ++j) point.x[j] = std::clamp(point.x[j], form.lower[j], form.upper[j]);
  const Vector gradient = gradient_at(form, system, point.x);
  fill_slacks(form, system, gradient, point);

  const double x_unit = positive_or_one(linalg::mean_magnitude(point.x));
  const double z_unit =
      positive_or_one(std::max(linalg::mean_magnitude(gradient), linalg::mean_magnitude(point.y)));
  double error = linalg::largest_magnitude(row_residual_at(form, system, point.x)) / x_unit;
  for_each_bound(form, point, [&](double s, double z) {
    error = std::max(error, std::abs(std::min(s / x_unit, z / z_unit)));
  });
  error = std::min(error, 1.0);
  const double mu = std::max(kStart.least_warm_barrier, kStart.warm_barrier * error);
  for_each_bound(form, point, [&](double& s, double& z) {
    const ComplementaryPair centred = smoothed_pair(s / x_unit - z / z_unit, mu);
    // A variable may have to move as far as the error, and a smaller slack would hold it back.
    s = x_unit * std::max(centred.s, error);
    z = z_unit * centred.z;
  });
}

}  // namespace redline::solver
