// The matrix that is factored for a Newton system. With H = Q + Theta, every column that has no neighbour in
// Q can be eliminated by dx = (g + A'dy) / H. Eliminating the set e and keeping the set k leaves
//
//   [ A_e H_e^-1 A_e' + delta    A_k ] [ dy   ]   [ r - A_e H_e^-1 g_e ]
//   [ A_k'                      -H_k ] [ dx_k ] = [ -g_k               ]
//
// With nothing kept these are the normal equations, and with nothing eliminated the augmented system. A
// column of n entries puts a dense n by n block in the normal equations, so long columns are better kept.
#pragma once

#include <vector>

#include "linalg/deadline.hpp"
#include "linalg/vector.hpp"
#include "redline/linalg/sparse_matrix.hpp"

namespace redline::solver {

class ReducedMatrix {
 public:
  /// `hessian` holds both triangles. It and `matrix` must outlive this. Throws TooLargeError if the pattern
  /// would not fit in memory.
  ReducedMatrix(const SparseMatrix& matrix, const SparseMatrix& hessian, const std::vector<bool>& keep,
                linalg::Deadline deadline);

  /// Fills in the values, given the diagonal of H. A row that meets a kept column may be pivoted on before
  /// it, and so gets `kept_delta` on top.
  void assemble(const linalg::Vector& diagonal, double delta, double kept_delta, linalg::Deadline deadline);

  void reduce(const linalg::Vector& g, const linalg::Vector& r, std::vector<double>& reduced);
  void expand(const std::vector<double>& solved, const linalg::Vector& g, linalg::Vector& dx,
              linalg::Vector& dy) const;

  /// The lower triangle, with the diagonal first in each column.
  [[nodiscard]] const SparseMatrix& lower() const { return lower_; }
  [[nodiscard]] bool is_normal_equations() const { return kept_.empty(); }

 private:
  void add_row_pattern(int row, const SparseMatrix& kept_by_row, std::vector<int>& seen_in);

  const SparseMatrix* matrix_;
  std::vector<int> kept_;
  SparseMatrix by_row_;           // A_e'
  std::vector<int> place_;        // in A, of each entry of by_row_
  std::vector<int> products_;     // that each row of A_e H_e^-1 A_e' takes
  std::vector<int> product_end_;  // where the entries of A_e H_e^-1 A_e' end in each column of lower_
  SparseMatrix lower_;
  std::vector<double> inverse_;  // 1 / H
  std::vector<double> sums_, weighted_;
};

}  // namespace redline::solver
