// Which islands are dead or starved in a period, by the rules of docs/model.md.
#pragma once

#include <vector>

#include "verify/loop_model.hpp"
#include "verify/period_inputs.hpp"

namespace redline::io::audit {

/// By bus: power can reach its island.
std::vector<bool> live_buses(const Network& network, const PeriodInputs& inputs, const LoopModel& loops);

/// By bus: its island's greatest supply falls short of what it is forced to draw. `most_output` is by bus.
std::vector<bool> starved_buses(const Network& network, const Conditions& now, const LoopModel& loops,
                                const std::vector<bool>& link_on, const std::vector<double>& most_output);

}  // namespace redline::io::audit
