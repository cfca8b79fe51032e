// Re-checks results against their inputs. Nothing in this folder uses the solver, the dispatch, the simulator
// or their power flow: it samples the series, runs the clocks and tests the flows by means of its own, so
// that a fault there does not hide itself here. The AC check uses grid/ac, on which no dispatch rests. A
// sample's random draws come from `sampling`, as its other inputs come from the readers.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "results/ac_findings.hpp"
#include "results/summary.hpp"

namespace redline::io {

struct AuditOutcome {
  int runs = 0;
  std::int64_t periods = 0;
  std::optional<std::string> breach;  ///< the first one: where, what and by how much
  Parts parts = {};                   ///< that were checked
  std::vector<AcFindings> ac = {};    ///< of each run without a breach, if an AcCheck was asked for
  bool risk = false;                  ///< a sweep's risk.csv was checked against its rows
  bool single_lines_only = false;     ///< as in RunSummary, of any run
};

/// Asks for each period to be replayed in an AC power flow as well.
struct AcCheck {
  std::optional<std::filesystem::path> out;  ///< a folder for the true loadings and the findings
  bool force = false;
  bool durable = true;
  std::function<void()> poll = {};            ///< called in each period; it may throw to end the work
  std::function<void()> before_writing = {};  ///< called once the first period is solved
};

/// Checks a run, or each run that a comparison or a sweep has kept. `relocate` may change where the inputs
/// are looked for. Throws InputError if the check cannot be made: a table is missing, or an input has
/// changed.
AuditOutcome verify_folder(const std::filesystem::path& folder,
                           const std::function<void(StudySettings&)>& relocate = {},
                           const std::optional<AcCheck>& ac = {});

/// Checks one run of a study that is at hand.
AuditOutcome verify_run(const std::filesystem::path& folder, const RunSummary& summary, const Study& study,
                        const std::optional<AcCheck>& ac = {});

}  // namespace redline::io
