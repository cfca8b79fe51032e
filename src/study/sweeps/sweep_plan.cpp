#include <fmt/core.h>

#include <algorithm>

#include "formats/text/file_bytes.hpp"
#include "formats/text/text.hpp"
#include "formats/text/valid_utf8.hpp"
#include "redline/error.hpp"
#include "study/advice/advice.hpp"
#include "study/runs/failure.hpp"
#include "study/sweeps/sweep.hpp"

namespace redline::io {
namespace {

constexpr std::int64_t kMostRuns = 5'000'000;
constexpr std::string_view kEachLine = "each-line";

std::string label_of(const OptionText& choice) {
  return choice.empty() ? "none" : valid_utf8(joined(choice, " "));
}

bool is_sample_axis(const SweepAxis& axis) { return axis.sweeps("sample"); }

/// A sample that counted twice would make the intervals too narrow.
void require_distinct_samples(const SweepAxis& axis) {
  if (axis.range) return;
  std::vector<int> samples;
  StudySettings settings;
  for (int index = 0; index < axis.size(); ++index) {
    axis.apply(index, settings);
    samples.push_back(settings.options.sample);
  }
  std::ranges::sort(samples);
  if (const auto twice = std::ranges::adjacent_find(samples); twice != samples.end())
    throw InputError(fmt::format("'sample' lists {} twice", *twice));
}

std::string describe_axis(const SweepAxis& axis) {
  // Where the samples end is left out, so that more can be added later.
  if (is_sample_axis(axis) && axis.range)
    return fmt::format("sample from {} in steps of {}", axis.range->first, axis.range->step);
  std::string labels;
  for (int index = 0; index < axis.size(); ++index)
    labels.append(labels.empty() ? "" : ", ").append(label_of(axis.choice(index)));
  return fmt::format("{} over {} ({})", axis.name, in_quotes(labels), checksum_of(labels));
}

bool names_each_line(const std::string& outage) { return outage.substr(0, outage.rfind('@')) == kEachLine; }

}  // namespace

SweepPlan::SweepPlan(StudySettings settings, std::vector<SweepAxis> axes, const StudySource& source)
    : settings_(std::move(settings)), axes_(std::move(axes)) {
  check_consistency(settings_);
  settings_.drop_side_files();
  if (std::ranges::count(settings_.outages, kEachLine, &PlannedOutage::id) != 0)
    throw InputError("the outage each-line stands for many runs, so it belongs under [sweep]");
  std::stable_partition(axes_.begin(), axes_.end(), is_sample_axis);
  load_studies(settings_, 0, source);
  identity_ = identify(settings_, StudyTask::sweep, inputs_);
  for (std::size_t k = 0; k < axes_.size(); ++k) {
    SweepAxis& axis = axes_[k];
    const OptionSpec& option = find_option(axis.name);
    if (!option.shapes_result || !option.serves(StudyTask::sweep))
      throw InputError(in_quotes(axis.name) + " cannot be swept");
    if (option.name == "outage") expand_each_line(axis);
    if (axis.size() == 0) throw InputError(in_quotes(axis.name) + " lists no value");
    if (std::int64_t{size_} * axis.size() > kMostRuns)
      throw InputError(fmt::format("a sweep may have at most {} runs", kMostRuns));
    size_ *= axis.size();
    identity_[fmt::format("axis {}", k + 1)] = describe_axis(axis);
  }
  plan_samples();
}

void SweepPlan::plan_samples() {
  if (!is_over_samples(axes_)) {
    if (!settings_.stop_when.empty()) throw InputError("--stop-when needs a sweep over `sample`");
    return;
  }
  for (const auto& [files, loaded] : studies_) {
    if (loaded.study->uncertainty.empty())
      throw InputError("a sweep over `sample` needs something random in every run; --uncertainty says what");
  }
  require_distinct_samples(axes_.front());
  grid_.emplace(settings_, axes_);
}

/// Walks through the combinations of those axes that decide what is read.
void SweepPlan::load_studies(const StudySettings& settings, std::size_t axis, const StudySource& source) {
  while (axis < axes_.size() && !find_option(axes_[axis].name).decides_reading) ++axis;
  if (axis < axes_.size()) {
    for (int index = 0; index < axes_[axis].size(); ++index) {
      StudySettings chosen = settings;
      axes_[axis].apply(index, chosen);
      load_studies(chosen, axis + 1, source);
    }
    return;
  }
  if (find_study(settings.files) == nullptr) studies_.emplace_back(settings.files, source(settings.files));
  for (InputFile& input : list_inputs(*find_study(settings.files)->study, settings)) {
    if (std::ranges::count(inputs_, input.path, &InputFile::path) == 0) inputs_.push_back(std::move(input));
  }
}

const LoadedStudy* SweepPlan::find_study(const StudyFiles& files) const {
  for (const auto& [known, loaded] : studies_) {
    if (known == files) return &loaded;
  }
  return nullptr;
}

void SweepPlan::expand_each_line(SweepAxis& axis) const {
  const auto& [first_files, first] = studies_.front();
  std::vector<OptionText> choices;
  for (int index = 0; index < axis.size(); ++index) {
    OptionText choice = axis.choice(index);
    const auto each = std::ranges::find_if(choice, names_each_line);
    if (each == choice.end()) {
      choices.push_back(choice);
      continue;
    }
    for (const auto& [files, loaded] : studies_) {
      if (files.case_path != first_files.case_path)
        throw InputError("the outage each-line needs a sweep over one case");
    }
    const std::string times = each->substr(kEachLine.size());
    for (const Line& line : first.study->network.lines) {
      // A bare id with an @ in it would be read as an id and a time.
      *each = line.id + (times.empty() && line.id.find('@') != std::string::npos ? "@" : times);
      if (line.in_service) choices.push_back(choice);
    }
  }
  axis = {axis.name, std::move(choices), axis.folder};
}

/// A sweep may have millions of runs. These vary one axis at a time, over all its values or an even sample.
std::vector<int> SweepPlan::typical_runs() const {
  constexpr std::int64_t kMostOfAnAxis = 256;
  std::vector<int> runs = {0};
  std::int64_t stride = size_;
  for (const SweepAxis& axis : axes_) {
    const std::int64_t last = axis.size() - 1, taken = std::min(last, kMostOfAnAxis);
    stride /= last + 1;
    for (std::int64_t k = 1; k <= taken; ++k) runs.push_back(static_cast<int>(k * last / taken * stride));
  }
  return runs;
}

std::vector<std::string> SweepPlan::notes() const {
  std::vector<std::string> notes;
  const auto add = [&notes](const std::vector<std::string>& more) {
    for (const std::string& note : more) {
      if (std::ranges::count(notes, note) == 0) notes.push_back(note);
    }
  };
  for (const auto& [files, loaded] : studies_) add(loaded.study->notes);
  std::vector<PlannedRun> runs;
  for (const int run : typical_runs()) {
    StudySettings settings = settings_of(run);
    for (const SweepAxis& axis : axes_) {
      std::erase_if(settings.for_any_model,
                    [&axis](const std::string& key) { return &find_option(key) == &find_option(axis.name); });
    }
    const Study* study = find_study(settings.files)->study.get();
    runs.push_back({study, std::move(settings)});
  }
  add(advice_on(runs));
  return notes;
}

StudySummary SweepPlan::summary() const {
  StudySummary summary{StudyTask::sweep, settings_, inputs_, {}, {}};
  summary.settings.shard = Shard();
  for (const SweepAxis& axis : axes_) {
    std::ranges::replace(summary.axes.emplace_back(axis.name), '-', '_');
    summary.axis_values.push_back(axis.anchored());
  }
  return summary;
}

std::vector<std::string> SweepPlan::labels_of(int run) const {
  const std::vector<int> choices = choices_of_run(axes_, run);
  std::vector<std::string> labels(axes_.size());
  for (std::size_t axis = 0; axis < axes_.size(); ++axis)
    labels[axis] = label_of(axes_[axis].choice(choices[axis]));
  return labels;
}

StudySettings SweepPlan::settings_of(int run) const {
  StudySettings settings = settings_of_run(settings_, axes_, run);
  const bool kept = settings.keep_tables && settings.out;
  settings.out = kept ? std::optional(*settings.out / kSweepRunsFolder / std::to_string(run)) : std::nullopt;
  settings.resume = kept;
  settings.force = settings.report = settings.keep_tables = false;
  settings.shard = Shard();
  settings.stop_when.clear();
  return settings;
}

RunRow SweepPlan::perform(int run, const Hooks& hooks) const {
  RunRow row{run, labels_of(run)};
  const StudySettings settings = settings_of(run);
  try {
    row.take(run_advised(*find_study(settings.files), settings, hooks, {}));
  } catch (const std::exception& error) {
    if (!record_failure(row, error)) throw;
  }
  return row;
}

}  // namespace redline::io
