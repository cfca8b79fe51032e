#include "results/stored_state.hpp"

#include "formats/text/suggest.hpp"
#include "formats/text/time_text.hpp"
#include "options/value_text.hpp"
#include "results/output_file.hpp"
#include "results/state_json.hpp"

namespace redline::io {
namespace {

constexpr StoredFormat kStateFormat{"redline-state", 2};
constexpr StoredFormat kCheckpointFormat{"redline-checkpoint", 2};
constexpr StoredFormat kJournalFormat{"redline-journal", 1};

/// Since every part may be left out, a misspelt one would otherwise pass unseen.
std::vector<std::string> note_unknown_keys(const nlohmann::json& document, const std::string& file) {
  const std::vector<std::string> known = {"format", "format_version", "time",    "outputs",
                                          "clocks", "energy",         "history", "plan"};
  std::vector<std::string> notes;
  for (const auto& item : document.items()) {
    if (std::ranges::count(known, item.key()) > 0) continue;
    const std::string advice = did_you_mean(item.key(), known);
    if (!advice.empty() && item.value().is_object() && !document.contains(nearest_name(item.key(), known)))
      throw InputError(fmt::format("a state has no part {}{}", in_quotes(item.key()), advice));
    notes.push_back(
        fmt::format("{}: {} is no part of a state, and is not used.", file, in_quotes(item.key())));
  }
  return notes;
}

void note_misfits(SavedState& saved, const Options& options, const std::string& file) {
  const SimulationState& state = saved.state;
  if (options.commit == Commit::none && !(state.history.empty() && state.plan.hours.empty()))
    saved.notes.push_back(file + ": without --commit its history and its plan are not used.");
  if (options.commit != Commit::none && state.history.empty())
    saved.notes.push_back(file + ": it has no history, so the first plan chooses which units are on.");
}

}  // namespace

std::string format_state(const SavedState& saved, const Network& network, Duration step) {
  Json document = kStateFormat.heading(has_optional_part(saved.state));
  if (saved.time) document["time"] = format_time(*saved.time);
  put_state(document, saved.state, network, step);
  return json_text(document, 2);
}

SavedState parse_state(const TextFile& file, const Network& network, const Options& options) {
  return read_json(file.text, file.name, 0, [&](const nlohmann::json& document) {
    kStateFormat.check(document);
    SavedState saved{get_state(document, network, options.step), std::nullopt,
                     note_unknown_keys(document, file.name)};
    if (document.contains("time") && !document.at("time").is_null())
      saved.time = parse_time(document.at("time").get<std::string>());
    note_misfits(saved, options, file.name);
    return saved;
  });
}

bool is_state_file(const std::filesystem::path& path) {
  if (!std::filesystem::is_regular_file(path)) return false;
  const auto document = nlohmann::json::parse(read_file_bytes(path), nullptr, false);
  return document.contains("format") && document.at("format") == kStateFormat.name;
}

void write_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint, const Network& network,
                      Duration step, bool durable) {
  Json document = kCheckpointFormat.heading(checkpoint.tally.sums.parts.any_optional());
  document["identity"] = checkpoint.identity;
  document["next_period"] = checkpoint.next_period;
  put_state(document, checkpoint.state, network, step);
  put_totals(document["sums"], checkpoint.tally.sums);
  document["lines"] = line_uses_json(checkpoint.tally.lines);
  put_exposure(document, checkpoint.tally.exposure, checkpoint.tally.sums.parts);
  document["warnings"] = checkpoint.warnings;
  document["seconds"] = {{"simulate", checkpoint.seconds.simulate}, {"write", checkpoint.seconds.write}};
  document["table_bytes"] = checkpoint.table_bytes;
  write_whole_file(path, json_text(document, -1), durable);
}

Checkpoint read_checkpoint(const std::filesystem::path& path, const Identity& expected,
                           const Network& network, Duration step) {
  return read_json(read_file_bytes(path), path.string(), 0, [&](const nlohmann::json& document) {
    kCheckpointFormat.check(document);
    Checkpoint checkpoint;
    checkpoint.identity = document.at("identity").get<Identity>();
    require_same_identity(checkpoint.identity, expected);
    checkpoint.next_period = document.at("next_period");
    if (!document.contains("outputs") || !document.contains("clocks"))
      throw InputError("its state is damaged; --force starts again");
    checkpoint.state = get_state(document, network, step);
    checkpoint.tally.sums = get_totals(document.at("sums"));
    checkpoint.tally.lines = get_line_uses(document.at("lines"));
    checkpoint.tally.exposure = get_exposure(document);
    if (checkpoint.tally.lines.size() != network.lines.size() ||
        checkpoint.tally.sums.periods != checkpoint.next_period)
      throw InputError("its totals do not fit its run; --force starts again");
    checkpoint.warnings = document.at("warnings").get<std::vector<std::string>>();
    checkpoint.seconds = {0, document.at("seconds").at("simulate"), document.at("seconds").at("write")};
    document.at("table_bytes").get_to(checkpoint.table_bytes);
    return checkpoint;
  });
}

std::string format_journal_heading(const Identity& identity) {
  Json document = kJournalFormat.heading();
  document["identity"] = identity;
  return json_text(document, -1);
}

Identity parse_journal_heading(std::string_view text, const std::string& file) {
  return read_json(text, file, 1, [](const nlohmann::json& document) {
    kJournalFormat.check(document);
    return document.at("identity").get<Identity>();
  });
}

std::string format_journal_row(const RunRow& row) {
  Json object = {{"run", row.run},
                 {"labels", row.labels},
                 {"status", kStatusNames[static_cast<int>(row.status)]},
                 {"error", row.error},
                 {"seconds", row.seconds}};
  put_totals(object, row.totals);
  if (!row.emergency_lines.empty()) object["emergency_lines"] = line_uses_json(row.emergency_lines);
  put_exposure(object, row.exposure, row.totals.parts);
  return json_text(object, -1);
}

RunRow parse_journal_row(std::string_view text, const std::string& file, int line) {
  return read_json(text, file, line, [](const nlohmann::json& object) {
    const int status =
        find_word(object.at("status").get<std::string>(), {kStatusNames.begin(), kStatusNames.end()});
    RunRow row{object.at("run"),   object.at("labels"),  static_cast<RunStatus>(status),
               get_totals(object), object.at("seconds"), object.at("error")};
    if (object.contains("emergency_lines")) row.emergency_lines = get_line_uses(object.at("emergency_lines"));
    row.exposure = get_exposure(object);
    return row;
  });
}

}  // namespace redline::io
