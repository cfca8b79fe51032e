// exp, log and sin from the operations that IEEE 754 rounds exactly. The C library's differ in their last bit
// from one version and processor to the next, and do not vectorise. These are good to about 1e-14.
//
// They are always inlined, so that only this layer's flags decide how they round.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <numbers>

namespace redline::sampling::portable {

inline constexpr int kMantissaBits = 52;

/// The coefficients of a power series, from the first and the ratio of each to the one before.
template <int Terms>
constexpr std::array<double, Terms> series_of(double first, double (*ratio)(double k)) {
  std::array<double, Terms> coefficients{first};
  for (int k = 1; k < Terms; ++k) coefficients[k] = coefficients[k - 1] * ratio(k);
  return coefficients;
}

template <std::size_t Terms>
[[gnu::always_inline]] inline double horner(const std::array<double, Terms>& coefficients, double x) {
  double sum = coefficients[Terms - 1];
#pragma GCC unroll 16
  for (std::size_t k = 2; k <= Terms; ++k) sum = sum * x + coefficients[Terms - k];
  return sum;
}

/// For x up to 700. exp(k ln 2 + r) = 2^k exp(r), with k whole and |r| <= ln 2 / 2.
[[gnu::always_inline]] inline double exp(double x) {
  constexpr auto kTaylor = series_of<12>(1, [](double k) { return 1 / k; });
  constexpr double kLowest = -700;
  // Adding this rounds to a whole number, and leaves that number's biased exponent in the lowest bits.
  constexpr double kRounder = 0x1.8p52 + 1023;
  x = x > kLowest ? x : kLowest;
  const double rounded = x * std::numbers::log2e + kRounder, k = rounded - kRounder;
  const auto power_of_two = std::bit_cast<double>(std::bit_cast<std::uint64_t>(rounded) << kMantissaBits);
  return power_of_two * horner(kTaylor, x - k * std::numbers::ln2);
}

/// For a normal, positive x. log(2^k m) = k ln 2 + 2 atanh((m - 1) / (m + 1)), with m within sqrt 2 of 1.
[[gnu::always_inline]] inline double log(double x) {
  constexpr auto kAtanh = series_of<9>(2, [](double k) { return (2 * k - 1) / (2 * k + 1); });
  constexpr auto kOne = std::bit_cast<std::uint64_t>(1.0), kWhole = std::bit_cast<std::uint64_t>(0x1p52);
  const std::uint64_t exponent = std::bit_cast<std::uint64_t>(x * std::numbers::sqrt2) >> kMantissaBits;
  const double k = std::bit_cast<double>(kWhole | exponent) - (0x1p52 + 1023);
  const auto m = std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) - (exponent << kMantissaBits) + kOne);
  const double s = (m - 1) / (m + 1);
  return k * std::numbers::ln2 + s * horner(kAtanh, s * s);
}

/// For |x| <= pi / 2.
[[gnu::always_inline]] inline double sin(double x) {
  constexpr auto kTaylor = series_of<10>(1, [](double k) { return -1 / (2 * k * (2 * k + 1)); });
  return x * horner(kTaylor, x * x);
}

}  // namespace redline::sampling::portable
