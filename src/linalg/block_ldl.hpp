// L D L' of a symmetric matrix of 2 by 2 blocks, one block row for each node of a graph. The order is fixed
// beforehand and each diagonal block is a pivot, so a refactorisation is one pass over prepared lists:
//
//   D_k = M_kk,      L_ik = M_ik D_k^-1,      M_ij -= L_ik D_k L_jk'   for the later neighbours i, j of node
//   k.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/contract.hpp"
#include "linalg/laplacian_factor.hpp"

namespace redline::linalg {

class BlockLdl {
 public:
  using Block = std::array<double, 4>;  ///< by rows
  using Pair = std::array<double, 2>;

  /// `order` lists every node. The edges' weights are not read.
  BlockLdl(std::span<const int> order, std::span<const Edge> edges);

  /// Where the block of two joined nodes (or of one with itself) is kept, or -1 if neither an edge nor
  /// fill joins them. Its rows belong to the later node.
  [[nodiscard]] int slot(int a, int b) const;
  [[nodiscard]] bool is_later(int a, int b) const { return position_[a] > position_[b]; }
  /// The matrix, to be written. It shares its place with the factor, which is void from then on.
  std::vector<Block>& blocks() {
    factored_ = false;
    return blocks_;
  }
  [[nodiscard]] int size() const { return static_cast<int>(blocks_.size()); }

  /// False if a pivot is singular.
  bool factor() {
    REDLINE_EXPECT(!factored_);
    factored_ = true;
    return factor_in_place();
  }
  /// In place, by node.
  void solve(std::span<Pair> b) const {
    REDLINE_EXPECT(factored_);
    substitute(b);
  }

 private:
  void find_fill(std::span<const Edge> edges);
  void group_like_columns();
  void list_updates();
  bool factor_in_place();
  void substitute(std::span<Pair> b) const;

  bool factored_ = false;
  std::vector<int> order_, position_;
  // Column k is the slots start_[k] to start_[k + 1] - 1: its pivot, and then the blocks below by position.
  std::vector<int> start_, node_of_row_;
  std::vector<int> updates_;  // the slot that each product of two blocks of a column goes to
  std::vector<Block> blocks_, spread_;
};

}  // namespace redline::linalg
