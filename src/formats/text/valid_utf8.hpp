#pragma once

#include <string>
#include <string_view>

namespace redline::io {

/// A file's name may be any bytes, but JSON and our tables are UTF-8. Each byte that is no part of a
/// character is written out, as in "caf\xE9.m". Valid text is unchanged.
std::string valid_utf8(std::string_view bytes);

}  // namespace redline::io
