// Finding the few entries of a long vector that pass a test.
#pragma once

#include <bit>
#include <cstdint>

#include "linalg/vector.hpp"

namespace redline::linalg {

/// Calls visit(i) for each i < size where test(i) holds. The test runs in vector registers, 64 entries at a
/// time, so it must be free of branches and safe to call on the padding.
template <class Test, class Visit>
inline void for_each_where(int size, Test test, Visit visit) {
  constexpr int kWord = 64;
  const int padded = round_up_to_lanes(size);
  for (int base = 0; base < padded; base += kWord) {
    const std::uint64_t count = std::min(kWord, padded - base) & -kLanes;
    std::uint64_t found = 0;
#pragma omp simd reduction(| : found)
    for (std::uint64_t k = 0; k < count; ++k) found |= static_cast<std::uint64_t>(test(base + k)) << k;
    for (; found != 0; found &= found - 1) {
      const int i = base + std::countr_zero(found);
      if (i < size) visit(i);
    }
  }
}

// std::min and std::max return references, which keeps a reduction from vectorising.
inline double larger(double a, double b) { return a > b ? a : b; }
inline double smaller(double a, double b) { return a < b ? a : b; }
inline double clamped(double value, double low, double high) { return smaller(larger(value, low), high); }

}  // namespace redline::linalg
