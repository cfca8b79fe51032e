// Loops over padded vectors, in a shape that compiles to whole vector registers of any width.
//
// A body handles one entry, like ordinary scalar code. It must not branch or depend on another entry, and it
// should read every value that it may need before choosing between them.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "linalg/vector.hpp"

#if defined(__clang__)
#define REDLINE_INDEPENDENT_LANES _Pragma("clang loop vectorize(assume_safety) unroll(disable)")
#else
#define REDLINE_INDEPENDENT_LANES _Pragma("GCC ivdep") _Pragma("GCC unroll 1")
#endif

namespace redline::linalg {

// Unlike std::max and std::min these return values, which lets them become single instructions.
inline double larger(double a, double b) { return a > b ? a : b; }
inline double smaller(double a, double b) { return a < b ? a : b; }
inline double clamped(double value, double low, double high) { return smaller(larger(value, low), high); }
/// Every comparison with NaN is false, so a maximum would lose it and a test against a tolerance might pass
/// it.
inline double nan_as_infinity(double value) {
  return smaller(value, std::numeric_limits<double>::infinity());
}

/// Calls body(j), or body(j, lane), for every j below `size`, and on into the padding.
template <class Body>
[[gnu::always_inline]] inline void for_each_entry(int size, Body body) {
  for (std::ptrdiff_t base = 0; base < size; base += kLanes) {
    REDLINE_INDEPENDENT_LANES
    for (std::ptrdiff_t lane = 0; lane < kLanes; ++lane) {
      if constexpr (std::is_invocable_v<Body, std::ptrdiff_t>) {
        body(base + lane);
      } else {
        body(base + lane, lane);
      }
    }
  }
}

/// Combines the lanes in halves, as a register would be folded.
template <int Width = kLanes / 2, class Combine>
[[gnu::always_inline]] inline double fold_lanes(const double* part, Combine combine) {
  if constexpr (Width == 1) {
    return combine(part[0], part[1]);
  } else {
    double half[Width];
    for (int lane = 0; lane < Width; ++lane) half[lane] = combine(part[lane], part[lane + Width]);
    return fold_lanes<Width / 2>(half, combine);
  }
}

/// A sum that keeps one part for each lane until the end.
class LaneSum {
 public:
  void add(std::ptrdiff_t lane, double value) { part_[lane] += value; }
  [[nodiscard]] double total() const {
    return fold_lanes(part_, [](double a, double b) { return a + b; });
  }

 private:
  alignas(kLanes * sizeof(double)) double part_[kLanes] = {};
};

/// Likewise the largest of some values and zero. NaN counts as infinite.
class Largest {
 public:
  void add(std::ptrdiff_t lane, double value) { part_[lane] = larger(part_[lane], nan_as_infinity(value)); }
  [[nodiscard]] double total() const { return fold_lanes(part_, larger); }

 private:
  alignas(kLanes * sizeof(double)) double part_[kLanes] = {};
};

/// Calls visit(j) for each j below `size` where test(j) holds. The test is such a body; the visit is free.
template <class Test, class Visit>
[[gnu::always_inline]] inline void for_each_where(int size, Test test, Visit visit) {
  constexpr int kWord = 64;
  for (int first = 0; first < size; first += kWord) {
    alignas(kLanes * sizeof(double)) std::uint64_t bits[kLanes] = {};
    for_each_entry(std::min(kWord, size - first), [&](auto k, auto lane) {
      bits[lane] |= static_cast<std::uint64_t>(test(first + k)) << k;
    });
    std::uint64_t found = 0;
    for (const std::uint64_t part : bits) found |= part;
    for (; found != 0; found &= found - 1) {
      const int j = first + std::countr_zero(found);
      if (j < size) visit(j);
    }
  }
}

}  // namespace redline::linalg
