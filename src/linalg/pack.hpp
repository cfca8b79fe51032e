// Several doubles as one value, on which arithmetic works lane by lane.
#pragma once

#include "linalg/vector.hpp"

namespace redline::linalg {

/// One vector register, and the unit in which vectors and dense matrices are laid out.
using Pack [[gnu::vector_size(kLanes * sizeof(double))]] = double;

inline Pack* as_packs(double* values) { return reinterpret_cast<Pack*>(values); }
inline const Pack* as_packs(const double* values) { return reinterpret_cast<const Pack*>(values); }

}  // namespace redline::linalg
