#include "solver/system_choice.hpp"

#include <algorithm>

#include "linalg/sparse_products.hpp"

namespace redline::solver {
namespace {

// A column is long above both of these.
constexpr int kLongColumn = 30;
constexpr double kLongColumnOverMean = 4;
// Eliminating a column this short adds fewer entries than it removes.
constexpr int kShortColumn = 2;
// The normal equations are the more stable form, so a form nearer to them wins unless it costs this many
// times as much.
constexpr double kStabilityBonus = 3;
// An ordering takes time too. These are the flops of a factorisation, for each entry of the matrix, above
// which it pays to try the augmented system, and to try nested dissection.
constexpr double kAugmentedWorthTrying = 500;
constexpr double kDissectionWorthTrying = 10000;

bool is_coupled(const SparseMatrix& hessian, int column) {
  const int length = linalg::column_length(hessian, column);
  return length > 1 || (length == 1 && hessian.index[hessian.start[column]] != column);
}

/// The form that eliminates the columns of up to this length.
SystemChoice predict_system(const SparseMatrix& matrix, const SparseMatrix& hessian, int longest_eliminated) {
  SystemChoice choice;
  std::vector<bool> keep(matrix.columns);
  for (int j = 0; j < matrix.columns; ++j) {
    const double length = linalg::column_length(matrix, j);
    keep[j] = is_coupled(hessian, j) || length > longest_eliminated;
    if (!keep[j]) choice.flops += length * length;
  }
  choice.matrix = std::make_unique<ReducedMatrix>(matrix, hessian, keep);
  choice.analysis = std::make_unique<linalg::Cholmod>(choice.matrix->lower());
  choice.flops += choice.analysis->flops();
  return choice;
}

}  // namespace

SystemChoice choose_system(const SparseMatrix& matrix, const SparseMatrix& hessian) {
  const double mean_length = matrix.nonzeros() / std::max(1.0, static_cast<double>(matrix.columns));
  const int long_column = std::max(kLongColumn, static_cast<int>(kLongColumnOverMean * mean_length));
  int longest = 0;
  for (int j = 0; j < matrix.columns; ++j) {
    if (!is_coupled(hessian, j)) longest = std::max(longest, linalg::column_length(matrix, j));
  }

  SystemChoice best = predict_system(matrix, hessian, long_column);
  const double dense_block_flops = static_cast<double>(longest) * longest * longest / 3;
  if (longest > long_column && dense_block_flops < kStabilityBonus * best.flops) {
    SystemChoice normal = predict_system(matrix, hessian, longest);
    if (normal.flops < kStabilityBonus * best.flops) best = std::move(normal);
  }
  if (longest > kShortColumn &&
      best.flops > kAugmentedWorthTrying * (matrix.nonzeros() + hessian.nonzeros())) {
    SystemChoice augmented = predict_system(matrix, hessian, kShortColumn);
    if (kStabilityBonus * augmented.flops < best.flops) best = std::move(augmented);
  }
  const SparseMatrix& lower = best.matrix->lower();
  if (best.analysis->flops() > kDissectionWorthTrying * lower.nonzeros())
    best.analysis->try_dissection(lower);
  return best;
}

}  // namespace redline::solver
