// Tests a Hessian for convexity, by factoring it. With U = diag(Q)^-1/2 Q diag(Q)^-1/2, it passes if
//
//   U + share diag(the row sums of |U|)
//
// has only positive pivots, for a share that stands for the rounding of its entries.
#pragma once

#include "linalg/deadline.hpp"
#include "redline/linalg/sparse_matrix.hpp"

namespace redline::solver {

struct Curvature {
  enum class Kind {
    convex,         ///< but for the rounding of doubles
    nearly_convex,  ///< as a convex Q would be whose entries were rounded to six digits
    not_convex,
  };
  Kind kind = Kind::convex;
  int column = -1;  ///< that shows Q not to be convex
};

/// `hessian` holds both triangles.
Curvature curvature_of(const SparseMatrix& hessian, linalg::Deadline deadline);

}  // namespace redline::solver
