// The rest of a line that holds only unsigned, finite numbers with commas between them, such as "146,782.7".
// Each function returns the start of the next line, or null if this one is anything else.
#pragma once

#include <span>

namespace redline::io {

/// After "\n" or "\r\n".
inline const char* skip_line_end(const char* at) {
  if (*at == '\r') ++at;
  return *at == '\n' ? at + 1 : nullptr;
}

/// Fills all of `numbers`. A "\n" must come before `end`.
const char* read_plain_numbers(const char* at, const char* end, std::span<double> numbers);

/// Checks `count` numbers without converting them, which is many times faster. Whatever it accepts,
/// read_plain_numbers does too, but it knows no exponents. It may look 32 bytes past the line's end.
const char* skip_plain_numbers(const char* at, int count);

}  // namespace redline::io
