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
/// Which of a line's limits a flow row stands for.
enum class LineLimit { rating, angle_difference, both };
/// Such as "the rating of line L7".
std::string describe_limit(const Network& network, const Row& row, LineLimit limit);

}  // namespace redline::dispatch
