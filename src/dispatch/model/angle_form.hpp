// The window's whole problem written out with a variable for every angle and flow, for any solver to read.
#pragma once

#include "dispatch/model/window.hpp"
#include "dispatch/model/zone_rules.hpp"

namespace redline::dispatch {

/// With the lines' present terms; for cmp-mip, with a binary for each open zone instead. `clocks` is by line,
/// and is needed only for a MIP of more than one period.
solver::Problem angle_form(const Window& window, std::span<const ClockReading> clocks);

}  // namespace redline::dispatch
