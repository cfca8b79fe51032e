// One run of a finished sweep, done again in full from what the sweep's folder records.
#pragma once

#include <filesystem>
#include <vector>

#include "study/runs/run.hpp"

namespace redline::io {

struct SweptRun {
  std::filesystem::path folder;
  StudySettings settings;         ///< those that shape its result; where and how it is written is open
  std::vector<InputFile> inputs;  ///< of the whole sweep
  RunRow row;
};

/// Throws InputError unless the folder holds a finished sweep with that run.
SweptRun find_swept_run(const std::filesystem::path& folder, int run);

/// `settings` are the run's own, with outputs chosen and perhaps inputs moved. Throws InputError if an input
/// is not what the sweep read, and warns if the totals are not those of the run's row.
RunSummary rerun(const SweptRun& run, const LoadedStudy& loaded, const StudySettings& settings,
                 const Hooks& hooks = {});

}  // namespace redline::io
