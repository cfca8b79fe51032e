// A 95% interval for a mean that stays honest when most samples are 0 and a few are large.
//
// Student's t takes the spread that was seen for all there is, and so covers too seldom. Here each end is a
// quantile of the Bayesian bootstrap of the samples and one more, which stands for what has not been seen
// yet. If the samples are 0 or 1 and the unseen one is too, that is Clopper and Pearson's interval.
//
// The bootstrap's mean is  sum w_i x_i  with w uniform on the simplex. Over m points whose central moments
// are m2 and m3, its own are
//
//   m2 / (m + 1)   and   2 m3 / ((m + 1)(m + 2)),
//
// and its quantiles are taken from the gamma distribution that has them. So nothing is drawn, and no sample
// is kept. docs/risk.md has the coverage that was measured.
#pragma once

#include <algorithm>
#include <limits>

namespace redline::io {

/// Running sums, by Welford's updates. Samples that come in the same order give the same bits.
struct Moments {
  int count = 0;
  int nonzero = 0;
  double mean = 0;
  double squares = 0;  ///< the sum of (x - mean)^2
  double cubes = 0;    ///< the sum of (x - mean)^3
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  /// A value within `negligible` of 0 is rounding: it enters the sums, but is not counted as nonzero.
  void add(double value, double negligible = 0);
};

struct Estimate {
  double mean = 0;
  double low = 0;
  double high = 0;

  /// How far the farther end lies from the mean.
  [[nodiscard]] double margin() const { return std::max(high - mean, mean - low); }
};

/// Needs a sample. `floor` is the least value that one can have. Samples that are very few, all the same or
/// all negligible say nothing of how far off another may be, so their interval runs from `floor` to infinity.
Estimate estimate_mean(const Moments& samples, double floor = -std::numeric_limits<double>::infinity());

}  // namespace redline::io
