#include "results/summary.hpp"

#include <cmath>

#include "base/contract.hpp"
#include "formats/text/file_bytes.hpp"
#include "formats/text/valid_utf8.hpp"
#include "results/json_support.hpp"
#include "results/result_folder.hpp"
#include "results/run_table.hpp"

namespace redline::io {
namespace {

namespace fs = std::filesystem;

/// By StudyTask.
constexpr std::array<StoredFormat, 3> kSummaryFormats = {
    {{"redline-run", 2}, {"redline-comparison", 2}, {"redline-sweep", 2}}};

Json settings_json(const StudySettings& settings, StudyTask task) {
  Json object = Json::object();
  for (const OptionSpec& option : option_table()) {
    if (!option.serves(task)) continue;
    OptionText text = option.print(settings);
    std::ranges::transform(text, text.begin(), valid_utf8);
    const bool literal = option.kind == ValueKind::number || option.kind == ValueKind::flag;
    Json& value = object[option.key()];
    if (option.repeatable)
      value = text;
    else if (!text.empty())
      value = literal && Json::accept(text[0]) ? Json::parse(text[0]) : Json(text[0]);
  }
  return object;
}

/// JSON cannot hold a path that is not UTF-8, so such an option is given again, each value as a list of
/// bytes.
Json setting_bytes_json(const StudySettings& settings, StudyTask task) {
  Json object = Json::object();
  for (const OptionSpec& option : option_table()) {
    if (option.kind != ValueKind::file || !option.serves(task)) continue;
    const OptionText text = option.print(settings);
    if (std::ranges::equal(text, text, {}, valid_utf8)) continue;
    for (const std::string& item : text)
      object[option.key()].push_back(std::vector<unsigned char>(item.begin(), item.end()));
  }
  return object;
}

StudySettings get_settings(const nlohmann::json& document) {
  const nlohmann::json& object = document.at("settings");
  const nlohmann::json exact = document.value("setting_bytes", nlohmann::json::object());
  StudySettings settings;
  for (const OptionSpec& option : option_table()) {
    const auto value = object.find(option.key());
    if (value == object.end()) continue;
    // nlohmann iterates over a single value as over a list of one, and over null as over an empty list.
    OptionText text;
    for (const auto& item : *value) text.push_back(item.is_string() ? item.get<std::string>() : item.dump());
    if (exact.contains(option.key())) {
      text.clear();
      for (const auto& item : exact.at(option.key())) {
        const auto bytes = item.get<std::vector<unsigned char>>();
        text.emplace_back(bytes.begin(), bytes.end());
      }
    }
    set_option(settings, option.name, text);
  }
  return settings;
}

Json summary_heading(StudyTask task, const StudySettings& settings, const std::vector<InputFile>& inputs,
                     Parts parts) {
  Json document = kSummaryFormats[static_cast<int>(task)].heading(parts.any_optional());
  document["redline_version"] = version();
  document["settings"] = settings_json(settings, task);
  if (Json exact = setting_bytes_json(settings, task); !exact.empty())
    document["setting_bytes"] = std::move(exact);
  Json files = Json::array();
  for (const auto& [path, checksum] : inputs)
    files.push_back({{"path", valid_utf8(path)}, {"checksum", checksum}});
  document["inputs"] = files;
  if (task == StudyTask::run && settings.options.security == Security::listed) document["whole_list"] = true;
  return document;
}

std::vector<InputFile> get_inputs(const nlohmann::json& list) {
  std::vector<InputFile> inputs;
  for (const auto& input : list) inputs.push_back({input.at("path"), input.at("checksum")});
  return inputs;
}

StudyTask get_task(const nlohmann::json& document) {
  const auto format =
      std::ranges::find(kSummaryFormats, document.at("format").get<std::string>(), &StoredFormat::name);
  if (document.at("format") == "redline-flow" || document.at("format") == "redline-ac-check")
    throw InputError("this is the summary of an AC power flow, and not of a run, a comparison or a sweep");
  if (format == kSummaryFormats.end()) throw InputError("this is not the summary of a Redline result");
  format->check(document);
  return static_cast<StudyTask>(format - kSummaryFormats.begin());
}

template <class Read>
auto read_summary_file(const fs::path& folder, const Read& read) {
  if (!fs::is_directory(folder)) throw InputError(folder.string() + " is not a folder");
  const fs::path path = folder / kSummaryFile;
  if (!fs::exists(path))
    throw InputError(fmt::format("{} has no {}: it is not a result, or the work did not finish",
                                 folder.string(), kSummaryFile));
  return read_json(read_text_file(path).text, path.string(), 0, read);
}

Json axis_json(const SweepAxis& axis) {
  if (!axis.range) return {{"option", axis.name}, {"values", axis.listed}};
  const auto [first, step, count, of_times] = *axis.range;
  return {{"option", axis.name}, {"from", first}, {"step", step}, {"count", count}, {"times", of_times}};
}

SweepAxis get_axis(const nlohmann::json& object) {
  const std::string name = object.at("option");
  if (object.contains("values")) return make_axis(name, object.at("values"));
  if (object.at("count") < 0) throw InputError("an axis has a negative count");
  return make_range_axis(name,
                         {object.at("from"), object.at("step"), object.at("count"), object.at("times")});
}

/// The runs must be whole steps along the first axis, since they are found by their places on the axes.
void require_runs_to_fit_axes(const StudySummary& sweep) {
  if (sweep.axis_values.empty()) return;
  double stride = 1;
  for (const SweepAxis& axis : std::span(sweep.axis_values).subspan(1)) stride *= axis.size();
  const double steps = sweep.runs / stride;
  if (sweep.axis_values.size() != sweep.axes.size() || steps != std::floor(steps) || steps < 1 ||
      steps > sweep.axis_values.front().size())
    throw InputError("its axes do not fit its runs");
}

}  // namespace

const char* version() { return REDLINE_VERSION; }

Parts StudySummary::parts() const {
  Parts parts;
  for (const RunRow& row : rows) parts.add(row.totals.parts);
  return parts;
}

StudyTask read_result_kind(const fs::path& folder) { return read_summary_file(folder, get_task); }

void write_run_summary(const fs::path& folder, const RunSummary& summary) {
  Json document = summary_heading(StudyTask::run, summary.settings, summary.inputs, summary.totals.parts);
  Json tables = Json::array();
  for (std::size_t table = 0; table < kTableNames.size(); ++table) {
    if (summary.tables.chosen[table]) tables.push_back(kTableNames[table]);
  }
  document["tables"] = tables;
  put_totals(document, summary.totals);
  document["emergency_lines"] = line_uses_json(summary.emergency_lines);
  put_exposure(document, summary.exposure, summary.totals.parts);
  if (!summary.fuels.empty()) document["fuels"] = summary.fuels;
  document["warnings"] = summary.warnings;
  const auto& [read, simulate, write] = summary.seconds;
  document["seconds"] = {{"read", read}, {"simulate", simulate}, {"write", write}};
  write_whole_file(folder / kSummaryFile, json_text(document, 2), summary.settings.durable);
}

RunSummary read_run_summary(const fs::path& folder) {
  return read_summary_file(folder, [](const nlohmann::json& document) {
    kSummaryFormats[static_cast<int>(StudyTask::run)].check(document);
    const nlohmann::json& seconds = document.at("seconds");
    RunSummary summary{
        get_settings(document),  get_inputs(document.at("inputs")),
        get_totals(document),    get_line_uses(document.at("emergency_lines")),
        document.at("warnings"), {seconds.at("read"), seconds.at("simulate"), seconds.at("write")}};
    summary.exposure = get_exposure(document);
    summary.single_lines_only =
        summary.settings.options.security == Security::listed && !document.contains("whole_list");
    if (document.contains("fuels")) document.at("fuels").get_to(summary.fuels);
    for (std::size_t table = 0; table < kTableNames.size(); ++table) {
      const nlohmann::json& tables = document.at("tables");
      summary.tables.chosen[table] =
          std::find(tables.begin(), tables.end(), kTableNames[table]) != tables.end();
    }
    return summary;
  });
}

void write_study_heading(const fs::path& folder, const StudySummary& summary, Parts parts) {
  Json document = summary_heading(summary.task, summary.settings, summary.inputs, parts);
  document["axes"] = summary.axes;
  for (const SweepAxis& axis : summary.axis_values) document["axis_values"].push_back(axis_json(axis));
  document["runs"] = summary.runs;
  if (summary.target_met) document["target_met"] = *summary.target_met;
  write_whole_file(folder / kSummaryFile, json_text(document, 2), summary.settings.durable);
}

StudySummary read_study_heading(const fs::path& folder) {
  return read_summary_file(folder, [](const nlohmann::json& document) {
    const StudyTask task = get_task(document);
    if (task == StudyTask::run) throw InputError("this is a single run, not a comparison or a sweep");
    StudySummary summary{task, get_settings(document), get_inputs(document.at("inputs")), document.at("axes"),
                         {},   document.at("runs")};
    if (document.contains("axis_values")) {
      for (const auto& axis : document.at("axis_values")) summary.axis_values.push_back(get_axis(axis));
    }
    if (document.contains("target_met")) summary.target_met = document.at("target_met").get<bool>();
    require_runs_to_fit_axes(summary);
    return summary;
  });
}

void write_study_summary(const fs::path& folder, const StudySummary& summary) {
  REDLINE_EXPECT(summary.runs == std::ssize(summary.rows));
  RunTableWriter table(run_table_path(folder, summary.task), summary, summary.parts());
  for (const RunRow& row : summary.rows) table.add(row);
  table.publish();
  write_study_heading(folder, summary, summary.parts());
}

StudySummary read_study_summary(const fs::path& folder) {
  StudySummary summary = read_study_heading(folder);
  RunTable table(folder, summary);
  for (int run = 0; run < table.size(); ++run) summary.rows.push_back(table.read(run));
  return summary;
}

}  // namespace redline::io
