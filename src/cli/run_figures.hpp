#pragma once

#include "results/summary.hpp"

namespace redline::cli {

/// What `run` and `rerun` print.
void print_run_summary(const io::RunSummary& summary, const Network& network);

}  // namespace redline::cli
