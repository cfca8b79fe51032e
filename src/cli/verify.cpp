#include "verify/verify.hpp"

#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/figures.hpp"

namespace redline::cli {
namespace {

int verify_action(const Arguments& arguments) {
  const auto relocate = [&arguments](io::StudySettings& settings) {
    // Only where the files are may change, not what was asked of the run.
    io::StudySettings moved = settings;
    for (const auto& [parameter, paths] : arguments.given) {
      if (parameter.starts_with("--")) io::set_option(moved, parameter.substr(2), paths);
    }
    moved.files.contingency_ids = settings.files.contingency_ids;
    settings.files = moved.files;
  };
  const io::AuditOutcome verdict = io::verify_folder(arguments.text("DIR"), relocate);
  if (verdict.breach) {
    fmt::print("Breach: {}\n", *verdict.breach);
    return kExitFailed;
  }
  std::string optional;
  for (const auto& [part, name] : {std::pair{io::Part::commitment, "commitment"},
                                   {io::Part::reserves, "reserves"},
                                   {io::Part::storage, "storage"},
                                   {io::Part::interfaces, "interfaces"}}) {
    if (verdict.parts.has(part)) optional += fmt::format("{}, ", name);
  }
  fmt::print("Verified {} of {}: balance, flows, bounds, ramps, clocks, {}security and costs hold.\n",
             counted(static_cast<double>(verdict.periods), "period"), counted(verdict.runs, "run"), optional);
  return kExitDone;
}

}  // namespace

Command verify_command() {
  const char* moved = "If the inputs have moved";
  return {"verify",
          "Re-check a result against its inputs, without the solver",
          "redline verify day\n"
          "redline verify day --case /data/rts-gmlc",
          {{"DIR", "", "A run, a comparison, or a sweep with --keep-tables", true},
           {"--case", "CASE", "The case", false, false, moved},
           {"--series", "FILE", "Each series, in the run's order", false, true, moved},
           {"--forecast", "FILE", "Each forecast", false, true, moved},
           {"--time-limits", "FILE", "The table of time limits", false, false, moved},
           {"--units", "FILE", "The table of units", false, false, moved},
           {"--reserves", "FILE", "The table of reserves", false, false, moved},
           {"--storage", "FILE", "The table of stores", false, false, moved},
           {"--security", "FILE", "The list of contingencies", false, false, moved}},
          verify_action};
}

}  // namespace redline::cli
