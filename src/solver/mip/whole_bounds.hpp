// Moves bounds inwards to the values that integers can reach. No integer point is lost.
//
// An integer's bounds become whole. A row of integers alone takes only multiples of its coefficients'
// greatest common divisor, so 2x - 2y = 1 has no solution, which branching would learn one value at a time.
// Nor has 2x - 2y + s = 1 for a continuous s from 0 to 0.5.
#pragma once

#include <vector>

#include "solver/general/model.hpp"

namespace redline::solver {

/// False if a column or a row is left with no value.
bool round_bounds_inwards(GeneralModel& model, const std::vector<int>& integers);

}  // namespace redline::solver
