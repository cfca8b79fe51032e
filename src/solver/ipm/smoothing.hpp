// Moves a slack and its multiplier onto the central path, and keeps their difference v:
//
//   s - z = v,   s z = mu,      so      s, z = (sqrt(v^2 + 4 mu) +- v) / 2.
//
// Whichever of the two was firmly positive hardly moves (Chen, Goulart and Jones 2025). Both warm starts rest
// on this; they differ in their units and in their choice of mu.
#pragma once

#include <cmath>

namespace redline::solver {

struct ComplementaryPair {
  double s, z;
};

inline ComplementaryPair smoothed_pair(double difference, double mu) {
  // The smaller root comes from the larger, since its own formula would cancel.
  const double root = (std::abs(difference) + std::sqrt(difference * difference + 4 * mu)) / 2;
  return {difference > 0 ? root : mu / root, difference > 0 ? mu / root : root};
}

}  // namespace redline::solver
