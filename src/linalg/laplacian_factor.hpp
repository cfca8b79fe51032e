// Solves B x = b for the weighted Laplacian B of a graph, with x held at zero on the grounded nodes. At
// every other node i,
//
//   the sum over its edges (i, j) of  weight (x_i - x_j)  =  b_i.
#pragma once

#include <span>
#include <vector>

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

  [[nodiscard]] int nonzeros() const { return static_cast<int>(entries_.size()); }
  /// The multiplications that factoring took.
  [[nodiscard]] double products() const { return products_; }

 private:
  struct Entry {
    int row;
    int column;
    double value;
  };
  /// Returns the node whose pivot vanished, or -1.
  int factor_in_order(std::span<const int> order, std::span<const Edge> edges);
  void order_entries_by_depth();

  // B = L D L'. A grid's columns hold two or three entries each, so one flat list beats a loop per column.
  std::vector<Entry> entries_;
  std::vector<double> inverse_pivot_;
  double products_ = 0;
};

}  // namespace redline::linalg
