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

  /// Overwrites b with x.
  void solve(double* b) const;
  /// The same for one right-hand side in each lane, in hardly more time.
  void solve_twins(Twin* b) const;
  void solve_packs(Pack* b) const;
  /// b' B^-1 b in each lane, which takes only the first half of a solve. Spoils b.
  void energies(Pack* b, Pack& energy) const;

  [[nodiscard]] int nonzeros() const { return forward_.terms(); }
  /// The multiplications that factoring took.
  [[nodiscard]] double products() const { return products_; }

 private:
  /// Returns the node whose pivot vanished, or -1.
  int factor_in_order(std::span<const int> order, std::span<const Edge> edges);
  template <class Number>
  void substitute(Number* b) const;

  Substitution forward_, backward_;  // with L and L', where B = L D L'
  std::vector<double> inverse_pivot_;
  double products_ = 0;
};

}  // namespace redline::linalg
