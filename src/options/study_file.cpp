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

/// { from = A, to = B, step = S }, of numbers or of times. Samples need no step.
AxisRange read_range(const OptionSpec& option, const toml::table& range) {
  const toml::value<std::int64_t> one(1);
  const toml::node* from = range.get("from");
  const toml::node* to = range.get("to");
  const bool steps_by_one = option.name == "sample" && range.size() == 2;
  const toml::node* step = steps_by_one ? &one : range.get("step");
  if (from == nullptr || to == nullptr || step == nullptr || range.size() > 3)
    throw InputError("a range is written { from = A, to = B, step = S }");
  if (from->is_number()) {
    const double first = from->value_or(kNotANumber);
    const double stride = step->value_or(kNotANumber);
    return {first, stride, range_length(first, to->value_or(kNotANumber), stride)};
  }
  const auto seconds = [](Duration duration) { return static_cast<double>(duration.count()); };
  const Time first = parse_time(scalar_text(*from));
  const double stride = seconds(parse_duration(scalar_text(*step)));
  const double span = seconds(parse_time(scalar_text(*to)) - first);
  return {seconds(first.time_since_epoch()), stride, range_length(0, span, stride), true};
}

SweepAxis read_axis(const TomlEntry& entry, const std::filesystem::path& folder) {
  const OptionSpec& option = find_option(entry.key);
  if (const toml::table* range = entry.value->as_table())
    return make_range_axis(entry.key, read_range(option, *range), folder);
  std::vector<OptionText> choices;
  if (const toml::array* list = entry.value->as_array()) {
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
