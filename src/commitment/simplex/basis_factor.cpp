#include "commitment/simplex/basis_factor.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace redline::commitment {
namespace {

constexpr double kRoundingNoise = 1e-13;
constexpr double kSingular = 1e-10;
constexpr double kPivotThreshold = 0.1;  // of the column's largest entry: stability against sparsity
constexpr int kTaken = -1;

/// One column's step of a triangular solve.
void substitute(MarkedVector& x, double& value, std::span<const Entry> column) {
  if (std::abs(value) < kRoundingNoise) {
    value = 0;
    return;
  }
  const double multiple = value;
  for (const Entry& entry : column) x.at(entry.index) -= entry.value * multiple;
}

}  // namespace

void PackedLists::renumber(std::span<const int> number) {
  for (Entry& entry : entries_) entry.index = number[entry.index];
}

void PackedLists::transpose(const PackedLists& other, int lists) {
  start_.assign(lists + 2, 0);
  entries_.resize(other.entries_.size());
  for (const Entry& entry : other.entries_) ++start_[entry.index + 2];
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  for (int k = 0; k < other.size(); ++k) {
    for (const Entry& entry : other[k]) entries_[start_[entry.index + 1]++] = {k, entry.value};
  }
  start_.pop_back();
}

bool BasisFactor::factor(std::span<const std::vector<Entry>> columns, std::span<const int> slacks,
                         std::vector<int>& basis) {
  const int size = static_cast<int>(basis.size());
  for (PackedLists* lists : {&lower_, &upper_, &etas_, &columns_}) lists->clear();
  eta_pivots_.clear();
  inverse_pivot_.clear();
  row_.clear();
  order_.clear();
  position_.assign(size, -1);
  for (const int column : basis) {
    for (const Entry& entry : columns[column]) columns_.push(entry);
    columns_.close();
  }
  rows_.transpose(columns_, size);

  take_column_singletons();
  take_row_singletons();
  eliminate_nucleus();

  const bool regular = std::ssize(order_) == size;
  for (int& column : order_) column = basis[column];
  for (int row = 0; row < size && !regular; ++row) {
    if (position_[row] >= 0) continue;
    take(0, row, columns[slacks[row]]);
    order_.back() = slacks[row];
  }
  basis = order_;
  lower_.renumber(position_);
  lower_rows_.transpose(lower_, size);
  upper_rows_.transpose(upper_, size);
  return regular;
}

// Entries in rows that have their pivots go to U, and the others to L.
void BasisFactor::take(int column, int row, std::span<const Entry> entries) {
  const double inverse = 1 / std::ranges::find(entries, row, &Entry::index)->value;
  for (const Entry& entry : entries) {
    if (position_[entry.index] >= 0) {
      upper_.push({position_[entry.index], entry.value});
    } else if (entry.index != row) {
      lower_.push({entry.index, entry.value * inverse});
    }
  }
  lower_.close();
  upper_.close();
  position_[row] = static_cast<int>(row_.size());
  row_.push_back(row);
  inverse_pivot_.push_back(inverse);
  order_.push_back(column);
  column_count_[column] = kTaken;
}

void BasisFactor::take_column_singletons() {
  column_count_.resize(columns_.size());
  queue_.clear();
  for (int column = 0; column < columns_.size(); ++column) {
    column_count_[column] = static_cast<int>(columns_[column].size());
    if (column_count_[column] == 1) queue_.push_back(column);
  }
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    const int column = queue_[next];
    if (column_count_[column] != 1) continue;
    const auto is_open = [&](const Entry& entry) { return position_[entry.index] < 0; };
    const int row = std::ranges::find_if(columns_[column], is_open)->index;
    take(column, row, columns_[column]);
    for (const Entry& entry : rows_[row]) {
      if (column_count_[entry.index] > 0 && --column_count_[entry.index] == 1) queue_.push_back(entry.index);
    }
  }
}

void BasisFactor::take_row_singletons() {
  row_count_.resize(rows_.size());
  queue_.clear();
  for (int row = 0; row < rows_.size(); ++row) {
    row_count_[row] = position_[row] < 0 ? static_cast<int>(rows_[row].size()) : 0;
    if (row_count_[row] == 1) queue_.push_back(row);
  }
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    const int row = queue_[next];
    if (row_count_[row] != 1) continue;
    const auto is_open = [&](const Entry& entry) { return column_count_[entry.index] != kTaken; };
    const int column = std::ranges::find_if(rows_[row], is_open)->index;
    take(column, row, columns_[column]);
    for (const Entry& entry : columns_[column]) {
      if (--row_count_[entry.index] == 1) queue_.push_back(entry.index);
    }
  }
}

// Left-looking elimination, the shortest columns first.
void BasisFactor::eliminate_nucleus() {
  queue_.clear();
  for (int column = 0; column < columns_.size(); ++column) {
    if (column_count_[column] != kTaken) queue_.push_back(column);
  }
  std::ranges::stable_sort(queue_, {}, [&](int column) { return column_count_[column]; });
  in_pivot_rows_.reset(rows_.size());
  in_open_rows_.reset(rows_.size());
  for (const int column : queue_) eliminate(column);
}

void BasisFactor::eliminate(int column) {
  const auto add = [&](int row, double value) {
    (position_[row] >= 0 ? in_pivot_rows_.at(position_[row]) : in_open_rows_.at(row)) += value;
  };
  for (const Entry& entry : columns_[column]) {
    add(entry.index, entry.value);
    --row_count_[entry.index];
  }
  eliminated_.clear();
  in_pivot_rows_.drain([&](int position, double value) {
    eliminated_.push_back({row_[position], value});
    for (const Entry& entry : lower_[position]) add(entry.index, -entry.value * value);
  });
  const std::size_t first_open = eliminated_.size();
  double largest = 0;
  in_open_rows_.drain([&](int row, double value) {
    if (std::abs(value) > kRoundingNoise) eliminated_.push_back({row, value});
    largest = std::max(largest, std::abs(value));
  });
  if (largest < kSingular) return;

  int pivot_row = -1;
  for (const Entry& entry : std::span(eliminated_).subspan(first_open)) {
    if (std::abs(entry.value) < kPivotThreshold * largest) continue;
    if (pivot_row < 0 || row_count_[entry.index] < row_count_[pivot_row]) pivot_row = entry.index;
  }
  take(column, pivot_row, eliminated_);
}

void BasisFactor::solve(MarkedVector& x) const {
  x.forwards([&](int k, double& value) { substitute(x, value, lower_[k]); });
  x.backwards([&](int k, double& value) { substitute(x, value *= inverse_pivot_[k], upper_[k]); });
  for (int k = 0; k < etas_.size(); ++k) {
    const Entry& pivot = eta_pivots_[k];
    if (x[pivot.index] != 0) substitute(x, x.at(pivot.index) *= pivot.value, etas_[k]);
  }
}

void BasisFactor::solve_transposed(MarkedVector& x) const {
  for (int k = etas_.size() - 1; k >= 0; --k) {
    const Entry& pivot = eta_pivots_[k];
    double value = x[pivot.index];
    for (const Entry& entry : etas_[k]) value -= entry.value * x[entry.index];
    if (value != 0 || x[pivot.index] != 0) x.at(pivot.index) = value * pivot.value;
  }
  x.forwards([&](int k, double& value) { substitute(x, value *= inverse_pivot_[k], upper_rows_[k]); });
  x.backwards([&](int k, double& value) { substitute(x, value, lower_rows_[k]); });
}

void BasisFactor::update(int position, std::span<const Entry> solved, double pivot) {
  for (const Entry& entry : solved) {
    if (entry.index != position && std::abs(entry.value) > kRoundingNoise) etas_.push(entry);
  }
  etas_.close();
  eta_pivots_.push_back({position, 1 / pivot});
}

}  // namespace redline::commitment
