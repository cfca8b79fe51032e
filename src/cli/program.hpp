#pragma once

namespace redline::cli {

/// The `redline` program. Reports every error on standard error and returns the exit status.
int run_program(int argc, const char* const* argv);

}  // namespace redline::cli
