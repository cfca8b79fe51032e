#pragma once

#include "options/settings.hpp"
#include "redline/simulation/simulator.hpp"
#include "results/trace_writer.hpp"

namespace redline::io {

/// Throws InputError if --save-state, --export-mps or --trace would destroy something or cannot be written.
void check_side_files(const StudySettings& settings);

/// What a run writes outside its result folder: problems, a trace and the last state.
class SideFiles {
 public:
  /// Observes the simulator, and calls `poll` after each node of a search and while a day is being committed.
  SideFiles(const StudySettings& settings, Simulator& simulator, const std::function<void()>& poll);
  SideFiles(const SideFiles&) = delete;
  SideFiles& operator=(const SideFiles&) = delete;
  ~SideFiles();

  void before_period();
  void after_period(const PeriodResult& period);
  void finish();

 private:
  [[nodiscard]] Time next_time() const;

  const StudySettings& settings_;
  Simulator& simulator_;
  std::optional<TraceWriter> trace_;
};

}  // namespace redline::io
