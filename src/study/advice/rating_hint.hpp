#pragma once

#include <optional>
#include <string>

#include "redline/simulation/study.hpp"

namespace redline::io {

/// What to tell a user whose lines have no emergency zone, so that the four models cannot differ.
std::optional<std::string> rating_hint(const Study& study, const Options& options);

}  // namespace redline::io
