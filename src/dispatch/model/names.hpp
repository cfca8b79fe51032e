// Names for rows and columns, in exported problems and in messages.
#pragma once

#include <string>

#include "dispatch/model/row.hpp"
#include "dispatch/model/stage.hpp"

namespace redline::dispatch {

/// "kind:id", and "@stage" for the advisory periods of a window.
std::string staged_name(const char* kind, const std::string& id, int stage);
std::string offer_name(const Market& market, int stage, int offer);
std::string row_name(const Network& network, const Row& row);
/// Such as "the limit of line L7".
std::string describe_limit(const Network& network, const Row& row);

}  // namespace redline::dispatch
