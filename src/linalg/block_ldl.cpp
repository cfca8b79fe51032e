#include "linalg/block_ldl.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/growth_guard.hpp"
#include "linalg/vector.hpp"

namespace redline::linalg {
namespace {

using Duo = double __attribute__((vector_size(2 * sizeof(double)), aligned(alignof(double)), may_alias));
using Quad = double __attribute__((vector_size(4 * sizeof(double)), aligned(alignof(double))));

inline Quad& as_quad(BlockLdl::Block& block) { return *reinterpret_cast<Quad*>(block.data()); }

}  // namespace

BlockLdl::BlockLdl(std::span<const int> order, std::span<const Edge> edges)
    : order_(order.begin(), order.end()), position_(order.size()) {
  find_fill(edges);
  group_like_columns();
  find_fill(edges);
  list_updates();
  blocks_.resize(node_of_row_.size());
}

// Eliminating a node joins its later neighbours. It is enough to hand them to the first of them.
void BlockLdl::find_fill(std::span<const Edge> edges) {
  for (int k = 0; k < std::ssize(order_); ++k) position_[order_[k]] = k;
  std::vector<std::vector<int>> below(order_.size());
  for (const Edge& edge : edges) {
    const auto [first, second] = std::minmax(position_[edge.from], position_[edge.to]);
    if (first != second) below[first].push_back(second);
  }
  start_.assign(1, 0);
  node_of_row_.clear();
  GrowthGuard blocks(sizeof(Block) + 2 * sizeof(int), "the network's factor");
  GrowthGuard updates(sizeof(int), "the list of updates to the network's factor");
  std::size_t update_count = 0;
  for (std::size_t k = 0; k < order_.size(); ++k) {
    std::vector<int>& rows = below[k];
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    update_count += rows.size() * (rows.size() + 1) / 2;
    updates.reach(update_count);
    blocks.reach(node_of_row_.size() + rows.size() + 1);
    node_of_row_.push_back(order_[k]);
    for (const int row : rows) node_of_row_.push_back(order_[row]);
    start_.push_back(static_cast<int>(node_of_row_.size()));
    if (!rows.empty()) below[rows[0]].insert(below[rows[0]].end(), rows.begin() + 1, rows.end());
    spread_.resize(std::max(spread_.size(), 2 * rows.size()));
  }
  updates_.reserve(update_count);
}

// Any order that keeps each node before its parent in the elimination tree has the same fill. Going level by
// level, with equally long columns together, makes the loops' lengths predictable.
void BlockLdl::group_like_columns() {
  std::vector<std::pair<int, int>> rank(order_.size());  // by node: its level, and its column's length
  for (std::size_t k = 0; k < order_.size(); ++k) {
    auto& [level, length] = rank[order_[k]];
    length = start_[k + 1] - start_[k];
    if (length == 1) continue;
    int& parent_level = rank[node_of_row_[start_[k] + 1]].first;
    parent_level = std::max(parent_level, level + 1);
  }
  std::stable_sort(order_.begin(), order_.end(), [&](int a, int b) { return rank[a] < rank[b]; });
}

void BlockLdl::list_updates() {
  for (std::size_t k = 0; k < order_.size(); ++k) {
    for (int right = start_[k] + 1; right < start_[k + 1]; ++right) {
      int target = start_[position_[node_of_row_[right]]];
      for (int left = right; left < start_[k + 1]; ++left) {
        while (node_of_row_[target] != node_of_row_[left]) ++target;
        updates_.push_back(target);
      }
    }
  }
}

int BlockLdl::slot(int a, int b) const {
  if (is_later(a, b)) std::swap(a, b);
  for (int found = start_[position_[a]]; found < start_[position_[a] + 1]; ++found) {
    if (node_of_row_[found] == b) return found;
  }
  return -1;
}

REDLINE_KERNEL bool BlockLdl::factor_in_place() {
  const int* update = updates_.data();
  Block* const blocks = blocks_.data();
  Block* const spread = spread_.data();
  for (std::size_t k = 0; k < order_.size(); ++k) {
    Block& pivot = blocks[start_[k]];
    const double off = (pivot[1] + pivot[2]) / 2, scale = 1 / (pivot[0] * pivot[3] - off * off);
    if (!std::isfinite(scale)) return false;
    const double p = pivot[3] * scale, q = -off * scale, r = pivot[0] * scale;
    pivot = {p, q, q, r};

    // L = A P^-1, with each entry twice over, so that L A' takes two vector products.
    Block* const column = &pivot + 1;
    const int count = start_[k + 1] - start_[k] - 1;
    for (int i = 0; i < count; ++i) {
      const Block& a = column[i];
      const Quad first{a[0], a[0], a[2], a[2]}, second{a[1], a[1], a[3], a[3]};
      as_quad(spread[2 * i]) = first * p + second * q;
      as_quad(spread[2 * i + 1]) = first * q + second * r;
    }
    for (int j = 0; j < count; ++j) {
      Block& a = column[j];
      const Quad first{a[0], a[2], a[0], a[2]}, second{a[1], a[3], a[1], a[3]};
      for (int i = j; i < count; ++i) {
        Quad& target = as_quad(blocks[*update++]);
        target = target - as_quad(spread[2 * i]) * first - as_quad(spread[2 * i + 1]) * second;
      }
      a = {spread[2 * j][0], spread[2 * j + 1][0], spread[2 * j][2], spread[2 * j + 1][2]};
    }
  }
  return true;
}

REDLINE_KERNEL void BlockLdl::substitute(std::span<Pair> b) const {
  const int nodes = static_cast<int>(order_.size());
  const int *order = order_.data(), *start = start_.data(), *node = node_of_row_.data();
  const auto* rows = reinterpret_cast<const Duo*>(blocks_.data());
  auto* x = reinterpret_cast<Duo*>(b.data());
  for (int k = 0; k < nodes; ++k) {
    const Duo own = x[order[k]], u{own[0], own[0]}, v{own[1], own[1]};
    for (int at = start[k] + 1, end = start[k + 1]; at < end; ++at) {
      const Duo upper = rows[2 * at], lower = rows[2 * at + 1];
      x[node[at]] -= Duo{upper[0], lower[0]} * u + Duo{upper[1], lower[1]} * v;
    }
  }
  for (int k = nodes - 1; k >= 0; --k) {
    const int pivot = start[k];
    const Duo own = x[order[k]];
    Duo upper = rows[2 * pivot] * own[0], lower = rows[2 * pivot + 1] * own[1];
    for (int at = start[k + 1] - 1; at > pivot; --at) {
      const Pair& later = b[node[at]];
      upper -= rows[2 * at] * later[0];
      lower -= rows[2 * at + 1] * later[1];
    }
    x[order[k]] = upper + lower;
  }
}

}  // namespace redline::linalg
