#pragma once

#include <functional>
#include <optional>

#include "study/runs/run.hpp"

namespace redline::io {

/// Calls `job` for 0 to count - 1 on worker threads, while the caller's thread serves `hooks`. A job's own
/// hooks tell it when to stop. The first exception stops the rest and is thrown again here.
void for_each_in_parallel(int count, std::optional<int> threads, const Hooks& hooks,
                          const std::function<void(int index, const Hooks&)>& job);

/// For a process that is ending: cancels every job for good, and returns how many workers have yet to stop.
int halt_all_workers();

}  // namespace redline::io
