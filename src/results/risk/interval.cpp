#include "results/risk/interval.hpp"

#include <cmath>

#include "base/contract.hpp"

namespace redline::io {
namespace {

/// The normal distribution's 97.5% point.
constexpr double kNormalQuantile = 1.959963984540054;
/// Trades width for coverage where few samples are large. This is about the least that covers 95% of the time
/// when their sizes are exponential, however few they are (bench/risk_intervals.py).
constexpr double kCaution = 4;
/// With fewer, even normal samples are covered less than 95% of the time.
constexpr int kFewestForInterval = 5;

/// How far from the mean the unseen sample is put on one side: as far as any that was seen on either, and
/// farther by as much as the spread hangs on this side's `farthest` alone.
double unseen_distance(const Moments& samples, double farthest, double opposite) {
  const double share_of_spread = farthest * farthest / samples.squares;
  return std::max(opposite, farthest * (1 + kCaution * share_of_spread));
}

/// `z` is the same quantile of the normal distribution.
double bootstrap_quantile(Moments points, double unseen, double z) {
  points.add(unseen);
  const double m = points.count;
  const double variance = points.squares / m / (m + 1);
  const double third_moment = 2 * points.cubes / m / ((m + 1) * (m + 2));
  const double deviation = std::sqrt(variance);
  // Wilson and Hilferty's ((1 + u)^3 - 1) / 3k, multiplied out so that it holds without skew too.
  const double k = third_moment / (variance * deviation) / 6;
  const double u = k * (z - k);
  return points.mean + deviation * (z - k) * (1 + u + u * u / 3);
}

}  // namespace

void Moments::add(double value, double negligible) {
  const double n = ++count;
  const double shift = (value - mean) / n;
  const double added_squares = shift * shift * n * (n - 1);
  mean += shift;
  cubes += shift * (added_squares * (n - 2) - 3 * squares);
  squares += added_squares;
  least = std::min(least, value);
  most = std::max(most, value);
  if (std::abs(value) > negligible) ++nonzero;
}

Estimate estimate_mean(const Moments& samples, double floor) {
  REDLINE_EXPECT(samples.count > 0);
  const double mean = samples.mean;
  if (samples.count < kFewestForInterval || samples.nonzero == 0 || samples.least == samples.most)
    return {mean, floor, std::numeric_limits<double>::infinity()};
  const double below = mean - samples.least, above = samples.most - mean;
  const double lowest = std::max(floor, mean - unseen_distance(samples, below, above));
  const double highest = mean + unseen_distance(samples, above, below);
  return {mean, std::max(floor, bootstrap_quantile(samples, lowest, -kNormalQuantile)),
          bootstrap_quantile(samples, highest, kNormalQuantile)};
}

}  // namespace redline::io
