// Sums and maxima over plain spans, which need no padding.
#pragma once

#include <cmath>
#include <span>

#include "linalg/lanes.hpp"

namespace redline::linalg {

inline double dot(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

/// NaN counts as infinite.
inline double largest_magnitude(std::span<const double> values) {
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (std::size_t i = 0; i < values.size(); ++i) {
    largest = larger(largest, nan_as_infinity(std::abs(values[i])));
  }
  return largest;
}

inline double mean_magnitude(std::span<const double> values) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < values.size(); ++i) sum += std::abs(values[i]);
  return values.empty() ? 0 : sum / static_cast<double>(values.size());
}

/// y += factor x.
inline void add_multiple(double factor, std::span<const double> x, std::span<double> y) {
#pragma omp simd
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += factor * x[i];
}

}  // namespace redline::linalg
