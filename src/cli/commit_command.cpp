#include <fmt/core.h>

#include "base/stopwatch.hpp"
#include "cli/command.hpp"
#include "cli/figures.hpp"
#include "formats/text/number_text.hpp"
#include "formats/text/text.hpp"
#include "redline/error.hpp"
#include "results/commitment_writer.hpp"

namespace redline::cli {
namespace {

double commit_option(const Arguments& arguments, const std::string& name, double otherwise, double below,
                     std::string_view wanted) {
  if (!arguments.has(name)) return otherwise;
  const std::optional<double> value = io::parse_number(arguments.text(name));
  if (!value || !(*value >= 0 && *value < below))
    throw InputError(fmt::format("{} takes {}, not {}", name, wanted, io::in_quotes(arguments.text(name))));
  return *value;
}

commitment::Options commit_options(const Arguments& arguments) {
  commitment::Options options;
  options.gap = commit_option(arguments, "--commit-gap", options.gap, 1, "a share from 0 to under 1");
  options.time_limit = commit_option(arguments, "--commit-time-limit", options.time_limit, kInfinity,
                                     "a number of seconds, 0 or more");
  return options;
}

void print_commitment(const io::PglibUcCase& fleet, const io::CommitmentRun& run) {
  constexpr std::array kEndings = {"The gap was met", "The search ended", "The time limit came"};
  const commitment::Commitment& found = run.found;
  fmt::print("{} over {}\n\n", counted(static_cast<double>(fleet.problem.generators.size()), "thermal unit"),
             counted(fleet.problem.horizon(), "hour"));
  print_columns({{"Total cost", "$" + grouped(found.dispatch.cost, 2)},
                 {"Of which starts", "$" + grouped(found.dispatch.switching_cost, 2)},
                 {"Proved bound", "$" + grouped(found.bound, 2)},
                 {"Gap", grouped(100 * found.gap(), 3) + "%"}});
  fmt::print("\n{} after {} ({} dispatched).\n", kEndings[static_cast<int>(found.ending)],
             short_seconds(run.simulate_seconds), counted(found.dispatches, "schedule"));
}

int commit_file(const Arguments& arguments) {
  io::CommitmentRun run{.options = commit_options(arguments)};
  const std::optional<std::string> out = arguments.find("--out");
  const bool force = arguments.has("--force");
  if (force && !out) fmt::print(stderr, "redline: warning: --force has no effect without --out\n");

  Stopwatch stopwatch;
  const io::TextFile file = io::read_text_file(arguments.text("FILE"));
  const io::PglibUcCase fleet = io::parse_pglib_uc(file);
  for (const std::string& warning : fleet.warnings) fmt::print(stderr, "redline: warning: {}\n", warning);
  run.input = {std::filesystem::absolute(file.name).string(), file.checksum};
  run.read_seconds = stopwatch.lap();

  // The folder is claimed before the work, and an earlier result goes only once there is a new one.
  std::optional<io::ResultFolder> folder;
  if (out) folder.emplace(*out);
  if (folder && !force) folder->require_no_work();
  stopwatch.lap();
  run.found = commitment::commit(fleet.problem, run.options);
  run.simulate_seconds = stopwatch.lap();

  if (folder) {
    folder->start_afresh(force);
    io::write_commitment(*folder, fleet, run);
  }
  print_commitment(fleet, run);
  out ? fmt::print("Results are in {}.\n", *out)
      : fmt::print("No tables were written; --out DIR keeps them.\n");
  return kExitDone;
}

}  // namespace

Command commit_command() {
  return {.name = "commit",
          .summary = "Commit the units of a PGLib-UC case, with a proved bound",
          .example = "redline commit data/problems/fleet.json --out plan",
          .parameters = {{.name = "FILE", .help = "The case: JSON, plain or gzip", .required = true},
                         {"--out", "DIR", "The folder for the results"},
                         {"--force", "", "Replace earlier results"},
                         {"--commit-gap", "SHARE",
                          fmt::format("Stop once the cost is proved this close to the least [{}]",
                                      commitment::Options{}.gap)},
                         {"--commit-time-limit", "SECONDS", "Stop with the best schedule so far [none]"}},
          .action = commit_file};
}

}  // namespace redline::cli
