#include "linalg/low_rank_update.hpp"

#include <cmath>

#include "base/memory.hpp"
#include "linalg/dense_cholesky.hpp"
#include "linalg/lanes.hpp"

namespace redline::linalg {
namespace {

// V comes of eliminating entries of order one. What is left of a cancellation must not pass for a pivot.
constexpr double kCancelledEntry = 1e-11;

inline double dot_of(const double* a, const double* b, int size) {
  LaneSum sum;
  for_each_entry(size, [&](auto j, auto lane) { sum.add(lane, a[j] * b[j]); });
  return sum.total();
}

inline void add_scaled(double factor, const double* from, double* to, int size) {
  for_each_entry(size, [&](auto j) { to[j] += factor * from[j]; });
}

}  // namespace

void LowRankUpdate::reshape(int rows, int columns) {
  columns_ = columns;
  stride_ = round_up_to_lanes(columns);
  if (static_cast<double>(rows) * stride_ > v_.size())
    require_room_for_doubles((2.0 * rows + stride_) * stride_,
                             "the rows that tie the futures to the present");
  v_.assign(rows * stride_, 0);
  k_.resize(v_.size());
  size_.assign(rows, 0);
  inverse_pivot_.resize(rows);
  weight_.resize(columns);
}

void LowRankUpdate::set_column(int column, const Vector& entries, double weight) {
  weight_[column] = weight;
  for (int i = 0; i < entries.size(); ++i) {
    if (std::abs(entries[i]) <= kCancelledEntry) continue;
    v_[i * stride_ + column] = entries[i];
    size_[i] += weight * entries[i] * entries[i];
  }
}

inline double LowRankUpdate::eliminate(int row, double d) {
  double* gain = k_.data() + std::ptrdiff_t{row} * stride_;
  std::fill_n(gain, stride_, 0.0);
  for (int j = 0; j < columns_; ++j) {
    if (v(row)[j] != 0) add_scaled(v(row)[j], &c_[j * stride_], gain, stride_);
  }
  // Rounding in C may outweigh all that V adds to this pivot. It then adds nothing.
  const double added = dot_of(v(row), gain, stride_);
  if (!(added > DenseCholesky::kDependentPivot * size_[row])) {
    std::fill_n(gain, stride_, 0.0);
    return d;
  }
  const double inverse = 1 / (d + added);
  for (int j = 0; j < columns_; ++j) add_scaled(-inverse * gain[j], gain, &c_[j * stride_], stride_);
  for_each_entry(stride_, [&](auto j) { gain[j] *= inverse; });
  return d + added;
}

REDLINE_KERNEL void LowRankUpdate::factor(const Vector& d) {
  c_.assign(columns_ * stride_, 0);
  for (int j = 0; j < columns_; ++j) c_[j * stride_ + j] = weight_[j];
  for (int i = 0; i < size_.size(); ++i) {
    const double pivot = size_[i] > 0 ? eliminate(i, d[i]) : d[i];
    inverse_pivot_[i] = pivot > 0 ? 1 / pivot : 0;
  }
}

REDLINE_KERNEL void LowRankUpdate::solve(Vector& b) const {
  sum_.assign(stride_, 0);
  for (int i = 0; i < b.size(); ++i) {
    if (size_[i] > 0) add_scaled(b[i] -= dot_of(v(i), sum_.data(), stride_), k(i), sum_.data(), stride_);
    b[i] *= inverse_pivot_[i];
  }
  sum_.assign(stride_, 0);
  for (int i = b.size() - 1; i >= 0; --i) {
    if (size_[i] > 0) add_scaled(b[i] -= dot_of(k(i), sum_.data(), stride_), v(i), sum_.data(), stride_);
  }
}

}  // namespace redline::linalg
