// Refuses work that would not fit in memory. The system would rather promise it, and kill the process later.
#pragma once

#include <string_view>

namespace redline {

/// The bytes that this process may have: the least of the machine's memory, its control group's limit and its
/// own limit on address space.
double memory_limit();

/// Throws TooLargeError, naming `what`, if `count` doubles would not fit or an int could not index them.
/// `count` is a double so that the product that gives it cannot overflow.
void require_room_for_doubles(double count, std::string_view what);

}  // namespace redline
