// Contracts between the parts of Redline. They are checked in every build, so keep them out of inner loops.
#pragma once

#define REDLINE_EXPECT(condition) \
  ((condition) ? static_cast<void>(0) : ::redline::break_contract(#condition, __FILE__, __LINE__))

namespace redline {

/// Throws std::logic_error: the fault is ours, whatever the input.
[[noreturn]] void break_contract(const char* condition, const char* file, int line);

}  // namespace redline
