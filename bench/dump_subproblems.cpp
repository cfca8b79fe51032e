// Usage: dump_subproblems CASE [the options of redline run] --out DIR
//
// Writes each working-set problem that the solver is given as an MPS file, and prints its optimal value and
// its path.
#include <fmt/core.h>

#include <exception>

#include "redline/error.hpp"
#include "redline/io/mps.hpp"
#include "workload.hpp"

namespace redline::bench {
namespace {

void dump_subproblems(const Workload& workload) {
  const std::optional<std::filesystem::path>& folder = workload.settings.out;
  if (!folder) throw InputError("give a folder with --out");
  std::filesystem::create_directories(*folder);

  Simulator simulator = workload.simulator();
  int count = 0;
  simulator.observe({.on_subproblem = [&, out = *folder](const solver::Problem& problem, double optimum) {
    const std::filesystem::path file = out / fmt::format("subproblem_{:06}.mps", count++);
    io::write_mps(file, problem);
    fmt::print("{} {}\n", optimum, file.string());
  }});
  while (!simulator.done()) simulator.step();
}

}  // namespace
}  // namespace redline::bench

int main(int count, char** arguments) try {
  redline::bench::dump_subproblems(redline::bench::Workload({arguments + 1, arguments + count}));
} catch (const std::exception& error) {
  std::fprintf(stderr, "dump_subproblems: %s\n", error.what());
  return 2;
}
