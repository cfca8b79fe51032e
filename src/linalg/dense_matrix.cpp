#include "linalg/dense_matrix.hpp"

namespace redline::linalg {

void DenseMatrix::reshape(int columns, std::span<const ColumnRange> ranges) {
  rows_ = static_cast<int>(ranges.size());
  columns_ = columns;
  entries_.clear();
  for (int top = 0; top < rows_; top += kLanes) {
    ColumnRange range = ranges[top];
    for (int i = top + 1; i < std::min(top + kLanes, rows_); ++i) {
      range = {std::min(range.begin, ranges[i].begin), std::max(range.end, ranges[i].end)};
    }
    entries_.add_panel({range.begin - range.begin % kLanes, range.end});
  }
  entries_.allocate("a dense matrix");
  for (int p = 0; p < panels(); ++p)
    std::fill_n(entries_.top_row(p) + panel_range(p).begin, kLanes * entries_.stride(p), 0.0);
}

REDLINE_KERNEL void DenseMatrix::copy_to_panels() {
  for (int p = 0; p < panels(); ++p) {
    const double* source = entries_.top_row(p);
    auto* target = reinterpret_cast<double*>(entries_.panel(p));
    const std::ptrdiff_t end = round_up_to_lanes(panel_range(p).end), stride = entries_.stride(p);
#pragma omp simd
    for (std::ptrdiff_t j = panel_range(p).begin; j < end; ++j) {
#pragma GCC unroll 8
      for (int lane = 0; lane < kLanes; ++lane) target[j * kLanes + lane] = source[lane * stride + j];
    }
  }
}

// Both products read the rows, so that only one copy of the matrix has to stay in the cache between factors.
REDLINE_KERNEL void DenseMatrix::multiply(const double* x, double* ax) const {
  for (int p = 0; p < panels(); ++p) {
    const auto [begin, end] = panel_range(p);
    const double* top = entries_.top_row(p);
    const std::ptrdiff_t stride = entries_.stride(p);
    Pack sums[kLanes] = {};
    for (int j = begin; j < end; j += kLanes) {
#pragma GCC unroll 8
      for (int lane = 0; lane < kLanes; ++lane)
        sums[lane] += *as_packs(top + lane * stride + j) * *as_packs(x + j);
    }
    as_packs(ax)[p] = totals_of(sums);
  }
}

REDLINE_KERNEL void DenseMatrix::multiply_transposed(const double* y, double* aty) const {
  int written = 0;  // columns before this hold a partial sum; the others hold nothing yet
  for (int p = 0; p < panels(); ++p) {
    const auto [begin, end] = panel_range(p);
    const double* top = entries_.top_row(p);
    const std::ptrdiff_t stride = entries_.stride(p);
    const double* weight = y + p * kLanes;
    for (; written < begin; written += kLanes) *as_packs(aty + written) = Pack{};
    for (int j = begin; j < end; j += kLanes) {
      Pack sum = j < written ? *as_packs(aty + j) : Pack{};
#pragma GCC unroll 8
      for (int lane = 0; lane < kLanes; ++lane) sum += *as_packs(top + lane * stride + j) * weight[lane];
      *as_packs(aty + j) = sum;
    }
    written = std::max(written, round_up_to_lanes(end));
  }
  for (; written < columns_; written += kLanes) *as_packs(aty + written) = Pack{};
}

}  // namespace redline::linalg
