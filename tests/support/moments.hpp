// Statistics of a list of draws.
#pragma once

#include <cmath>
#include <numeric>
#include <vector>

namespace redline::testing {

inline double mean_of(const std::vector<double>& draws) {
  return std::reduce(draws.begin(), draws.end()) / static_cast<double>(draws.size());
}

/// Of x[k] and y[k + lag].
inline double covariance_of(const std::vector<double>& x, const std::vector<double>& y, int lag = 0) {
  const double products = std::inner_product(x.begin(), x.end() - lag, y.begin() + lag, 0.0);
  return products / static_cast<double>(x.size() - lag) - mean_of(x) * mean_of(y);
}

inline double deviation_of(const std::vector<double>& draws) {
  return std::sqrt(covariance_of(draws, draws));
}

inline double correlation_of(const std::vector<double>& x, const std::vector<double>& y, int lag = 0) {
  return covariance_of(x, y, lag) / (deviation_of(x) * deviation_of(y));
}

/// Of the mean of independent draws.
inline double standard_error_of(const std::vector<double>& draws) {
  return deviation_of(draws) / std::sqrt(static_cast<double>(draws.size()));
}

}  // namespace redline::testing
