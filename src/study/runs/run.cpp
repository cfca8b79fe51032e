#include "study/runs/run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/stopwatch.hpp"
#include "formats/inputs/held_inputs.hpp"
#include "formats/matpower/dormant_faults.hpp"
#include "formats/text/valid_utf8.hpp"
#include "options/value_text.hpp"
#include "redline/error.hpp"
#include "results/result_folder.hpp"
#include "results/stored_state.hpp"
#include "results/table_writer.hpp"
#include "study/advice/advice.hpp"
#include "study/runs/needed_span.hpp"
#include "study/runs/side_files.hpp"

namespace redline::io {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> warnings_about(const Totals& totals, const Options& options) {
  std::vector<std::string> warnings;
  if (totals.spill_mwh > kNegligibleMwh) {
    warnings.push_back(fmt::format(
        "{:.3f} MWh were spilled: minimum outputs and ramp limits forced more power onto the "
        "grid than it could take{}",
        totals.spill_mwh,
        options.commit == Commit::none ? "; --commit day-ahead switches off the units that are not needed"
                                       : ""));
  }
  if (totals.security_violation_mwh > kNegligibleMwh) {
    warnings.push_back(
        fmt::format("security limits were broken by {:.3f} MWh, at their price; constraints.csv says where",
                    totals.security_violation_mwh));
  }
  if (totals.reserve_shortage_mwh > kNegligibleMwh) {
    warnings.push_back(
        fmt::format("reserves fell short by {:.3f} MWh, at their price; reserves.csv says when",
                    totals.reserve_shortage_mwh));
  }
  if (totals.unproved_periods > 0) {
    warnings.push_back(
        fmt::format("in {} of {} periods the search stopped without proving its answer optimal, at its limit "
                    "(--mip-time-limit) or because a node failed numerically; periods.csv has the gaps",
                    totals.unproved_periods, totals.periods));
  }
  return warnings;
}

/// Each stretch of wall time goes to one of read, simulate and write, by the laps of one stopwatch.
class SingleRun {
 public:
  SingleRun(const LoadedStudy& loaded, const StudySettings& settings, const Hooks& hooks)
      : simulator_(loaded.study, simulator_options(settings, *loaded.study)),
        seconds_{loaded.read_seconds, watch_.lap(), 0},
        network_(loaded.study->network),
        hooks_(hooks),
        settings_(settings),
        inputs_(list_inputs(*loaded.study, settings)),
        parts_(*loaded.study, settings.options),
        tally_(*loaded.study, parts_) {
    settings_.options = simulator_.options();
  }

  /// An earlier result is removed only once the first period has been solved.
  RunSummary execute(const std::vector<std::string>& advice) {
    for (const std::string& note : simulator_.study().notes) warn(note);
    for (const std::string& note : advice) warn(note);
    warn_of_absent_tables();
    if (settings_.initial_state) load_initial_state(*settings_.initial_state);
    if (settings_.out) folder_.emplace(*settings_.out);
    if (folder_ && settings_.resume && folder_->holds(kSummaryFile)) return finished_earlier(*folder_);
    check_side_files(settings_);
    if (folder_ && settings_.resume && folder_->holds(kCheckpointFile))
      resume(*folder_);
    else if (folder_ && !settings_.force)
      folder_->require_no_work();

    // One period's search, or a day's commitment, can take a minute.
    SideFiles side_files(settings_, simulator_, [this] { stop_if_cancelled(); });
    while (!simulator_.done()) {
      stop_if_cancelled();
      side_files.before_period();
      const PeriodResult& period = step();
      record(period);
      side_files.after_period(period);
    }
    side_files.finish();
    return finish();
  }

 private:
  void stop_if_cancelled() const {
    if (hooks_.cancelled && hooks_.cancelled()) throw Cancelled();
  }

  void warn(const std::string& text) {
    const std::string warning = valid_utf8(text);  // as a checkpoint gives it back
    if (std::ranges::find(warnings_, warning) != warnings_.end()) return;
    warnings_.push_back(warning);
    if (hooks_.warn) hooks_.warn(warning);
  }

  void warn_of_absent_tables() {
    if (!settings_.out || settings_.tables.chosen.all()) return;
    const auto absent =
        settings_.tables.chosen & ~tables_of_run(simulator_.study(), parts_, settings_.tables).chosen;
    for (std::size_t index = 0; index < absent.size(); ++index) {
      const auto table = static_cast<Table>(index);
      if (absent[index])
        warn(fmt::format("--tables: the run has nothing to put in {}, so it is not written", file_of(table)));
    }
  }

  void load_initial_state(const fs::path& path) {
    const SavedState saved = parse_state(read_text_file(path), network_, settings_.options);
    for (const std::string& note : saved.notes) warn(note);
    if (saved.time && saved.time != settings_.options.start) {
      warn(fmt::format("the initial state is for {}, but the run starts at {}", format_time(*saved.time),
                       format_time(settings_.options.start.value_or(Time()))));
    }
    simulator_.restore(saved.state);
    initial_state_ = format_state(saved, network_, settings_.options.step);
    seconds_.read += watch_.lap();
  }

  [[nodiscard]] Identity identity() const { return identify(settings_, StudyTask::run, inputs_); }

  [[nodiscard]] RunSummary finished_earlier(const ResultFolder& folder) const {
    RunSummary summary = read_run_summary(folder.path());
    require_same_identity(identify(summary.settings, StudyTask::run, summary.inputs), identity());
    if (hooks_.warn)
      hooks_.warn(folder.path().string() + " is complete already, so nothing was run or written");
    summary.settings = settings_;
    return summary;
  }

  TableWriter& open_tables(const ResultFolder& folder) {
    folder.start_afresh(settings_.force);
    if (!initial_state_.empty())
      write_whole_file(folder.path() / kInitialStateFile, initial_state_, settings_.durable);
    return tables_.emplace(folder.path(), simulator_.study(), parts_, settings_.tables, nullptr);
  }

  void resume(const ResultFolder& folder) {
    Checkpoint checkpoint =
        read_checkpoint(folder.path() / kCheckpointFile, identity(), network_, settings_.options.step);
    TableWriter& tables =
        tables_.emplace(folder.path(), simulator_.study(), parts_, settings_.tables, &checkpoint.table_bytes);
    simulator_.restore(checkpoint.state, checkpoint.next_period - 1);
    tables.assume_ratings(simulator_.upcoming());
    simulator_.restore(checkpoint.state, checkpoint.next_period);
    if (checkpoint.tally.exposure.outages.size() != tally_.exposure.outages.size())
      throw InputError("the checkpoint's forced outages do not fit its run; --force starts again");
    tally_ = std::move(checkpoint.tally);
    tally_.sums.parts = parts_;
    for (const std::string& warning : checkpoint.warnings) warn(warning);
    seconds_.simulate += checkpoint.seconds.simulate;
    seconds_.write += checkpoint.seconds.write;
    if (hooks_.warn)
      hooks_.warn(fmt::format("going on from the checkpoint at period {}", checkpoint.next_period));
  }

  const PeriodResult& step() {
    seconds_.write += watch_.lap();
    const PeriodResult& period = simulator_.step();
    seconds_.simulate += watch_.lap();
    return period;
  }

  void record(const PeriodResult& period) {
    const bool scarce = at_scarcity(period.dispatch.price, period.conditions->demand,
                                    period.dispatch.total_shed, settings_.options.dispatch);
    tally_.add(period, scarce, hours_in(settings_.options.step));
    for (const std::string& warning : period.warnings) warn(warning);
    if (hooks_.progress) hooks_.progress(period.index + 1, settings_.options.periods.value_or(0));
    if (hooks_.simulated)
      hooks_.simulated({period.index + 1, settings_.options.periods.value_or(0), period.time});
    if (!folder_) return;
    TableWriter& tables = tables_ ? *tables_ : open_tables(*folder_);
    tables.add(period, scarce);
    // Only here does a restored simulator go on exactly as an unbroken one.
    if (simulator_.next_period() % Simulator::kRestartInterval == 0 && !simulator_.done()) {
      const Checkpoint checkpoint{
          identity(),    simulator_.next_period(), simulator_.state(), tally_, warnings_, seconds_,
          tables.flush()};
      // A checkpoint vouches for the tables, so they reach the disk first. So does a summary.
      if (settings_.durable) {
        tables.sync();
        folder_->sync();
      }
      write_checkpoint(folder_->path() / kCheckpointFile, checkpoint, network_, settings_.options.step,
                       settings_.durable);
    }
  }

  RunSummary finish() {
    if (tables_) tables_->finish(tally_, settings_.options, settings_.durable);
    if (folder_ && settings_.durable) folder_->sync();
    seconds_.write += watch_.lap();
    for (const std::string& warning : warnings_about(tally_.totals(), settings_.options)) warn(warning);
    RunSummary summary{settings_, inputs_, tally_.totals(), tally_.emergency_lines(), warnings_, seconds_};
    summary.exposure = tally_.exposure.abridged();
    summary.tables = tables_of_run(simulator_.study(), parts_, settings_.tables);
    if (folder_) {
      for (const Unit& unit : network_.units) {
        if (!unit.fuel.empty()) summary.fuels[unit.fuel].push_back(unit.id);
      }
      write_run_summary(folder_->path(), summary);
      fs::remove(folder_->path() / kCheckpointFile);
    }
    return summary;
  }

  Stopwatch watch_;
  Simulator simulator_;
  Seconds seconds_;
  const Network& network_;
  const Hooks& hooks_;
  StudySettings settings_;
  std::vector<InputFile> inputs_;
  std::string initial_state_;
  Parts parts_;
  Tally tally_;
  std::vector<std::string> warnings_;
  std::optional<ResultFolder> folder_;
  std::optional<TableWriter> tables_;
};

LoadedStudy load_span(const StudyFiles& files, const HeldInputs& held, const SeriesSpan& span) {
  if (files.case_path.empty())
    throw InputError("no case is given: name a MATPOWER or PSS/E RAW file, or an RTS-GMLC folder");
  Stopwatch watch;
  auto dormant = std::make_shared<matpower::DormantFaults>();
  Study study = read_study(files, held, dormant.get(), span);
  for (InputFile& input : study.inputs) input.path = as_path().write(input.path);
  return {std::make_shared<const Study>(std::move(study)), watch.lap(), std::move(dormant)};
}

}  // namespace

LoadedStudy load_study(const StudyFiles& files) { return load_span(files, {}, {}); }

LoadedStudy load_study_with(const StudyFiles& files, const HeldInputs& held) {
  return load_span(files, held, {});
}

LoadedStudy load_study_for(const StudySettings& settings) {
  return load_span(settings.files, {}, span_needed_by(settings));
}

std::vector<InputFile> list_inputs(const Study& study, const StudySettings& settings) {
  std::vector<InputFile> inputs = study.inputs;
  if (const auto& state = settings.initial_state)
    inputs.push_back({as_path().write(*state), read_text_file(*state).checksum});
  return inputs;
}

RunSummary run_study(const LoadedStudy& loaded, const StudySettings& settings, const Hooks& hooks) {
  return run_advised(loaded, settings, hooks, advice_on({{loaded.study.get(), settings}}));
}

RunSummary run_advised(const LoadedStudy& loaded, const StudySettings& settings, const Hooks& hooks,
                       const std::vector<std::string>& advice) {
  check_consistency(settings);
  return SingleRun(loaded, settings, hooks).execute(advice);
}

}  // namespace redline::io
