#include "python/remote_sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "base/stopwatch.hpp"
#include "formats/text/byte_archive.hpp"
#include "python/study_members.hpp"
#include "redline/error.hpp"
#include "results/stored_state.hpp"

namespace redline::python {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kStateOption = "initial-state";

/// An option or an axis. For an initial state, which every run reads anew, the text is the file's content.
struct PackedOption {
  std::string name;
  std::vector<io::OptionText> choices;
  io::AxisRange range = {};  ///< in their place, if it has a count
};

struct PackedFile {
  std::string name, content;
};

struct PackedRun {
  std::string row;                ///< a line of the journal
  std::vector<PackedFile> files;  ///< with --keep-tables
};

void members(auto& archive, PackedOption& option) {
  auto& [first, step, count, of_times] = option.range;
  archive(option.name, option.choices, first, step, count, of_times);
}
void members(auto& archive, PackedFile& file) { archive(file.name, file.content); }
void members(auto& archive, PackedRun& run) { archive(run.row, run.files); }

PackedOption pack_option(PackedOption option, const fs::path& folder = {}) {
  if (option.name != kStateOption) return option;
  for (io::OptionText& choice : option.choices) {
    for (std::string& item : choice) item = io::read_file_bytes(folder / item);
  }
  return option;
}

PackedOption unpack_option(PackedOption option, const fs::path& scratch) {
  if (option.name != kStateOption) return option;
  for (io::OptionText& choice : option.choices) {
    for (std::string& item : choice) {
      const fs::path path = scratch / io::checksum_of(item);
      io::write_whole_file(path, item);
      item = path.string();
    }
  }
  return option;
}

std::vector<PackedFile> take_files(const fs::path& folder) {
  std::vector<PackedFile> files;
  if (fs::exists(folder / io::kSummaryFile)) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
      const std::string name = entry.path().filename().string();
      if (!name.starts_with('.')) files.push_back({name, io::read_file_bytes(entry.path())});
    }
  }
  fs::remove_all(folder);
  return files;
}

/// The summary comes last, as in any run folder, and names this machine's paths.
void place_files(const std::vector<PackedFile>& files, const io::StudySettings& settings, const Study& study,
                 const fs::path& path) {
  const io::ResultFolder folder(path);
  folder.start_afresh(true);
  std::deque<io::OutputFile> drafts;
  std::vector<io::OutputFile*> tables;
  std::string_view workers_summary;
  for (const auto& [name, content] : files) {
    if (name == io::kSummaryFile) {
      workers_summary = content;
      continue;
    }
    tables.push_back(&drafts.emplace_back((path / fs::path(name).filename()).concat(io::kPartialSuffix)));
    tables.back()->append(content);
  }
  io::publish_together(tables, settings.durable);
  if (settings.durable) folder.sync();
  io::write_whole_file(path / io::kSummaryFile, workers_summary, settings.durable);
  io::RunSummary summary = io::read_run_summary(path);
  const Options resolved = summary.settings.options;
  summary.settings = settings;
  summary.settings.options = resolved;
  summary.inputs = io::list_inputs(study, settings);
  io::write_run_summary(path, summary);
}

}  // namespace

SweepSender::SweepSender(const io::SweepPlan& plan, io::SweepStore& store, const io::Hooks& hooks)
    : plan_(plan), store_(store), hooks_(hooks), missing_(store.missing()) {}

std::string SweepSender::pack() const {
  std::vector<PackedOption> options, axes;
  for (const io::OptionSpec& option : io::option_table())
    options.push_back(pack_option({std::string(option.name), {option.print(plan_.settings())}}));
  for (const io::SweepAxis& axis : plan_.axes())
    axes.push_back(pack_option({axis.name, axis.listed, axis.range.value_or(io::AxisRange())}, axis.folder));
  io::ByteWriter writer;
  writer(std::string(io::version()), options, axes);
  for (const auto& [files, loaded] : plan_.studies()) writer(*loaded.study);
  return std::move(writer.bytes);
}

int SweepSender::untaken() const {
  const auto needed_end = std::ranges::lower_bound(missing_, store_.needed());
  return std::max(static_cast<int>(needed_end - missing_.begin()) - taken_, 0);
}

std::vector<int> SweepSender::take(int count) {
  const auto first = missing_.begin() + taken_;
  taken_ += std::clamp(count, 0, untaken());
  return {first, missing_.begin() + taken_};
}

int SweepSender::accept(std::string_view answer) {
  std::vector<PackedRun> runs;
  io::ByteReader{answer}(runs);
  for (const PackedRun& run : runs) {
    io::RunRow row = io::parse_journal_row(run.row, "a worker's answer", 0);
    row.labels = plan_.labels_of(row.run);
    if (const io::StudySettings settings = plan_.settings_of(row.run); settings.out && !run.files.empty())
      place_files(run.files, settings, *plan_.find_study(settings.files)->study, *settings.out);
    store_.append(row);
    ++accepted_;
  }
  if (hooks_.progress) hooks_.progress(accepted_, static_cast<int>(missing_.size()));
  return static_cast<int>(runs.size());
}

void SweepSender::give_up(int run, const std::string& message) {
  store_.append(
      {.run = run, .labels = plan_.labels_of(run), .status = io::RunStatus::out_of_memory, .error = message});
  ++accepted_;
  if (hooks_.progress) hooks_.progress(accepted_, static_cast<int>(missing_.size()));
}

SweepWorker::SweepWorker(std::string_view packed, const fs::path& scratch) {
  io::ByteReader reader{packed};
  std::string release;
  reader(release);
  if (release != io::version()) {
    throw InputError(fmt::format("a worker has Redline {}, but the sweep comes from {}; install the same",
                                 io::version(), release));
  }
  std::vector<PackedOption> options, packed_axes;
  reader(options, packed_axes);
  io::StudySettings settings;
  for (const PackedOption& option : options)
    io::set_option(settings, option.name, unpack_option(option, scratch).choices.at(0));
  settings.out = scratch;
  settings.durable = false;
  std::vector<io::SweepAxis> axes;
  axes.reserve(packed_axes.size());
  for (const PackedOption& axis : packed_axes) {
    axes.push_back({axis.name, unpack_option(axis, scratch).choices});
    if (axis.range.count > 0) axes.back().range = axis.range;
  }

  // The same settings and axes ask for the same studies in the same order.
  plan_ = std::make_unique<io::SweepPlan>(settings, axes, [&reader](const StudyFiles&) {
    auto study = std::make_shared<Study>();
    reader(*study);
    return io::LoadedStudy{std::move(study)};
  });
  if (!reader.bytes.empty()) throw std::logic_error("a worker planned the sweep differently");
}

std::string SweepWorker::perform(const std::vector<int>& runs, double seconds, const io::Hooks& hooks) const {
  std::vector<PackedRun> done;
  Stopwatch watch;
  for (const int run : runs) {
    done.push_back({io::format_journal_row(plan_->perform(run, hooks))});
    if (plan_->settings().keep_tables)
      done.back().files = take_files(plan_->settings_of(run).out.value_or(""));
    seconds -= watch.lap();
    if (seconds <= 0) break;
  }
  io::ByteWriter writer;
  writer(done);
  return std::move(writer.bytes);
}

}  // namespace redline::python
