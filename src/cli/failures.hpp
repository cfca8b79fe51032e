// How the program shows each way in which a run can fail.
#pragma once

#include <algorithm>
#include <string>

#include "cli/command.hpp"
#include "results/summary.hpp"

namespace redline::cli {

constexpr int exit_status_of(io::RunStatus status) {
  switch (status) {
    case io::RunStatus::ok:
      return kExitDone;
    case io::RunStatus::bad_input:
      return kExitBadInput;
    case io::RunStatus::no_solution:
    case io::RunStatus::numerical_failure:
      return kExitNoSolution;
    case io::RunStatus::out_of_memory:
      break;
  }
  return kExitFailed;
}

inline std::string in_words(io::RunStatus status) {
  std::string words(io::kStatusNames[static_cast<int>(status)]);
  std::ranges::replace(words, '_', ' ');
  return words;
}

}  // namespace redline::cli
