#include "linalg/dense_matrix.hpp"

#include "base/memory.hpp"

namespace redline::linalg {

void DenseMatrix::reshape(int columns, std::span<const ColumnRange> ranges) {
  require_room_for_doubles(doubles_needed(static_cast<int>(ranges.size()), columns), "a dense matrix");
  rows_ = static_cast<int>(ranges.size());
  columns_ = columns;
  stride_ = round_up_to_lanes(columns);
  by_row_.resize(round_up_to_lanes(rows_) * stride_);
  by_panel_.resize(by_row_.size());
  zero_panels(ranges);
}

REDLINE_KERNEL void DenseMatrix::zero_panels(std::span<const ColumnRange> ranges) {
  panel_range_.clear();
  for (int top = 0; top < rows_; top += kLanes) {
    ColumnRange range = ranges[top];
    for (int i = top + 1; i < std::min(top + kLanes, rows_); ++i) {
      range = {std::min(range.begin, ranges[i].begin), std::max(range.end, ranges[i].end)};
    }
    range.begin -= range.begin % kLanes;
    panel_range_.push_back(range);
    for (int j = range.begin; j < range.end; j += kLanes) {
      for (int lane = 0; lane < kLanes; ++lane) *as_packs(writable_row(top + lane) + j) = Pack{};
    }
  }
}

REDLINE_KERNEL void DenseMatrix::copy_to_panels() {
  for (int p = 0; p < panels(); ++p) {
    const double* source = row(p * kLanes);
    double* target = by_panel_.data() + static_cast<std::size_t>(p) * kLanes * stride_;
    const int end = round_up_to_lanes(panel_range_[p].end), stride = stride_;
#pragma omp simd
    for (int j = panel_range_[p].begin; j < end; ++j) {
#pragma GCC unroll 8
      for (int lane = 0; lane < kLanes; ++lane) target[j * kLanes + lane] = source[lane * stride + j];
    }
  }
}

REDLINE_KERNEL void DenseMatrix::multiply(const double* x, double* ax) const {
  for (int p = 0; p < panels(); ++p) {
    const Pack* column = panel(p);
    constexpr int kSums = std::min(kLanes, 4);  // they hide the latency of each addition
    Pack sums[kSums] = {};
    for (int j = panel_range_[p].begin; j < panel_range_[p].end; j += kSums) {
#pragma GCC unroll 4
      for (int k = 0; k < kSums; ++k) sums[k] += column[j + k] * x[j + k];
    }
#pragma GCC unroll 4
    for (int k = 1; k < kSums; ++k) sums[0] += sums[k];
    as_packs(ax)[p] = sums[0];
  }
}

REDLINE_KERNEL void DenseMatrix::multiply_transposed(const double* y, double* aty) const {
  int written = 0;  // columns before this hold a partial sum; the others hold nothing yet
  for (int p = 0; p < panels(); ++p) {
    const auto [begin, end] = panel_range_[p];
    const double* top = row(p * kLanes);
    const double* weight = y + p * kLanes;
    for (; written < begin; written += kLanes) *as_packs(aty + written) = Pack{};
    for (int j = begin; j < end; j += kLanes) {
      Pack sum = j < written ? *as_packs(aty + j) : Pack{};
#pragma GCC unroll 8
      for (int lane = 0; lane < kLanes; ++lane) sum += *as_packs(top + lane * stride_ + j) * weight[lane];
      *as_packs(aty + j) = sum;
    }
    written = std::max(written, round_up_to_lanes(end));
  }
  for (; written < columns_; written += kLanes) *as_packs(aty + written) = Pack{};
}

}  // namespace redline::linalg
