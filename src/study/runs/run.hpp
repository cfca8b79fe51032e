// Run and compare as library calls; sweep.hpp has the third. A front fills in StudySettings and shows the
// outcome.
#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>

#include "results/summary.hpp"

namespace redline::io {

struct WorkDone {
  std::int64_t done = 0;
  std::int64_t total = 0;
  std::optional<Time> time;  ///< of the last period, in a single run
};

/// How a front follows the work. Each may be empty, and each is called on the caller's own thread.
struct Hooks {
  std::function<bool()> cancelled;  ///< once it is true, the work throws Cancelled and can be resumed
  std::function<void(const std::string&)> warn;
  std::function<void(int done, int total)> progress;    ///< in periods for a run, and otherwise in runs
  std::function<void(const WorkDone&)> simulated = {};  ///< by a run, or by a comparison's runs together
};

class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("interrupted") {}
};

namespace matpower {
class DormantFaults;
}

/// A study that was built in memory should list a checksum of its content in Study::inputs, or else a change
/// to it cannot be noticed when work is resumed.
struct LoadedStudy {
  std::shared_ptr<const Study> study;
  double read_seconds = 0;
  std::shared_ptr<const matpower::DormantFaults> dormant;  ///< for a front that edits inputs; may be null
};

struct HeldInputs;

LoadedStudy load_study(const StudyFiles& files);
LoadedStudy load_study_with(const StudyFiles& files, const HeldInputs& held);
/// Quicker, but good only for the start, periods, step and look-ahead of these settings.
LoadedStudy load_study_for(const StudySettings& settings);

/// One simulation, written to settings.out if that is set. settings.files is recorded, not read.
RunSummary run_study(const LoadedStudy& loaded, const StudySettings& settings, const Hooks& hooks = {});

/// The same for one run of many, whose options are judged together: it gives `advice` in place of its own.
RunSummary run_advised(const LoadedStudy& loaded, const StudySettings& settings, const Hooks& hooks,
                       const std::vector<std::string>& advice);

/// One run for each of settings.models. A model that fails is recorded in its row.
StudySummary compare_models(const LoadedStudy& loaded, const StudySettings& settings,
                            const Hooks& hooks = {});

/// The study's inputs, and then the initial state.
std::vector<InputFile> list_inputs(const Study& study, const StudySettings& settings);

}  // namespace redline::io
