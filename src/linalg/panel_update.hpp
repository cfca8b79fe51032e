// The dense product in which a supernodal factorisation spends its time.
#pragma once

#include <cstddef>

namespace redline::linalg {

/// Wider supernodes are cut into panels, so that the operands of one product stay in the first-level cache.
inline constexpr int kMaxPanelWidth = 64;

/// The lower part of a factored panel: a column-major block L of `rows` by `depth`, and its pivots D.
struct PanelSlice {
  const double* values;
  std::ptrdiff_t stride;
  int rows;
  int depth;
  const double* pivots;
};

/// Subtracts the first `columns` columns of L D L' from the column-major `target`. Entry (i, j) goes to
/// (place[i], place[j]), and `place` rises. What lands above the target's diagonal is meaningless.
void subtract_outer_product(const PanelSlice& slice, int columns, const int* place, double* target,
                            std::ptrdiff_t target_stride);

}  // namespace redline::linalg
