#include "linalg/laplacian_factor.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "linalg/growth_guard.hpp"

namespace redline::linalg {
namespace {

// Negative weights can cancel a pivot although B is regular. Such a node is put off to the end.
constexpr double kCancelledPivot = 1e-12;  // of the weights that meet at the node
constexpr int kMostDelayedPivots = 64;

/// Eigen counts the factor's entries in an int, unchecked. Row k of L has an entry at each node on the paths
/// that lead up the elimination tree from the entries of the matrix's row k.
void require_room_for_factor(const Eigen::SparseMatrix<double>& upper) {
  constexpr double kBytesPerEntry = 52;  // Eigen's, ours, and ours again while they are sorted
  constexpr int kAlwaysSmall = 1000;     // nodes
  if (upper.cols() <= kAlwaysSmall) return;
  GrowthGuard guard(kBytesPerEntry, "the factor of the network's susceptance matrix");
  std::vector<int> parent(upper.cols(), -1), seen_in(upper.cols(), -1);
  std::size_t entries = 0;
  for (int k = 0; k < upper.cols(); ++k) {
    seen_in[k] = k;
    for (Eigen::SparseMatrix<double>::InnerIterator entry(upper, k); entry; ++entry) {
      for (int i = entry.index(); seen_in[i] != k; i = parent[i], ++entries) {
        if (parent[i] < 0) parent[i] = k;
        seen_in[i] = k;
      }
    }
    guard.reach(entries);
  }
}

}  // namespace

std::vector<int> fill_reducing_order(int nodes, std::span<const Edge> edges) {
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(nodes + edges.size());
  for (int node = 0; node < nodes; ++node) entries.emplace_back(node, node, 1);
  for (const Edge& edge : edges)
    entries.emplace_back(std::max(edge.from, edge.to), std::min(edge.from, edge.to), 1);
  Eigen::SparseMatrix<double> pattern(nodes, nodes);
  pattern.setFromTriplets(entries.begin(), entries.end());
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::AMDOrdering<int>()(pattern.selfadjointView<Eigen::Lower>(), order);
  return {order.indices().begin(), order.indices().end()};
}

bool LaplacianFactor::factor(int nodes, std::span<const Edge> edges, const std::vector<bool>& grounded) {
  entries_.clear();
  inverse_pivot_.assign(nodes, 0);
  std::vector<int> order = fill_reducing_order(nodes, edges);
  std::erase_if(order, [&](int node) { return grounded[node]; });
  if (order.empty()) return true;
  for (int attempt = 0; attempt < kMostDelayedPivots; ++attempt) {
    const int cancelled = factor_in_order(order, edges);
    if (cancelled < 0) return true;
    std::erase(order, cancelled);
    order.push_back(cancelled);
  }
  return false;
}

int LaplacianFactor::factor_in_order(std::span<const int> order, std::span<const Edge> edges) {
  const int size = static_cast<int>(order.size());
  std::vector<int> position(inverse_pivot_.size(), -1);
  for (int k = 0; k < size; ++k) position[order[k]] = k;

  std::vector<Eigen::Triplet<double>> upper;
  upper.reserve(3 * edges.size());
  std::vector<double> scale(size);
  for (const auto& [from, to, weight] : edges) {
    if (from == to) continue;
    const auto [first, second] = std::minmax(position[from], position[to]);
    if (first >= 0) upper.emplace_back(first, second, -weight);
    for (const int k : {first, second}) {
      if (k < 0) continue;
      upper.emplace_back(k, k, weight);
      scale[k] += std::abs(weight);
    }
  }
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(upper.begin(), upper.end());
  require_room_for_factor(matrix);
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper, Eigen::NaturalOrdering<int>> ldl(
      matrix);

  // Eigen stops at a zero pivot, so the first bad one comes before any that it has not computed.
  const Eigen::VectorXd pivots = ldl.vectorD();
  for (int k = 0; k < size; ++k) {
    if (!(std::abs(pivots[k]) > kCancelledPivot * scale[k])) return order[k];
    inverse_pivot_[order[k]] = 1 / pivots[k];
  }
  const Eigen::SparseMatrix<double>& lower = ldl.matrixL().nestedExpression();
  entries_.reserve(lower.nonZeros());
  products_ = 0;
  for (int k = 0; k < size; ++k) {
    const auto height = static_cast<double>(lower.col(k).nonZeros());
    products_ += height * (height + 1) / 2;
    for (Eigen::SparseMatrix<double>::InnerIterator entry(lower, k); entry; ++entry) {
      entries_.push_back({order[entry.row()], order[k], entry.value()});
    }
  }
  order_entries_by_depth();
  return -1;
}

// An entry must follow those that write its column. Sorting by the length of that chain puts independent
// entries side by side, and the processor overlaps them.
void LaplacianFactor::order_entries_by_depth() {
  std::vector<int> ready(inverse_pivot_.size()), depth(entries_.size());
  std::vector<int> first(entries_.size() + 2);
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    const Entry& entry = entries_[k];
    depth[k] = std::max(ready[entry.column], ready[entry.row]);
    ready[entry.column] = ready[entry.row] = depth[k] + 1;
    ++first[depth[k] + 1];
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<Entry> sorted(entries_.size());
  for (std::size_t k = 0; k < entries_.size(); ++k) sorted[first[depth[k]]++] = entries_[k];
  entries_ = std::move(sorted);
}

void LaplacianFactor::solve(double* b) const {
  for (const auto& [row, column, value] : entries_) b[row] -= value * b[column];
  const std::size_t nodes = inverse_pivot_.size();
#pragma omp simd
  for (std::size_t node = 0; node < nodes; ++node) b[node] *= inverse_pivot_[node];
  for (auto entry = entries_.rbegin(); entry != entries_.rend(); ++entry) {
    b[entry->column] -= entry->value * b[entry->row];
  }
}

}  // namespace redline::linalg
