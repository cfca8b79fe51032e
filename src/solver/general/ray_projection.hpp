// Removes the last error from a ray. An interior point meets its equations to eight digits or so, and a proof
// needs them all: a ray that misses by 1e-8 may belong to a feasible problem with nearly parallel rows.
//
// Each entry v_i becomes v_i (1 + d_i), so zeros and signs stay, for the shortest d that brings the chosen
// sums to zero. With B the terms of those sums, each sum scaled by its magnitude, and r their values:
//
//   [ I   B'     ] [ d ]   [  0 ]
//   [ B  -delta  ] [ w ] = [ -r ]
//
// delta admits sums that depend on each other, and repeating the step takes its error out.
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

/// Moves `ray` towards the nearest one whose `sums` are zero, and scales its largest magnitude to 1. False if
/// that would change a sign. The caller checks how near it came.
bool project_ray(std::span<const RaySum> sums, std::vector<double>& ray, linalg::Deadline deadline);

}  // namespace redline::solver
