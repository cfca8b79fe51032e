#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace redline::io {

/// The known name nearest to `name` by edit distance, letter case aside; empty if none is near.
std::string nearest_name(std::string_view name, const std::vector<std::string>& known);

/// "; did you mean 'NEAREST'?", to end a message; empty if no name is near.
std::string did_you_mean(std::string_view name, const std::vector<std::string>& known);

}  // namespace redline::io
