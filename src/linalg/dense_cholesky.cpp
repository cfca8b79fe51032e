#include "linalg/dense_cholesky.hpp"

namespace redline::linalg {
namespace {

// A pivot that has lost this much of its diagonal entry is rounding error.
constexpr double kDependentPivot = 1e-14;

// A multiply-add takes about four cycles and two can start in each, so it takes eight independent sums to
// keep the processor busy. A tile has one for each of its columns, so a narrow one is summed in two halves.
constexpr bool kSumInHalves = kLanes < 8;

struct LaneMasks {
  alignas(kAlignment) double on_diagonal[kLanes][kLanes] = {};  // by column of a tile
  alignas(kAlignment) double below_diagonal[kLanes][kLanes] = {};

  constexpr LaneMasks() {
    for (int c = 0; c < kLanes; ++c) {
      on_diagonal[c][c] = 1;
      for (int lane = c + 1; lane < kLanes; ++lane) below_diagonal[c][lane] = 1;
    }
  }
};
constexpr LaneMasks kMasks;

inline const double* lanes_of(const Pack& pack) { return reinterpret_cast<const double*>(&pack); }

// tile += the sum over k in [begin, end) of  left[j] weight(j) right[j]',  where j = column(k)
template <class Column, class Weight>
[[gnu::always_inline]] inline void add_outer_products(const Pack* left, const Pack* right, int begin, int end,
                                                      Column column, Weight weight, Pack (&tile)[kLanes]) {
  const auto add = [&](int k, Pack* sums) {
    const int j = column(k);
    const Pack scaled = left[j] * weight(j);
#pragma GCC unroll 8
    for (int c = 0; c < kLanes; ++c) sums[c] += scaled * lanes_of(right[j])[c];
  };
  int k = begin;
  if constexpr (kSumInHalves) {
    Pack other[kLanes] = {};
    for (; k + 1 < end; k += 2) {
      add(k, tile);
      add(k + 1, other);
    }
#pragma GCC unroll 8
    for (int c = 0; c < kLanes; ++c) tile[c] += other[c];
  }
  for (; k < end; ++k) add(k, tile);
}

}  // namespace

// A panel's envelope begins at the first one that shares a column with it.
void DenseCholesky::lay_out(const DenseMatrix& a) {
  rows_ = a.rows();
  pivot_.resize(round_up_to_lanes(rows_));
  inverse_pivot_.resize(pivot_.size());
  factor_.clear();
  nonzeros_ = 0;
  for (int p = 0, first = 0; p < a.panels(); ++p) {
    if (p > 0 && a.panel_range(p).begin < a.panel_range(p - 1).begin) first = 0;
    while (first < p && a.panel_range(first).end <= a.panel_range(p).begin) ++first;
    factor_.add_panel({first * kLanes, (p + 1) * kLanes});
    const int height = std::min(kLanes, rows_ - p * kLanes);
    nonzeros_ += height * (p - first) * kLanes + height * (height + 1) / 2;
  }
  factor_.allocate("a dense Cholesky factor");
}

inline void DenseCholesky::list_live_columns(int columns, const Vector& w) {
  if (std::ssize(live_) <= columns) {
    live_.resize(2 * columns + 1);
    live_before_.resize(live_.size());
  }
  int count = 0;
  for (int j = 0; j < columns; ++j) {
    live_before_[j] = count;
    live_[count] = j;
    count += w[j] > 0 ? 1 : 0;
  }
  live_before_[columns] = count;
}

// tile += A_p W A_q'
inline void DenseCholesky::add_products(const DenseMatrix& a, const Vector& w, int p, int q,
                                        Tile& tile) const {
  const int begin = live_before_[std::max(a.panel_range(p).begin, a.panel_range(q).begin)];
  const int end = live_before_[std::min(a.panel_range(p).end, a.panel_range(q).end)];
  add_outer_products(
      a.panel(p), a.panel(q), begin, end, [live = live_.data()](int k) { return live[k]; },
      [weight = w.data()](int j) { return weight[j]; }, tile);
}

// tile -= L_p D L_q', over the columns left of tile q
inline void DenseCholesky::subtract_factored(int p, int q, Tile& tile) const {
  add_outer_products(
      panel(p), panel(q), std::max(first_tile(p), first_tile(q)) * kLanes, q * kLanes,
      [](int k) { return k; }, [pivot = pivot_.data()](int j) { return -pivot[j]; }, tile);
}

inline void DenseCholesky::finish_off_diagonal(int p, int q, Tile& tile) {
  const Pack* diagonal = panel(q) + q * kLanes;
#pragma GCC unroll 8
  for (int c = 0; c < kLanes; ++c) {
    panel(p)[q * kLanes + c] = tile[c] * inverse_pivot_[q * kLanes + c];
#pragma GCC unroll 8
    for (int later = c + 1; later < kLanes; ++later) tile[later] -= tile[c] * lanes_of(diagonal[c])[later];
  }
}

inline void DenseCholesky::finish_diagonal(int p, const Pack& original, Tile& tile) {
#pragma GCC unroll 8
  for (int c = 0; c < kLanes; ++c) {
    const int k = p * kLanes + c;
    const double pivot = tile[c][c];
    if (!(pivot > kDependentPivot * original[c])) {
      pivot_[k] = inverse_pivot_[k] = 0;
      panel(p)[k] = Pack{};
      continue;
    }
    const double inverse = 1 / pivot;
    const Pack column = tile[c] * *as_packs(kMasks.below_diagonal[c]) * inverse;
    pivot_[k] = pivot;
    inverse_pivot_[k] = inverse;
    panel(p)[k] = column;
#pragma GCC unroll 8
    for (int later = c + 1; later < kLanes; ++later) tile[later] -= column * tile[c][later];
  }
}

inline void DenseCholesky::copy_to_rows(int p, int q) {
  const double* __restrict source = lanes_of(panel(p)[q * kLanes]);
  double* __restrict target = factor_.top_row(p) + q * kLanes;
  const std::ptrdiff_t stride = factor_.stride(p);
#pragma omp simd
  for (int c = 0; c < kLanes; ++c) {
#pragma GCC unroll 8
    for (int lane = 0; lane < kLanes; ++lane) target[lane * stride + c] = source[c * kLanes + lane];
  }
}

void DenseCholesky::factor(const DenseMatrix& a, const Vector& w, const Vector& e) {
  lay_out(a);
  factor_tiles(a, w, e);
}

REDLINE_KERNEL void DenseCholesky::factor_tiles(const DenseMatrix& a, const Vector& w, const Vector& e) {
  list_live_columns(a.columns(), w);
  for (int p = 0; p < a.panels(); ++p) {
    for (int q = first_tile(p); q < p; ++q) {
      Tile tile{};
      add_products(a, w, p, q, tile);
      subtract_factored(p, q, tile);
      finish_off_diagonal(p, q, tile);
      copy_to_rows(p, q);
    }
    Tile tile{};
    add_products(a, w, p, p, tile);
    Pack original{};
#pragma GCC unroll 8
    for (int c = 0; c < kLanes; ++c) {
      const Pack on_diagonal = *as_packs(kMasks.on_diagonal[c]);
      tile[c] += on_diagonal * as_packs(e.data())[p];
      original += on_diagonal * tile[c];
    }
    subtract_factored(p, p, tile);
    finish_diagonal(p, original, tile);
    copy_to_rows(p, p);
  }
}

REDLINE_KERNEL void DenseCholesky::solve_tiles(Vector& b) const {
  Pack* x = as_packs(b.data());
  const int panels = factor_.panels();
  for (int p = 0; p < panels; ++p) {
    const Pack* column = panel(p);
    Pack even = x[p], odd{};
    for (int k = first_tile(p) * kLanes; k < p * kLanes; k += 2) {
      even -= column[k] * b[k];
      odd -= column[k + 1] * b[k + 1];
    }
    Pack part = even + odd;
#pragma GCC unroll 8
    for (int c = 0; c < kLanes - 1; ++c) part -= column[p * kLanes + c] * part[c];
    x[p] = part;
  }
  for (int p = 0; p < panels; ++p) x[p] *= as_packs(inverse_pivot_.data())[p];
  for (int p = panels - 1; p >= 0; --p) {
    const auto row = [top = factor_.top_row(p), stride = factor_.stride(p)](int c) {
      return as_packs(top + c * stride);
    };
    Pack part = x[p];
#pragma GCC unroll 8
    for (int c = kLanes - 1; c > 0; --c) part -= row(c)[p] * part[c];
    x[p] = part;
    for (int q = p - 1; q >= first_tile(p); --q) {
      Pack sum = x[q];
#pragma GCC unroll 8
      for (int c = 0; c < kLanes; ++c) sum -= row(c)[q] * b[p * kLanes + c];
      x[q] = sum;
    }
  }
}

}  // namespace redline::linalg
