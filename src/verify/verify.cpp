#include "verify/verify.hpp"

#include <algorithm>

#include "options/value_text.hpp"
#include "redline/error.hpp"
#include "results/ac_check_writer.hpp"
#include "results/moved_inputs.hpp"
#include "results/result_folder.hpp"
#include "results/risk/sample_grid.hpp"
#include "results/stored_state.hpp"
#include "verify/ac_replay.hpp"
#include "verify/auditor.hpp"
#include "verify/breach.hpp"
#include "verify/forced_outage_audit.hpp"
#include "verify/risk_audit.hpp"

namespace redline::io {
namespace {

namespace fs = std::filesystem;

void require_audited_tables(const fs::path& folder, const TableSet& tables, Parts parts) {
  std::string needed, missing;
  for (const Table table : {Table::periods, Table::generation, Table::flows, Table::zones, Table::shed,
                            Table::spill, Table::commitment, Table::storage, Table::reserves, Table::voltages,
                            Table::loadings, Table::reactive_generation, Table::reactive_flows, Table::losses,
                            Table::reactive_losses, Table::reactive_shortfall}) {
    if (!parts.has(part_of(table))) continue;
    needed += (needed.empty() ? "" : ",") + name_of(table);
    if (missing.empty() && !tables.has(table)) missing = file_of(table);
  }
  if (missing.empty()) return;
  throw InputError(fmt::format("{} was written without {}; verify needs --tables {} or more", folder.string(),
                               missing, needed));
}

void require_same_inputs(const RunSummary& summary, const Study& study) {
  // The initial state is listed last, and its copy in the folder stands in for it.
  const std::size_t count =
      summary.inputs.size() - (summary.settings.initial_state && !summary.inputs.empty() ? 1 : 0);
  if (count != study.inputs.size())
    throw InputError(
        fmt::format("the run read {} input files, but now there are {}", count, study.inputs.size()));
  for (std::size_t k = 0; k < count; ++k) {
    if (study.inputs[k].checksum == summary.inputs[k].checksum) continue;
    throw InputError(fmt::format("{} has changed since the run: its checksum was {} and is now {}",
                                 study.inputs[k].path, summary.inputs[k].checksum, study.inputs[k].checksum));
  }
}

std::optional<std::string> breach_in_risk_table(const fs::path& folder, const StudySummary& sweep,
                                                RunTable& rows) {
  try {
    audit::check_risk_table(folder, sweep, rows);
  } catch (const audit::Breach& breach) {
    return breach.what();
  }
  return std::nullopt;
}

/// The AC check of one run: replays its periods, adds up the findings, and writes them if that is asked for.
class AcCheckOfRun {
 public:
  AcCheckOfRun(const AcCheck& check, const fs::path& checked, const Study& study, const Options& options,
               const SimulationState& initial, const audit::WrittenRun& written)
      : check_(check),
        checked_(checked),
        hours_(hours_in(options.step)),
        network_(study.network),
        replay_(study, options, initial.clocks, written) {
    if (check.out) require_free_for_findings(*check.out, checked, check.force);
  }

  void add_period(Time time, const audit::Auditor& auditor) {
    if (check_.poll) check_.poll();
    const AcPeriod period = replay_.replay(time, auditor);
    findings_.add(period, hours_);
    if (check_.out && !writer_) start_writing(*check_.out);
    if (writer_) writer_->add(period);
  }

  AcFindings finish() {
    if (writer_) writer_->finish(checked_, findings_, check_.durable);
    return std::move(findings_);
  }

 private:
  // Only after a period, so that bad AC data does not cost an earlier check.
  void start_writing(const fs::path& out) {
    if (check_.before_writing) check_.before_writing();
    ResultFolder& folder = folder_.emplace(out);
    folder.start_afresh(true);
    writer_.emplace(folder, network_);
  }

  const AcCheck& check_;
  const fs::path& checked_;
  double hours_;
  const Network& network_;
  audit::AcReplay replay_;
  std::optional<ResultFolder> folder_;
  std::optional<AcCheckWriter> writer_;
  AcFindings findings_;
};

/// Checks run folders, reading their inputs again only when they differ from the last one's.
class FolderVerifier {
 public:
  explicit FolderVerifier(const std::function<void(StudySettings&)>& relocate) : relocate_(relocate) {}

  AuditOutcome check_run(const fs::path& folder, const RunSummary& summary,
                         const std::optional<AcCheck>& ac) {
    require_audited_tables(folder, summary.tables, summary.totals.parts);
    StudySettings settings = summary.settings;
    follow_moved_inputs(settings, folder);
    if (relocate_) relocate_(settings);
    if (!study_ || settings.files != files_) load(settings.files);
    require_same_inputs(summary, *study_);
    return verify_run(folder, summary, *study_, ac);
  }

  AuditOutcome check_runs(const fs::path& folder, const StudySummary& study,
                          const std::optional<AcCheck>& ac) {
    RunTable rows(folder, study);
    AuditOutcome all;
    all.risk = is_over_samples(study.axis_values);
    const bool has_tables = study.task == StudyTask::compare || study.settings.keep_tables;
    if (!has_tables && (ac || !all.risk))
      throw InputError(folder.string() + " is a sweep without its runs' tables; --keep-tables keeps them");
    if (all.risk) all.breach = breach_in_risk_table(folder, study, rows);
    if (all.breach || !has_tables) return all;

    std::optional<ResultFolder> findings_folder;
    const std::optional<fs::path> out = ac ? ac->out : std::nullopt;
    if (ac && out) require_free_for_findings(*out, folder, ac->force);
    const auto claim_folder = [&] {
      if (out && !findings_folder) findings_folder.emplace(*out).start_afresh(true);
    };
    for (int run = 0; run < rows.size(); ++run) {
      const RunRow row = rows.read(run);
      if (row.status != RunStatus::ok) continue;
      const fs::path inner = study.task == StudyTask::compare
                                 ? fs::path(row.labels.at(0))
                                 : fs::path(kSweepRunsFolder) / std::to_string(row.run);
      const RunSummary summary = read_run_summary(folder / inner);
      std::optional<AcCheck> inner_ac = ac;
      if (inner_ac && out) {
        inner_ac->out = *out / inner;
        inner_ac->before_writing = claim_folder;
      }
      AuditOutcome one = check_run(folder / inner, summary, inner_ac);
      if (!one.breach) one.breach = compare_with_row(summary, row);
      all.runs += one.runs;
      all.periods += one.periods;
      all.parts.add(one.parts);
      all.single_lines_only = all.single_lines_only || one.single_lines_only;
      for (AcFindings& findings : one.ac) all.ac.emplace_back(std::move(findings)).run = inner.string();
      if (!one.breach) continue;
      all.breach = fmt::format("{}: {}", inner.string(), *one.breach);
      return all;
    }
    claim_folder();
    if (ac && findings_folder) write_ac_check_summary(*findings_folder, folder, all.ac, ac->durable);
    return all;
  }

 private:
  void load(const StudyFiles& files) {
    try {
      study_ = read_study(files);
      for (InputFile& input : study_->inputs) input.path = as_path().write(input.path);
      files_ = files;
    } catch (const InputError& error) {
      throw InputError(fmt::format(
          "{} (if the inputs have moved, --case, --series and the like say where to)", error.what()));
    }
  }

  static std::optional<std::string> compare_with_row(const RunSummary& summary, const RunRow& row) {
    try {
      for (const TotalField& field : kTotalFields)
        audit::Subject{"its row in the table of runs"}.require_equal(field.name, row.totals.*field.value,
                                                                     summary.totals.*field.value);
    } catch (const audit::Breach& breach) {
      return breach.what();
    }
    return std::nullopt;
  }

  const std::function<void(StudySettings&)>& relocate_;
  StudyFiles files_;
  std::optional<Study> study_;
};

}  // namespace

AuditOutcome verify_run(const fs::path& folder, const RunSummary& summary, const Study& study,
                        const std::optional<AcCheck>& ac) {
  const StudySettings& settings = summary.settings;
  const Options options = simulator_options(settings, study);
  require_audited_tables(folder, summary.tables, Parts(study, options));
  SimulationState initial;
  if (settings.initial_state)
    initial = parse_state(read_text_file(folder / kInitialStateFile), study.network, options).state;

  AuditOutcome verdict{1, 0, std::nullopt, Parts(study, options)};
  verdict.single_lines_only = summary.single_lines_only;
  std::string when;
  try {
    audit::WrittenRun written(folder, summary.tables, study);
    std::optional<AcCheckOfRun> ac_check;
    if (ac) ac_check.emplace(*ac, folder, study, options, initial, written);
    audit::Auditor auditor(study, options, std::move(initial), written, summary.single_lines_only);
    std::optional<audit::ForcedOutageAudit> outages;
    if (summary.tables.has(Table::forced_outages))
      outages.emplace(folder / file_of(Table::forced_outages), options.step);
    Time start = options.start.value_or(Time());
    for (int period = 0; period < options.periods.value_or(1);
         ++period, ++verdict.periods, start += options.step) {
      when = fmt::format("at {}, ", format_time(start));
      written.read_period(period, start);
      auditor.check_period(start);
      if (outages) outages->check_period(start, auditor.inputs().forced_out);
      if (ac_check) ac_check->add_period(start, auditor);
    }
    when.clear();
    written.require_end();
    if (outages) outages->require_end(start);
    auditor.check_summary(summary);
    if (summary.tables.has(Table::lines) && summary.tables.has(Table::buses)) {
      std::vector<LineUse> uses;
      for (const StoredLine& line : read_stored_grid(folder).lines) uses.push_back(line.use);
      auditor.check_line_uses(file_of(Table::lines), uses);
    }
    if (ac_check) verdict.ac.push_back(ac_check->finish());
  } catch (const audit::Breach& breach) {
    verdict.breach = when + breach.what();
  }
  return verdict;
}

AuditOutcome verify_folder(const fs::path& folder, const std::function<void(StudySettings&)>& relocate,
                           const std::optional<AcCheck>& ac) {
  FolderVerifier verifier(relocate);
  if (read_result_kind(folder) == StudyTask::run)
    return verifier.check_run(folder, read_run_summary(folder), ac);
  return verifier.check_runs(folder, read_study_heading(folder), ac);
}

}  // namespace redline::io
