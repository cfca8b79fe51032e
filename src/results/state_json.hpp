// A SimulationState as the keys of a JSON object, which state files and checkpoints share. Elements are
// stored by id and clocks as times, so that the case's order and the step may change.
#pragma once

#include "results/json_support.hpp"

namespace redline::io {

/// Whether it holds more than outputs and clocks.
inline bool has_optional_part(const SimulationState& state) {
  return !state.energy.empty() || !state.history.empty() || !state.plan.hours.empty();
}

void put_state(Json& document, const SimulationState& state, const Network& network, Duration step);
/// Any part may be left out. Throws InputError for one that does not fit the network.
SimulationState get_state(const nlohmann::json& document, const Network& network, Duration step);

}  // namespace redline::io
