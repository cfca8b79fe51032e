#include "solver/kkt/arrow_system.hpp"

namespace redline::solver {

void ArrowSystem::set_border(std::span<const Triplet> entries) {
  border_.assign(entries.begin(), entries.end());
  shared_.clear();
  for (const Triplet& entry : border_) shared_.push_back(entry.column);
  std::ranges::sort(shared_);
  shared_.erase(std::unique(shared_.begin(), shared_.end()), shared_.end());

  in_shared_ = border_;
  for (int i = 0; i < blocks_.rows(); ++i) {
    const auto [begin, end] = blocks_.panel_range(i / linalg::kLanes);
    for (auto j = std::ranges::lower_bound(shared_, begin); j != shared_.end() && *j < end; ++j) {
      if (blocks_.row(i)[*j] != 0) in_shared_.push_back({i, *j, blocks_.row(i)[*j]});
    }
  }
  std::ranges::sort(in_shared_, {}, &Triplet::column);
}

std::int64_t ArrowSystem::factor_nonzeros() const {
  return cholesky_.nonzeros() + 2 * std::ssize(shared_) * blocks_.rows();
}

void ArrowSystem::multiply_main(const Vector& x, Vector& gx) {
  blocks_.multiply(x.data(), gx.data());
  for (const auto& [row, column, value] : border_) gx[row] += value * x[column];
}

void ArrowSystem::multiply_main_transposed(const Vector& y, Vector& gty) {
  blocks_.multiply_transposed(y.data(), gty.data());
  for (const auto& [row, column, value] : border_) gty[column] += value * y[row];
}

bool ArrowSystem::factor_normal(const Vector& d, const Vector& e) {
  other_weights_ = d;
  for (const int j : shared_) other_weights_[j] = 0;
  cholesky_.factor(blocks_, other_weights_, e);

  // A column that is held still adds nothing.
  const auto can_move = [&](int j) { return d[j] > 0; };
  middle_.reshape(e.size(), static_cast<int>(std::ranges::count_if(shared_, can_move)));
  int placed = 0;
  for (const int j : shared_) {
    if (!can_move(j)) continue;
    column_.assign(e.size(), 0);
    for (auto entry = std::ranges::lower_bound(in_shared_, j, {}, &Triplet::column);
         entry != in_shared_.end() && entry->column == j; ++entry)
      column_[entry->row] += entry->value;
    cholesky_.solve_forward(column_);
    middle_.set_column(placed++, column_, d[j]);
  }
  middle_.factor(cholesky_.pivots());
  return true;
}

void ArrowSystem::solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  REDLINE_EXPECT(cholesky_.rows() == dy.size());
  reduce_to_rows(g, r, dx, dy);
  cholesky_.solve_forward(dy);
  middle_.solve(dy);
  cholesky_.solve_backward(dy);
  recover_columns(g, dy, dx);
}

}  // namespace redline::solver
