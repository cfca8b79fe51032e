#include "linalg/dense_cholesky.hpp"

namespace redline::linalg {
namespace {

// A multiply-add takes about four cycles and two can start in each, so it takes eight independent sums to
// keep the processor busy. A tile has one for each of its columns.
constexpr int kBusySums = 8;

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

// tiles[t] += the sum over k in [begin, end) of  left[t][column(k)] right[k]'.  Two tiles share the loads of
// `right`, and a narrow one alone is summed in two halves.
template <int Count, class Column>
[[gnu::always_inline]] inline void add_outer_products(const Pack* const (&left)[Count], const Pack* right,
                                                      int begin, int end, Column column,
                                                      Pack (&tiles)[Count][kLanes]) {
  const auto add = [&](int k, Pack(&sums)[Count][kLanes]) {
    const int j = column(k);
#pragma GCC unroll 8
    for (int c = 0; c < kLanes; ++c) {
#pragma GCC unroll 2
      for (int t = 0; t < Count; ++t) sums[t][c] += left[t][j] * lanes_of(right[k])[c];
    }
  };
  int k = begin;
  if constexpr (Count == 1 && kLanes < kBusySums) {
    Pack other[1][kLanes] = {};
    for (; k + 1 < end; k += 2) {
      add(k, tiles);
      add(k + 1, other);
    }
#pragma GCC unroll 8
    for (int c = 0; c < kLanes; ++c) tiles[0][c] += other[0][c];
  }
  for (; k < end; ++k) add(k, tiles);
}

}  // namespace

// A panel's envelope begins at the first one that shares a column with it.
void DenseCholesky::lay_out(const DenseMatrix& a) {
  rows_ = a.rows();
  pivot_.resize(round_up_to_lanes(rows_));
  inverse_pivot_.resize(pivot_.size());
  weighted_.resize(a.columns() * kLanes);
  pivoted_.resize(pivot_.size() * kLanes);
  factor_.clear();
  last_tile_.resize(a.panels());
  nonzeros_ = 0;
  for (int p = 0, first = 0; p < a.panels(); ++p) {
    if (p > 0 && a.panel_range(p).begin < a.panel_range(p - 1).begin) first = 0;
    while (first < p && a.panel_range(first).end <= a.panel_range(p).begin) ++first;
    factor_.add_panel({first * kLanes, (p + 1) * kLanes});
    std::fill(&last_tile_[first], &last_tile_[p] + 1, p);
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

// What all tiles of column q have in common: A_q W, and -L_q D.
inline void DenseCholesky::weigh_panel(const DenseMatrix& a, const Vector& w, int q) {
  const Pack *entries = a.panel(q), *factored = panel(q);
  Pack *weighted = as_packs(weighted_.data()), *pivoted = as_packs(pivoted_.data());
  const int* live = live_.data();
  const double *weight = w.data(), *pivot = pivot_.data();
  for (int k = live_before_[a.panel_range(q).begin], end = live_before_[a.panel_range(q).end]; k < end; ++k)
    weighted[k] = entries[live[k]] * weight[live[k]];
  for (int k = first_tile(q) * kLanes; k < q * kLanes; ++k) pivoted[k] = factored[k] * -pivot[k];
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

// The tiles (p, q) and below, whose panels have the same ranges, from  A_p W A_q' + E - L_p D L_q'.
template <int Count>
[[gnu::always_inline]] inline void DenseCholesky::compute_tiles(const DenseMatrix& a, const Vector& e, int p,
                                                                int q) {
  const Pack *entries[Count], *factored[Count];
  for (int t = 0; t < Count; ++t) {
    entries[t] = a.panel(p + t);
    factored[t] = panel(p + t);
  }
  Tile tiles[Count] = {};
  add_outer_products(
      entries, as_packs(weighted_.data()),
      live_before_[std::max(a.panel_range(p).begin, a.panel_range(q).begin)],
      live_before_[std::min(a.panel_range(p).end, a.panel_range(q).end)],
      [live = live_.data()](int k) { return live[k]; }, tiles);
  Pack original{};
  if (p == q) {
#pragma GCC unroll 8
    for (int c = 0; c < kLanes; ++c) {
      const Pack on_diagonal = *as_packs(kMasks.on_diagonal[c]);
      tiles[0][c] += on_diagonal * as_packs(e.data())[p];
      original += on_diagonal * tiles[0][c];
    }
  }
  add_outer_products(
      factored, as_packs(pivoted_.data()), std::max(first_tile(p), first_tile(q)) * kLanes, q * kLanes,
      [](int k) { return k; }, tiles);
#pragma GCC unroll 2
  for (int t = 0; t < Count; ++t) {
    t == 0 && p == q ? finish_diagonal(q, original, tiles[t]) : finish_off_diagonal(p + t, q, tiles[t]);
    copy_to_rows(p + t, q);
  }
}

void DenseCholesky::factor(const DenseMatrix& a, const Vector& w, const Vector& e) {
  lay_out(a);
  factor_tiles(a, w, e);
}

REDLINE_KERNEL void DenseCholesky::factor_tiles(const DenseMatrix& a, const Vector& w, const Vector& e) {
  list_live_columns(a.columns(), w);
  for (int q = 0; q < a.panels(); ++q) {
    weigh_panel(a, w, q);
    for (int p = q; p <= last_tile_[q]; ++p) {
      if (first_tile(p) > q) continue;
      if (p < last_tile_[q] && a.panel_range(p + 1) == a.panel_range(p)) {
        compute_tiles<2>(a, e, p++, q);
      } else {
        compute_tiles<1>(a, e, p, q);
      }
    }
  }
}

[[gnu::always_inline]] inline void DenseCholesky::forward_tiles(Vector& b) const {
  Pack* x = as_packs(b.data());
  for (int p = 0, panels = factor_.panels(); p < panels; ++p) {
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
}

[[gnu::always_inline]] inline void DenseCholesky::backward_tiles(Vector& b) const {
  Pack* x = as_packs(b.data());
  for (int p = factor_.panels() - 1; p >= 0; --p) {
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

REDLINE_KERNEL void DenseCholesky::solve_forward(Vector& b) const { forward_tiles(b); }
REDLINE_KERNEL void DenseCholesky::solve_backward(Vector& b) const { backward_tiles(b); }

REDLINE_KERNEL void DenseCholesky::solve_tiles(Vector& b) const {
  forward_tiles(b);
  for (int p = 0; p < factor_.panels(); ++p) as_packs(b.data())[p] *= as_packs(inverse_pivot_.data())[p];
  backward_tiles(b);
}

}  // namespace redline::linalg
