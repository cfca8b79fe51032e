#include "verify/verify.hpp"

#include <fmt/core.h>

#include "cli/ac_figures.hpp"
#include "cli/command.hpp"
#include "cli/figures.hpp"
#include "redline/error.hpp"

namespace redline::cli {
namespace {

std::optional<io::AcCheck> ac_check_in(const Arguments& arguments) {
  if (arguments.has("--force") && !arguments.has("--out"))
    fmt::print(stderr, "redline: warning: --force has no effect without --out\n");
  if (arguments.has("--ac")) return io::AcCheck{arguments.find("--out"), arguments.has("--force")};
  if (arguments.has("--out")) throw InputError("--out keeps the findings of --ac; give that too");
  return std::nullopt;
}

int verify_action(const Arguments& arguments) {
  const auto relocate = [&arguments](io::StudySettings& settings) {
    // Only where the files are may change, not what was asked of the run.
    io::StudySettings moved = settings;
    for (const auto& [parameter, paths] : arguments.given) {
      const bool is_input =
          parameter != "DIR" && parameter != "--ac" && parameter != "--out" && parameter != "--force";
      if (is_input) io::set_option(moved, parameter.substr(2), paths);
    }
    moved.files.contingency_ids = settings.files.contingency_ids;
    settings.files = moved.files;
  };
  const std::optional<io::AcCheck> ac = ac_check_in(arguments);
  const io::AuditOutcome verdict = io::verify_folder(arguments.text("DIR"), relocate, ac);
  if (verdict.breach) {
    fmt::print("Breach: {}\n", *verdict.breach);
    return kExitFailed;
  }
  if (verdict.risk) fmt::print("Verified risk.csv against the rows of sweep.csv.\n");
  if (verdict.risk && verdict.runs == 0) {
    fmt::print("No run has tables to check; `redline rerun` writes those of any one.\n");
    return kExitDone;
  }
  std::string optional;
  for (const auto& [part, name] : {std::pair{io::Part::commitment, "commitment"},
                                   {io::Part::reserves, "reserves"},
                                   {io::Part::storage, "storage"},
                                   {io::Part::interfaces, "interfaces"},
                                   {io::Part::ac, "voltages, reactive power, losses"}}) {
    if (verdict.parts.has(part)) optional += fmt::format("{}, ", name);
  }
  fmt::print("Verified {} of {}: balance, flows, bounds, ramps, clocks, {}security and costs hold.\n",
             counted(static_cast<double>(verdict.periods), "period"), counted(verdict.runs, "run"), optional);
  if (verdict.single_lines_only) {
    fmt::print(
        "An earlier release wrote this result. Of its list of contingencies, it guarded only against single "
        "lines that do not split the grid, and only that was checked.\n");
  }
  print_ac_findings(verdict.ac);
  if (ac && ac->out) fmt::print("\nThe true loadings and the findings are in {}.\n", ac->out->string());
  return kExitDone;
}

}  // namespace

Command verify_command() {
  const char* moved = "If the inputs have moved";
  return {"verify",
          "Re-check a result against its inputs, without the solver",
          "redline verify day\n"
          "redline verify day --ac --out day/ac\n"
          "redline verify day --case /data/rts-gmlc",
          {{"DIR", "", "A run, a comparison, or a sweep with --keep-tables or over sample", true},
           {"--ac", "", "Replay it in an AC power flow too, and report the true loadings"},
           {"--out", "DIR", "A folder for the tables of --ac"},
           {"--force", "", "Replace earlier tables of --ac"},
           {"--case", "CASE", "The case", false, false, moved},
           {"--series", "FILE", "Each series, in the run's order", false, true, moved},
           {"--forecast", "FILE", "Each forecast", false, true, moved},
           {"--time-limits", "FILE", "The table of time limits", false, false, moved},
           {"--units", "FILE", "The table of units", false, false, moved},
           {"--reserves", "FILE", "The table of reserves", false, false, moved},
           {"--storage", "FILE", "The table of stores", false, false, moved},
           {"--interfaces", "FILE", "The table of interfaces", false, false, moved},
           {"--security", "FILE", "The list of contingencies", false, false, moved},
           {"--uncertainty", "FILE", "The file of what is random", false, false, moved}},
          verify_action};
}

}  // namespace redline::cli
