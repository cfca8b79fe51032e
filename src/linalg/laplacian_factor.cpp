#include "linalg/laplacian_factor.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/growth_guard.hpp"

namespace redline::linalg {
namespace {

// Negative weights can cancel a pivot although B is regular. Such a node is put off to the end.
constexpr double kCancelledPivot = 1e-12;  // of the weights that meet at the node
constexpr int kMostDelayedPivots = 64;
constexpr double kLeastPivotKept = 1e-3;  // by the removal of an edge, which so loses three digits at most

/// Eigen counts the factor's entries in an int, unchecked. Row k of L has an entry at each node on the paths
/// that lead up the elimination tree from the entries of the matrix's row k.
void require_room_for_factor(const Eigen::SparseMatrix<double>& upper) {
  constexpr double kBytesPerEntry = 64;  // Eigen's, a list of them, the columns and both substitutions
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
  forward_ = backward_ = {};
  removed_.clear();
  inverse_pivot_.assign(nodes, 0);
  position_.assign(nodes, -1);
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
  for (int k = 0; k < size; ++k) position_[order[k]] = k;

  std::vector<Eigen::Triplet<double>> upper;
  upper.reserve(3 * edges.size());
  std::vector<double> scale(size);
  for (const auto& [from, to, weight] : edges) {
    if (from == to) continue;
    const auto [first, second] = std::minmax(position_[from], position_[to]);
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
  std::vector<Substitution::Term> terms;
  terms.reserve(lower.nonZeros());
  products_ = 0;
  for (int k = 0; k < size; ++k) {
    const auto height = static_cast<double>(lower.col(k).nonZeros());
    products_ += height * (height + 1) / 2;
    for (Eigen::SparseMatrix<double>::InnerIterator entry(lower, k); entry; ++entry) {
      terms.push_back({order[entry.row()], order[k], entry.value()});
    }
  }
  node_at_.assign(order.begin(), order.end());
  column_start_.assign(lower.outerIndexPtr(), lower.outerIndexPtr() + size + 1);
  entry_value_.assign(lower.valuePtr(), lower.valuePtr() + terms.size());
  entry_node_.resize(terms.size());
  std::ranges::transform(terms, entry_node_.begin(), &Substitution::Term::target);
  is_reached_.assign(size, false);

  const int nodes = static_cast<int>(position_.size());
  forward_ = {nodes, terms};
  std::ranges::reverse(terms);
  for (Substitution::Term& term : terms) std::swap(term.target, term.source);
  backward_ = {nodes, terms};
  return -1;
}

// B + alpha z z', where z is 1 and -1 at the edge's ends and alpha is minus its weight. Eliminating one node
// leaves a change of the same form in the rest. The z of that change is zero but at the node's ancestors in
// the elimination tree, so only their columns change.
bool LaplacianFactor::remove(const Edge& edge) {
  if (edge.from == edge.to) return true;
  std::vector<double>& z = removed_;
  z.resize(position_.size());
  int k = -1;
  for (const auto& [node, sign] : {std::pair(edge.from, 1), std::pair(edge.to, -1)}) {
    if (position_[node] < 0) continue;
    z[node] = sign;
    k = k < 0 ? position_[node] : std::min(k, position_[node]);
  }
  for (double alpha = -edge.weight; k >= 0; k = parent_of(k)) {
    const int node = node_at_[k];
    const double own = std::exchange(z[node], 0), kept = 1 + alpha * own * own * inverse_pivot_[node];
    if (!(std::abs(kept) > kLeastPivotKept && std::abs(kept) < 1 / kLeastPivotKept)) return false;
    inverse_pivot_[node] /= kept;
    const double gain = alpha * own * inverse_pivot_[node];
    alpha /= kept;
    for (int e = column_start_[k]; e < column_start_[k + 1]; ++e) {
      const int below = entry_node_[e];
      z[below] -= own * entry_value_[e];
      entry_value_[e] += gain * z[below];
      forward_.set({below, node, entry_value_[e]});
      backward_.set({node, below, entry_value_[e]});
    }
  }
  return true;
}

template <class Number>
[[gnu::always_inline]] inline void LaplacianFactor::substitute(Number* b) const {
  forward_.apply(b);
  const std::size_t nodes = inverse_pivot_.size();
  const double* inverse = inverse_pivot_.data();
#pragma omp simd
  for (std::size_t node = 0; node < nodes; ++node) b[node] *= inverse[node];
  backward_.apply(b);
}

REDLINE_KERNEL void LaplacianFactor::solve(double* b) const { substitute(b); }
REDLINE_KERNEL void LaplacianFactor::solve_twins(Twin* b) const { substitute(b); }

// L^-1 b is zero but on the paths that lead up the elimination tree from b's entries, and in a grid those are
// short.
[[gnu::always_inline]] inline void LaplacianFactor::forward_across(std::span<const Edge> across,
                                                                   Pack* b) const {
  reach_.clear();
  const auto inject = [&](int node, int lane, double power) {
    if (position_[node] >= 0) b[node][lane] += power;
    for (int k = position_[node]; k >= 0 && !is_reached_[k]; k = parent_of(k)) {
      is_reached_[k] = true;
      reach_.push_back(k);
    }
  };
  for (int lane = 0; lane < std::ssize(across); ++lane) {
    inject(across[lane].from, lane, across[lane].weight);
    inject(across[lane].to, lane, -across[lane].weight);
  }
  std::ranges::sort(reach_);
  for (const int k : reach_) {
    is_reached_[k] = false;
    const Pack source = b[node_at_[k]];
    for (int e = column_start_[k], end = column_start_[k + 1]; e < end; ++e)
      b[entry_node_[e]] -= entry_value_[e] * source;
  }
}

REDLINE_KERNEL void LaplacianFactor::solve_across(std::span<const Edge> across, Pack* x) const {
  std::fill_n(x, inverse_pivot_.size(), Pack{});
  forward_across(across, x);
  for (const int k : reach_) x[node_at_[k]] *= inverse_pivot_[node_at_[k]];
  backward_.apply(x);
}

REDLINE_KERNEL void LaplacianFactor::energies(std::span<const Edge> across, Pack* zeros, Pack& energy) const {
  forward_across(across, zeros);
  energy = Pack{};
  for (const int k : reach_) {
    Pack& entry = zeros[node_at_[k]];
    energy += entry * entry * inverse_pivot_[node_at_[k]];
    entry = Pack{};
  }
}

}  // namespace redline::linalg
