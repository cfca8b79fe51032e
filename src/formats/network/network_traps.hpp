#pragma once

#include <string>
#include <vector>

#include "redline/grid/network.hpp"

namespace redline::io {

/// Adds a note for what is valid, but gives an answer that the case's author may not expect: a second
/// reference bus in an island, and a link whose loss can be negative.
void note_network_traps(const Network& network, std::vector<std::string>& notes);

}  // namespace redline::io
