#include "study/runs/side_files.hpp"

#include <fmt/core.h>

#include "redline/error.hpp"
#include "redline/io/mps.hpp"
#include "results/output_file.hpp"
#include "results/stored_state.hpp"

namespace redline::io {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kProblemPrefix = "period_";

void make_side_folder(const fs::path& folder) {
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) throw InputError(fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
}

std::vector<fs::path> exported_problems(const fs::path& folder) {
  std::vector<fs::path> problems;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string stem = entry.path().stem().string();
    if (entry.path().extension() == ".mps" && stem.starts_with(kProblemPrefix) &&
        stem.find_first_not_of("0123456789", kProblemPrefix.size()) == std::string::npos)
      problems.push_back(entry.path());
  }
  return problems;
}

void check_state_target(const fs::path& path, const StudySettings& settings) {
  make_side_folder(path.parent_path());
  if (!fs::exists(path)) return;
  if (!is_state_file(path))
    throw InputError(
        fmt::format("--save-state: {} exists and is not a state, so it is never replaced", path.string()));
  const bool carried_on = settings.initial_state && fs::equivalent(path, *settings.initial_state);
  if (!settings.force && !settings.resume && !carried_on)
    throw InputError(fmt::format("--save-state: {} exists; --force replaces it", path.string()));
}

}  // namespace

void check_side_files(const StudySettings& settings) {
  if (settings.save_state) check_state_target(*settings.save_state, settings);
  if (settings.export_mps) {
    make_side_folder(*settings.export_mps);
    if (!settings.force && !settings.resume && !exported_problems(*settings.export_mps).empty())
      throw InputError(fmt::format("--export-mps: {} already holds problems; --force replaces them",
                                   settings.export_mps->string()));
  }
  if (settings.trace) {
    if (settings.resume) throw InputError("--trace records a whole run, so it does not go with --resume");
    make_side_folder(settings.trace->parent_path());
    if (!settings.force && fs::is_regular_file(*settings.trace) && !fs::is_empty(*settings.trace))
      throw InputError(fmt::format("--trace: {} exists; --force replaces it", settings.trace->string()));
  }
}

SideFiles::SideFiles(const StudySettings& settings, Simulator& simulator, const std::function<void()>& poll)
    : settings_(settings), simulator_(simulator) {
  if (settings.export_mps && settings.force) {
    for (const fs::path& problem : exported_problems(*settings.export_mps)) fs::remove(problem);
  }
  DispatchObserver observer =
      settings.trace ? trace_.emplace(*settings.trace).observer() : DispatchObserver();
  observer.on_node = [record = observer.on_node, poll](const solver::NodeRecord& node) {
    if (record) record(node);
    poll();
  };
  observer.on_wait = poll;
  simulator.observe(std::move(observer));
}

SideFiles::~SideFiles() { simulator_.observe({}); }

Time SideFiles::next_time() const {
  const Options& options = simulator_.options();
  return options.start.value_or(Time()) + simulator_.next_period() * options.step;
}

void SideFiles::before_period() {
  if (trace_) trace_->begin_period(simulator_.next_period(), next_time());
}

void SideFiles::after_period(const PeriodResult& period) {
  if (!settings_.export_mps) return;
  const fs::path path = *settings_.export_mps / fmt::format("{}{:05}.mps", kProblemPrefix, period.index);
  write_whole_file(path, format_mps(simulator_.last_problem()));
}

void SideFiles::finish() {
  if (trace_) trace_->close();
  if (!settings_.save_state) return;
  write_whole_file(
      *settings_.save_state,
      format_state({simulator_.state(), next_time()}, simulator_.study().network, simulator_.options().step),
      true);
}

}  // namespace redline::io
