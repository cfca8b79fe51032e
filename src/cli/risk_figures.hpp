#pragma once

#include "study/sweeps/sweep.hpp"

namespace redline::cli {

/// The heart of risk.csv, for a complete sweep over `sample`.
void print_risk(const io::SweepOutcome& outcome, const io::SampleGrid& grid);

}  // namespace redline::cli
