#include "linalg/supernodal_ldl.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/contract.hpp"
#include "base/memory.hpp"
#include "linalg/panel_update.hpp"
#include "linalg/vector.hpp"

namespace redline::linalg {
namespace {

struct SupernodalTuning {
  // A pivot below this share of the terms it was summed from is rounding error, as in a row that depends on
  // earlier ones. It is replaced by one that is safely above the error, but small enough for refinement to
  // undo.
  double lost_pivot = 1e-15;
  double replacement_pivot = 1e-12;
  // Columns of a panel that are factored between two dense products. More makes fewer products, but slower
  // columns.
  int panel_block = 8;
  int smallest_product = 200;  // multiplications; packing for fewer costs more than it saves
  // In a solve, a wider panel repays gathering its rows into a dense vector.
  int narrow_panel = 3;
};
constexpr SupernodalTuning kSupernodal;

}  // namespace

SupernodalLdl::SupernodalLdl(const SparseMatrix& lower, int positive, const Supernodes& supernodes)
    : positive_(positive),
      order_(supernodes.order.begin(), supernodes.order.end()),
      rows_(supernodes.rows.begin(), supernodes.rows.end()) {
  for (auto* work : {&pivots_, &inverse_pivots_, &magnitude_, &x_, &gathered_}) work->resize(order_.size());
  for (auto* work : {&place_of_row_, &places_}) work->resize(order_.size());
  const std::vector<int> panel_of = cut_into_panels(supernodes);
  list_updates(panel_of);
  place_entries(lower, panel_of);
}

std::vector<int> SupernodalLdl::cut_into_panels(const Supernodes& supernodes) {
  std::vector<int> panel_of(order_.size());
  std::int64_t size = 0;
  for (int s = 0; s + 1 < std::ssize(supernodes.first_column); ++s) {
    const int begin = supernodes.first_column[s], end = supernodes.first_column[s + 1];
    for (int column = begin; column < end; column += kMaxPanelWidth) {
      const int width = std::min(kMaxPanelWidth, end - column);
      const int first_row = supernodes.first_row[s] + column - begin;
      const int height = supernodes.first_row[s + 1] - first_row;
      std::fill_n(&panel_of[column], width, static_cast<int>(panels_.size()));
      panels_.push_back({column, width, height, first_row, size});
      size += std::int64_t{width} * height;
    }
  }
  // This also keeps the number of updates, which is smaller, within an int.
  require_room_for_doubles(static_cast<double>(size), "the sparse factor");
  value_count_ = size;
  values_.reserve(value_count_);
  return panel_of;
}

void SupernodalLdl::list_updates(const std::vector<int>& panel_of) {
  const auto for_each_update = [&](auto visit) {
    for (int source = 0; source < std::ssize(panels_); ++source) {
      const Panel& panel = panels_[source];
      const int* rows = &rows_[panel.first_row];
      for (int begin = panel.width, end = begin; begin < panel.height; begin = end) {
        while (end < panel.height && panel_of[rows[end]] == panel_of[rows[begin]]) ++end;
        visit(panel_of[rows[begin]], Update{source, begin, end - begin});
      }
    }
  };
  first_update_.assign(panels_.size() + 1, 0);
  for_each_update([&](int target, Update) { ++first_update_[target + 1]; });
  std::partial_sum(first_update_.begin(), first_update_.end(), first_update_.begin());
  updates_.resize(first_update_.back());
  std::vector<int> next = first_update_;
  for_each_update([&](int target, Update update) { updates_[next[target]++] = update; });
}

void SupernodalLdl::place_entries(const SparseMatrix& lower, const std::vector<int>& panel_of) {
  std::vector<int> pivot_of(order_.size());
  for (int k = 0; k < std::ssize(order_); ++k) pivot_of[order_[k]] = k;
  destination_.resize(lower.nonzeros());
  for (int j = 0; j < lower.columns; ++j) {
    for (int p = lower.start[j]; p < lower.start[j + 1]; ++p) {
      const auto [column, row] = std::minmax(pivot_of[j], pivot_of[lower.index[p]]);
      const Panel& panel = panels_[panel_of[column]];
      const int* rows = &rows_[panel.first_row];
      const auto place = row < panel.first_column + panel.width
                             ? row - panel.first_column
                             : std::lower_bound(rows + panel.width, rows + panel.height, row) - rows;
      destination_[p] = panel.first_value + std::int64_t{column - panel.first_column} * panel.height + place;
    }
  }
}

// In pieces, since the system takes seconds to hand over the pages of a large factor.
void SupernodalLdl::clear_values(Deadline& deadline) {
  constexpr std::size_t kPiece = 1 << 20;
  for (values_.clear(); values_.size() < value_count_;) {
    const std::size_t piece = std::min(kPiece, value_count_ - values_.size());
    values_.resize(values_.size() + piece);
    deadline.spend(static_cast<double>(piece));
  }
}

inline void SupernodalLdl::apply(const Update& update, const Panel& target, Deadline& deadline) {
  const Panel& source = panels_[update.panel];
  const int count = source.height - update.offset;
  const int* rows = &rows_[source.first_row + update.offset];
  const double* block = &values_[source.first_value + update.offset];
  const double* pivots = &pivots_[source.first_column];
  double* values = &values_[target.first_value];
  const std::int64_t products = std::int64_t{count} * update.columns * source.width;
  deadline.spend(static_cast<double>(products));
  if (source.width > 1 && products >= kSupernodal.smallest_product) {
    for (int i = 0; i < count; ++i) places_[i] = place_of_row_[rows[i]];
    subtract_outer_product({block, source.height, count, source.width, pivots}, update.columns,
                           places_.data(), values, target.height);
    return;
  }
  for (int k = 0; k < source.width; ++k, block += source.height) {
    for (int j = 0; j < update.columns; ++j) {
      double* column = values + std::int64_t{rows[j] - target.first_column} * target.height;
      const double weight = pivots[k] * block[j];
      for (int i = j; i < count; ++i) column[place_of_row_[rows[i]]] -= weight * block[i];
    }
  }
}

inline double SupernodalLdl::accept_pivot(int column, double pivot) {
  const double sign = order_[column] < positive_ ? 1 : -1;
  if (sign * pivot > kSupernodal.lost_pivot * magnitude_[column]) return pivot;
  replaced_ = order_[column];
  return sign * (magnitude_[column] > 0
                     ? std::max(kSupernodal.replacement_pivot * magnitude_[column], std::abs(pivot))
                     : 1);
}

inline void SupernodalLdl::factor_panel(const Panel& panel) {
  double* values = &values_[panel.first_value];
  double* pivots = &pivots_[panel.first_column];
  const int* rows = &rows_[panel.first_row];
  const std::ptrdiff_t height = panel.height;
  const bool definite = positive_ == std::ssize(order_);  // then the diagonal bounds every term of its pivot
  if (panel.width > kSupernodal.panel_block) std::iota(places_.begin(), places_.begin() + height, 0);
  for (int j = 0; j < panel.width; ++j) {
    double* column = values + j * height;
    const int block_start = j - j % kSupernodal.panel_block;
    if (j == block_start && j > 0) {
      subtract_outer_product({values + j, height, panel.height - j, j, pivots},
                             std::min(kSupernodal.panel_block, panel.width - j), places_.data(), column + j,
                             height);
    }
    for (int k = block_start; k < j; ++k) {
      const double* earlier = values + k * height;
      const double weight = pivots[k] * earlier[j];
#pragma omp simd
      for (int i = j; i < height; ++i) column[i] -= weight * earlier[i];
    }
    pivots[j] = accept_pivot(panel.first_column + j, column[j]);
    const double inverse = inverse_pivots_[panel.first_column + j] = 1 / pivots[j];
    if (!definite) {
      for (int i = j + 1; i < height; ++i) magnitude_[rows[i]] += column[i] * column[i] * std::abs(inverse);
    }
    for (int i = j + 1; i < height; ++i) column[i] *= inverse;
  }
}

int SupernodalLdl::factor(const SparseMatrix& lower, Deadline deadline) {
  REDLINE_EXPECT(lower.nonzeros() == std::ssize(destination_));
  factored_ = false;
  clear_values(deadline);
  for (int p = 0; p < lower.nonzeros(); ++p) values_[destination_[p]] = lower.value[p];
  for (const Panel& panel : panels_) {
    for (int j = 0; j < panel.width; ++j) {
      magnitude_[panel.first_column + j] = std::abs(values_[panel.first_value + j * (panel.height + 1L)]);
    }
  }
  replaced_ = -1;
  for (int s = 0; s < std::ssize(panels_); ++s) {
    const Panel& panel = panels_[s];
    if (first_update_[s] < first_update_[s + 1]) {
      for (int i = 0; i < panel.height; ++i) place_of_row_[rows_[panel.first_row + i]] = i;
    }
    for (int u = first_update_[s]; u < first_update_[s + 1]; ++u) apply(updates_[u], panel, deadline);
    factor_panel(panel);
  }
  factored_ = true;
  return replaced_;
}

void SupernodalLdl::solve(std::span<double> right_hand_side) {
  REDLINE_EXPECT(factored_ && right_hand_side.size() == order_.size());
  const int size = static_cast<int>(order_.size());
  for (int k = 0; k < size; ++k) x_[k] = right_hand_side[order_[k]];
  solve_forward();
  for (int k = 0; k < size; ++k) x_[k] *= inverse_pivots_[k];
  solve_backward();
  for (int k = 0; k < size; ++k) right_hand_side[order_[k]] = x_[k];
}

void SupernodalLdl::solve_forward() {
  double* x = x_.data();
  double* dense = gathered_.data();
  for (const Panel& panel : panels_) {
    const int* rows = &rows_[panel.first_row];
    const double* column = &values_[panel.first_value];
    const int height = panel.height;
    if (panel.width <= kSupernodal.narrow_panel) {
      for (int j = 0; j < panel.width; ++j, column += height) {
        const double known = x[panel.first_column + j];
        for (int i = j + 1; i < height; ++i) x[rows[i]] -= known * column[i];
      }
      continue;
    }
    for (int i = 0; i < height; ++i) dense[i] = x[rows[i]];
    for (int j = 0; j < panel.width; ++j, column += height) {
      const double known = dense[j];
#pragma omp simd
      for (int i = j + 1; i < height; ++i) dense[i] -= known * column[i];
    }
    for (int i = 0; i < height; ++i) x[rows[i]] = dense[i];
  }
}

void SupernodalLdl::solve_backward() {
  double* x = x_.data();
  double* dense = gathered_.data();
  for (auto panel = panels_.rbegin(); panel != panels_.rend(); ++panel) {
    const int* rows = &rows_[panel->first_row];
    const int height = panel->height;
    const bool wide = panel->width > kSupernodal.narrow_panel;
    if (wide) {
      for (int i = 0; i < height; ++i) dense[i] = x[rows[i]];
    }
    for (int j = panel->width - 1; j >= 0; --j) {
      const double* column = &values_[panel->first_value + std::int64_t{j} * height];
      double sum = 0;
      if (wide) {
#pragma omp simd reduction(+ : sum)
        for (int i = j + 1; i < height; ++i) sum += column[i] * dense[i];
      } else {
        for (int i = j + 1; i < height; ++i) sum += column[i] * x[rows[i]];
      }
      dense[j] = x[panel->first_column + j] -= sum;
    }
  }
}

}  // namespace redline::linalg
