#include "results/stored_state.hpp"

#include <limits>
#include <unordered_map>

#include "formats/text/suggest.hpp"
#include "formats/text/time_text.hpp"
#include "options/value_text.hpp"
#include "results/json_support.hpp"
#include "results/output_file.hpp"

namespace redline::io {
namespace {

constexpr StoredFormat kStateFormat{"redline-state", 1};
constexpr StoredFormat kCheckpointFormat{"redline-checkpoint", 1};
constexpr StoredFormat kJournalFormat{"redline-journal", 1};

void put_state(Json& document, const SimulationState& state, const Network& network, Duration step) {
  // Ids are unique, so they are appended without Json's search for an equal key.
  Json::object_t outputs;
  for (std::size_t unit = 0; unit < state.output.size(); ++unit) {
    if (const std::optional<double>& output = state.output[unit])
      outputs.emplace_back(network.units[unit].id, *output);
  }
  Json::object_t clocks;
  for (std::size_t line = 0; line < state.clocks.size(); ++line) {
    const LineClock& clock = state.clocks[line];
    if (clock == LineClock()) continue;
    clocks.emplace_back(network.lines[line].id,
                        Json{{"beyond_normal", format_duration(clock.beyond_normal * step)},
                             {"beyond_lte", format_duration(clock.beyond_lte * step)},
                             {"rest", format_duration(clock.rest * step)}});
  }
  document["outputs"] = std::move(outputs);
  document["clocks"] = std::move(clocks);
}

/// Finds the elements of one kind by id.
class StateIds {
 public:
  template <class Element>
  StateIds(const char* kind, const std::vector<Element>& elements) : kind_(kind) {
    for (const Element& element : elements) {
      positions_[element.id] = ids_.size();
      ids_.push_back(element.id);
    }
  }

  [[nodiscard]] std::size_t at(const std::string& id) const {
    const auto found = positions_.find(id);
    if (found == positions_.end())
      throw InputError(fmt::format("the case has no {} {}{}", kind_, in_quotes(id), did_you_mean(id, ids_)));
    return found->second;
  }

 private:
  const char* kind_;
  std::vector<std::string> ids_;
  std::unordered_map<std::string, std::size_t> positions_;
};

/// Rounds to whole periods on the safe side: time spent up, and rest down.
LineClock get_clock(const nlohmann::json& times, Duration step) {
  constexpr std::int64_t kMostPeriods = std::numeric_limits<int>::max() / 2;
  LineClock clock;
  const std::array<int*, 3> counts = {&clock.beyond_normal, &clock.beyond_lte, &clock.rest};
  for (const auto& item : times.items()) {
    int* count = counts[find_word(item.key(), {"beyond_normal", "beyond_lte", "rest"})];
    const Duration time =
        parse_duration(item.value().is_string() ? item.value().get<std::string>() : item.value().dump());
    const Duration rounding = count == &clock.rest ? Duration(0) : step - Duration(1);
    *count = static_cast<int>(std::min<std::int64_t>((time + rounding) / step, kMostPeriods));
  }
  if (clock.beyond_lte > clock.beyond_normal)
    throw InputError("a line cannot be beyond LTE for longer than beyond normal");
  return clock;
}

SimulationState get_state(const nlohmann::json& outputs, const nlohmann::json& clocks, const Network& network,
                          Duration step) {
  SimulationState state;
  state.output.resize(network.units.size());
  state.clocks.resize(network.lines.size());
  const StateIds units("unit", network.units);
  const StateIds lines("line", network.lines);
  for (const auto& item : outputs.items()) {
    const std::size_t unit = units.at(item.key());
    if (item.value().is_null()) continue;
    if (!item.value().is_number())
      throw InputError(fmt::format("the output of unit {} must be a number of MW", in_quotes(item.key())));
    state.output[unit] = item.value().get<double>();
  }
  for (const auto& item : clocks.items()) state.clocks[lines.at(item.key())] = get_clock(item.value(), step);
  return state;
}

/// A part of a state that maps ids to values, and may be left out.
nlohmann::json state_part(const nlohmann::json& document, const char* key) {
  nlohmann::json part = document.value(key, nlohmann::json());
  if (!part.is_object() && !part.empty())
    throw InputError(fmt::format("'{}' must be an object whose keys are ids", key));
  return part;
}

/// Since every part may be left out, a misspelt one would otherwise pass unseen.
std::vector<std::string> note_unknown_keys(const nlohmann::json& document, const std::string& file) {
  const std::vector<std::string> known = {"format", "format_version", "time", "outputs", "clocks"};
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

}  // namespace

std::string format_state(const SavedState& saved, const Network& network, Duration step) {
  Json document = kStateFormat.heading();
  if (saved.time) document["time"] = format_time(*saved.time);
  put_state(document, saved.state, network, step);
  return json_text(document, 2);
}

SavedState parse_state(const TextFile& file, const Network& network, Duration step) {
  return read_json(file.text, file.name, 0, [&](const nlohmann::json& document) {
    kStateFormat.check(document);
    SavedState saved{
        get_state(state_part(document, "outputs"), state_part(document, "clocks"), network, step),
        std::nullopt, note_unknown_keys(document, file.name)};
    if (document.contains("time") && !document.at("time").is_null())
      saved.time = parse_time(document.at("time").get<std::string>());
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
  Json document = kCheckpointFormat.heading();
  document["identity"] = checkpoint.identity;
  document["next_period"] = checkpoint.next_period;
  put_state(document, checkpoint.state, network, step);
  put_totals(document["sums"], checkpoint.tally.sums);
  document["lines"] = line_uses_json(checkpoint.tally.lines);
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
    checkpoint.state = get_state(document.at("outputs"), document.at("clocks"), network, step);
    checkpoint.tally.sums = get_totals(document.at("sums"));
    checkpoint.tally.lines = get_line_uses(document.at("lines"));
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
  return json_text(object, -1);
}

RunRow parse_journal_row(std::string_view text, const std::string& file, int line) {
  return read_json(text, file, line, [](const nlohmann::json& object) {
    const int status =
        find_word(object.at("status").get<std::string>(), {kStatusNames.begin(), kStatusNames.end()});
    return RunRow{object.at("run"),   object.at("labels"),  static_cast<RunStatus>(status),
                  get_totals(object), object.at("seconds"), object.at("error")};
  });
}

}  // namespace redline::io
