// Removes the last error from a ray. An interior point meets its equations to eight digits or so, and a proof
// needs them all: a ray that misses by 1e-8 may belong to a feasible problem with nearly parallel rows.
//
// Each entry v_i becomes v_i + scale_i d_i, for the shortest d that brings the chosen sums to zero. With B
// the coefficients of d in those sums, each sum divided by its magnitude, and r their values:
//
//   [ I   B'     ] [ d ]   [  0 ]
//   [ B  -delta  ] [ w ] = [ -r ]
//
// delta admits sums that depend on each other. Conjugate residuals take its error out, where plain repetition
// would stall on each singular value of B below its root.
#pragma once

#include <span>
#include <vector>

#include "linalg/deadline.hpp"
#include "redline/linalg/sparse_matrix.hpp"

namespace redline::solver {

/// The product of a ray with one column of a matrix.
struct RaySum {
  const SparseMatrix* matrix;
  int column;
};

/// Moves `ray` towards the nearest one whose `sums` are zero. An entry whose scale is zero stays. The caller
/// checks the signs, and how near it came.
void project_ray(std::span<const RaySum> sums, const std::vector<double>& scales, std::vector<double>& ray,
                 linalg::Deadline deadline);

}  // namespace redline::solver
