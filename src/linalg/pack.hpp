// Several doubles as one value, on which arithmetic works lane by lane.
#pragma once

#include <utility>

#include "linalg/vector.hpp"

namespace redline::linalg {

/// One vector register, and the unit in which vectors and dense matrices are laid out.
using Pack [[gnu::vector_size(kLanes * sizeof(double))]] = double;

/// Two doubles, whatever the register's width.
using Twin [[gnu::vector_size(2 * sizeof(double))]] = double;

inline Pack* as_packs(double* values) { return reinterpret_cast<Pack*>(values); }
inline const Pack* as_packs(const double* values) { return reinterpret_cast<const Pack*>(values); }

/// Lane k is the sum of all lanes of packs[k]. Each step adds neighbouring lanes, and so halves the packs.
template <int Count>
[[gnu::always_inline]] inline Pack totals_of(const Pack (&packs)[Count]) {
  if constexpr (Count == 1) {
    return packs[0];
  } else {
    Pack halved[Count / 2];
    [&]<int... kLane>(std::integer_sequence<int, kLane...>) __attribute__((always_inline)) {
#pragma GCC unroll 4
      for (int k = 0; k < Count / 2; ++k) {
        const Pack a = packs[2 * k], b = packs[2 * k + 1];
        halved[k] =
            __builtin_shufflevector(a, b, (2 * kLane)...) + __builtin_shufflevector(a, b, (2 * kLane + 1)...);
      }
    }
    (std::make_integer_sequence<int, kLanes>());
    return totals_of(halved);
  }
}

}  // namespace redline::linalg
