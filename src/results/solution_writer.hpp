// The answer of `redline solve`, as one JSON object and as a CSV table. docs/solver.md has the formats.
#pragma once

#include <string>

#include "redline/solver/solver.hpp"

namespace redline::io {

std::string format_solution_summary(const solver::Solution& solution, double cpu_seconds);

/// A line for each column and each row of the problem, by name.
std::string format_solution_table(const solver::Problem& problem, const solver::Solution& solution);

}  // namespace redline::io
