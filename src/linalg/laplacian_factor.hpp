// Solves B x = b for the weighted Laplacian B of a graph, with x held at zero on the grounded nodes. At
// every other node i,
//
//   the sum over its edges (i, j) of  weight (x_i - x_j)  =  b_i.
#pragma once

#include <span>
#include <vector>

#include "linalg/pack.hpp"
#include "linalg/substitution.hpp"

namespace redline::linalg {

struct Edge {
  int from = 0;
  int to = 0;
  double weight = 0;  ///< may be negative
};

/// The nodes in an elimination order that keeps fill low (approximate minimum degree).
std::vector<int> fill_reducing_order(int nodes, std::span<const Edge> edges);

class LaplacianFactor {
 public:
  /// Every component of the graph needs a grounded node. False if B is singular.
  bool factor(int nodes, std::span<const Edge> edges, const std::vector<bool>& grounded);

  /// Takes one of the edges out, in far less time than another factor() would take. False, and the factor is
  /// spoilt, if B becomes singular or so nearly that digits would be lost.
  bool remove(const Edge& edge);

  /// Overwrites b with x.
  void solve(double* b) const;
  /// The same for one right-hand side in each lane, in hardly more time.
  void solve_twins(Twin* b) const;

  /// Lane k of x gets the solution for a b that is across[k]'s weight at its `from`, and minus that at its
  /// `to`.
  void solve_across(std::span<const Edge> across, Pack* x) const;
  /// Of each such solution only b' x. `zeros` has a pack for each node, and is left as it was.
  void energies(std::span<const Edge> across, Pack* zeros, Pack& energy) const;

  [[nodiscard]] int nonzeros() const { return forward_.terms(); }
  /// The multiplications that factoring took.
  [[nodiscard]] double products() const { return products_; }

 private:
  /// Returns the node whose pivot vanished, or -1.
  int factor_in_order(std::span<const int> order, std::span<const Edge> edges);
  /// In the elimination tree, by position; -1 for a root.
  [[nodiscard]] int parent_of(int k) const {
    return column_start_[k] < column_start_[k + 1] ? position_[entry_node_[column_start_[k]]] : -1;
  }
  template <class Number>
  void substitute(Number* b) const;
  void forward_across(std::span<const Edge> across, Pack* b) const;

  Substitution forward_, backward_;  // with L and L', where B = L D L'
  std::vector<double> inverse_pivot_;
  double products_ = 0;

  // L again, by columns in the order of elimination. A column's first entry is its parent in the elimination
  // tree.
  std::vector<int> position_, node_at_, column_start_, entry_node_;
  std::vector<double> entry_value_;
  std::vector<double> removed_;     // by node; zeros outside remove()
  mutable std::vector<int> reach_;  // the positions at which the last forward_across left b other than zero
  mutable std::vector<bool> is_reached_;
};

}  // namespace redline::linalg
