// Several doubles as one value, on which arithmetic works lane by lane.
#pragma once

#include "linalg/vector.hpp"

namespace redline::linalg {

template <int Lanes>
struct PackOf {
  using Type [[gnu::vector_size(Lanes * sizeof(double))]] = double;
};

/// The unit in which vectors and dense matrices are laid out. It may take several registers.
using Pack = PackOf<kLanes>::Type;

#ifdef __AVX512F__
inline constexpr int kRegisterLanes = 8;
#else
inline constexpr int kRegisterLanes = 4;
#endif
/// For a loop that counts its registers.
using RegisterPack = PackOf<kRegisterLanes>::Type;

static_assert(sizeof(Pack) == kAlignment && sizeof(RegisterPack) == kRegisterLanes * sizeof(double));

inline Pack* as_packs(double* values) { return reinterpret_cast<Pack*>(values); }
inline const Pack* as_packs(const double* values) { return reinterpret_cast<const Pack*>(values); }

}  // namespace redline::linalg
