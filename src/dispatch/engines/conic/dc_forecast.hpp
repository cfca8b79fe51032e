// A first guess for a solve that has nothing to start from. The DC dispatch of the same window takes little
// time, and tells which limits will matter and roughly where the optimum is.
#pragma once

#include <optional>

#include "model/formulations/ac/ac_relaxation.hpp"
#include "model/whole_problem.hpp"

namespace redline::dispatch {

/// Nothing if DC has no dispatch, or no power flow, which says nothing of AC.
std::optional<model::WindowSolution> dc_forecast(const model::LineTerms& terms);

/// The values of a stage's variables at voltages of 1, with these active flows and no reactive ones.
std::vector<double> flat_values(const model::LiftedGrid& grid, const linalg::Vector& flows);

/// The forecast as x and y of the relaxation's problem.
std::pair<std::vector<double>, std::vector<double>> flat_point(const Window& window,
                                                               const model::AcRelaxation& relaxation,
                                                               const model::WholeProblem& whole,
                                                               const model::WindowSolution& forecast);

}  // namespace redline::dispatch
