// Which exceptions are one run's own failure, and what each is called.
#pragma once

#include <exception>
#include <optional>
#include <string>

#include "results/summary.hpp"

namespace redline::io {

struct Failure {
  RunStatus status;
  std::string message;
};

/// None for what would stop any other run as well, such as a full disk or Ctrl-C.
std::optional<Failure> failure_of(const std::exception& error);

/// Puts the failure into the row. False if `error` is not one.
[[nodiscard]] bool record_failure(RunRow& row, const std::exception& error);

}  // namespace redline::io
