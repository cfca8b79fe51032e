#pragma once

#include <optional>
#include <string_view>

namespace redline::io {

/// Reads all of `text` as a number, or an infinity, whose decimal mark is '.' or ','. The other mark, a
/// space or an apostrophe may group the digits by threes.
std::optional<double> parse_number(std::string_view text, char decimal_mark = '.');

}  // namespace redline::io
