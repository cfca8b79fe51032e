#include "options/study_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <sstream>

#include "formats/text/file_bytes.hpp"
#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"
#include "formats/text/toml_file.hpp"
#include "options/value_text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

constexpr double kMostRangeValues = 1e6;
constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

/// A single value, as it would be typed after a flag.
std::string scalar_text(const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* number = node.as_floating_point()) return fmt::format("{}", number->get());
  if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
  if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
  std::ostringstream text;
  if (const auto* date = node.as_date())
    text << date->get();
  else if (const auto* time = node.as_date_time())
    text << time->get();
  else if (const auto* clock = node.as_time())
    text << clock->get();
  else
    throw InputError("a single value is needed here, not a list or a table");
  return text.str();
}

OptionText option_text(const OptionSpec& option, const toml::node& node) {
  const toml::array* array = node.as_array();
  if (array == nullptr) return {scalar_text(node)};
  OptionText items;
  for (const toml::node& item : *array) items.push_back(scalar_text(item));
  if (option.kind == ValueKind::list && !items.empty()) return {joined(items, ",")};
  return items;
}

/// How many of from, from + step, ... do not pass `to`.
int range_length(double from, double to, double step) {
  constexpr double kRounding = 1e-9;
  const double length = std::floor((to - from) / step + kRounding) + 1;
  if (!(step > 0 && length >= 1)) throw InputError("a range needs from <= to and a step above 0");
  if (length > kMostRangeValues) throw InputError("a range may have at most a million values");
  return static_cast<int>(length);
}

/// { from = A, to = B, step = S }, of numbers or of times.
std::vector<OptionText> range_choices(const toml::table& range) {
  const toml::node* from = range.get("from");
  const toml::node* to = range.get("to");
  const toml::node* step = range.get("step");
  if (from == nullptr || to == nullptr || step == nullptr || range.size() != 3)
    throw InputError("a range is written { from = A, to = B, step = S }");
  std::vector<OptionText> choices;
  if (from->is_number()) {
    const double first = from->value_or(kNotANumber);
    const double stride = step->value_or(kNotANumber);
    const int length = range_length(first, to->value_or(kNotANumber), stride);
    // Twelve digits turn 0.30000000000000004 back into the 0.3 that was meant.
    for (int k = 0; k < length; ++k) choices.push_back({fmt::format("{:.12g}", first + k * stride)});
  } else {
    const Time first = parse_time(scalar_text(*from));
    const Duration stride = parse_duration(scalar_text(*step));
    const Duration span = parse_time(scalar_text(*to)) - first;
    const int length =
        range_length(0, static_cast<double>(span.count()), static_cast<double>(stride.count()));
    for (int k = 0; k < length; ++k) choices.push_back({format_time(first + k * stride)});
  }
  return choices;
}

SweepAxis read_axis(const TomlEntry& entry, const std::filesystem::path& folder) {
  const OptionSpec& option = find_option(entry.key);
  std::vector<OptionText> choices;
  if (const toml::table* range = entry.value->as_table()) {
    choices = range_choices(*range);
  } else if (const toml::array* list = entry.value->as_array()) {
    for (const toml::node& choice : *list) choices.push_back(option_text(option, choice));
  } else {
    choices = {option_text(option, *entry.value)};
  }
  return make_axis(entry.key, std::move(choices), folder);
}

/// Calls `read` on each entry, and adds the place to its complaints.
void read_entries(const std::string& file, const std::vector<TomlEntry>& entries,
                  const std::function<void(const TomlEntry&)>& read) {
  std::set<std::string_view> seen;
  for (const TomlEntry& entry : entries) {
    try {
      if (!seen.insert(find_option(entry.key).name).second)
        throw InputError(in_quotes(entry.key) + " is given twice");
      read(entry);
    } catch (const InputError& error) {
      fail_at(file, entry.line(), error.what());
    }
  }
}

}  // namespace

SweepAxis make_axis(std::string_view name, std::vector<OptionText> choices,
                    const std::filesystem::path& folder) {
  const OptionSpec& option = find_option(name);
  if (!option.shapes_result || !option.serves(StudyTask::sweep))
    throw InputError(in_quotes(name) + " cannot be swept");
  if (choices.empty()) throw InputError(in_quotes(name) + " lists no value");
  for (OptionText& choice : choices) {
    if (choice == OptionText{"none"} && option.print(StudySettings()).empty()) choice.clear();
    StudySettings trial;
    set_option(trial, name, choice, folder);
  }
  return {plain_word(name), std::move(choices), folder};
}

void StudyFile::replace(std::string_view name, const OptionText& text) {
  set_option(settings, name, text);
  const OptionSpec& option = find_option(name);
  const auto same = [&option](const std::string& key) { return &find_option(key) == &option; };
  std::erase_if(keys, same);
  std::erase_if(settings.for_any_model, same);
  if (option.name == "model" || option.name == "models") settings.for_any_model = keys;
  std::erase_if(axes, [&](const SweepAxis& axis) { return &find_option(axis.name) == &find_option(name); });
}

void StudyFile::replace(SweepAxis axis) {
  for (SweepAxis& earlier : axes) {
    if (&find_option(earlier.name) != &find_option(axis.name)) continue;
    earlier = std::move(axis);
    return;
  }
  axes.push_back(std::move(axis));
}

void StudyFile::share() {
  keys.clear();
  for (const OptionSpec& option : option_table()) keys.emplace_back(option.name);
}

StudyFile read_study_file(const std::filesystem::path& path) {
  const TextFile file = read_text_file(path);
  const toml::table root = parse_toml(file);
  const std::filesystem::path folder = path.parent_path();

  std::vector<TomlEntry> options;
  const toml::table* sweep = nullptr;
  for (const TomlEntry& entry : entries_in_file_order(root)) {
    if (entry.key == "sweep" && entry.value->is_table()) {
      sweep = entry.value->as_table();
    } else if (entry.value->is_table()) {
      fail_at(file.name, entry.line(),
              in_quotes(entry.key) +
                  " is a table; options go at the top of the file, and values to try under [sweep]");
    } else {
      options.push_back(entry);
    }
  }

  StudyFile study;
  read_entries(file.name, options, [&](const TomlEntry& entry) {
    set_option(study.settings, entry.key, option_text(find_option(entry.key), *entry.value), folder);
    study.keys.push_back(entry.key);
  });
  if (sweep != nullptr) {
    read_entries(file.name, entries_in_file_order(*sweep),
                 [&](const TomlEntry& entry) { study.axes.push_back(read_axis(entry, folder)); });
  }
  return study;
}

}  // namespace redline::io
