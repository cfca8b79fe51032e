// Refuses what a simulation cannot run on. Each function throws InputError.
#pragma once

#include "redline/simulation/simulator.hpp"

namespace redline {

/// Checks the study and the options, and fills in the start and the number of periods.
Options resolve_options(const Study& study, Options options);

/// For conditions that a caller has changed.
void check_conditions(const Network& network, const Conditions& conditions);

void check_state(const Network& network, const SimulationState& state);

}  // namespace redline
