#include "formats/uncertainty/section.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "formats/text/suggest.hpp"
#include "formats/text/text.hpp"

namespace redline::io::uncertainty {
namespace {

int line_of(const toml::node& node) { return static_cast<int>(node.source().begin.line); }

/// The items of an array, or else the node itself.
std::vector<const toml::node*> items_of(const toml::node* node) {
  if (node == nullptr) return {};
  if (!node->is_array()) return {node};
  std::vector<const toml::node*> items;
  for (const toml::node& item : *node->as_array()) items.push_back(&item);
  return items;
}

}  // namespace

Section::Section(std::string_view file, std::string path, int line, const toml::table& table)
    : file_(file), path_(std::move(path)), line_(line), entries_(entries_in_file_order(table)) {}

const toml::node* Section::find(std::string_view key) const {
  const auto found = std::ranges::find(entries_, key, &TomlEntry::key);
  return found == entries_.end() ? nullptr : found->value;
}

void Section::fail(int line, std::string_view cause) const { fail_at(file_, line, cause); }

void Section::fail(std::string_view key, std::string_view cause) const {
  const auto found = std::ranges::find(entries_, key, &TomlEntry::key);
  fail(found == entries_.end() ? line_ : found->line(), cause);
}

void Section::allow_only(const std::vector<std::string>& keys) const {
  for (const TomlEntry& entry : entries_) {
    if (std::ranges::count(keys, entry.key) > 0) continue;
    const std::string advice = did_you_mean(entry.key, keys);
    fail(entry.line(),
         fmt::format("{} has no key {}{}", path_.empty() ? "an uncertainty file" : heading(),
                     in_quotes(entry.key), advice.empty() ? "; it takes " + joined(keys, ", ") : advice));
  }
}

std::vector<Section> Section::sections(std::string_view key) const {
  const std::string path = fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", key);
  std::vector<Section> found;
  for (const toml::node* item : items_of(find(key))) {
    if (!item->is_table()) fail(key, fmt::format("{} must be a section, headed [{}]", key, path));
    found.push_back({file_, path, line_of(*item), *item->as_table()});
  }
  return found;
}

std::optional<Section> Section::single_section(std::string_view key) const {
  std::vector<Section> found = sections(key);
  if (found.size() > 1) fail(found[1].line(), fmt::format("there can be only one {}", found[1].heading()));
  return found.empty() ? std::nullopt : std::optional(std::move(found[0]));
}

double Section::number(std::string_view key, Range range, std::optional<double> fallback) const {
  const toml::node* node = find(key);
  if (node == nullptr && fallback) return *fallback;
  if (node == nullptr) fail(key, fmt::format("{} needs {}", heading(), key));
  if (!node->is_number()) fail(key, fmt::format("{} must be a number, without quotes or a unit", key));
  const double value =
      node->is_integer() ? static_cast<double>(node->as_integer()->get()) : node->as_floating_point()->get();
  if (!(value >= range.least && value <= range.most))
    fail(key, fmt::format("{} must be {}, not {}", key, range.words, value));
  return value;
}

int Section::count(std::string_view key) const {
  constexpr int kLargest = std::numeric_limits<int>::max();
  const toml::node* node = find(key);
  if (node == nullptr) return 0;
  const std::int64_t value = node->is_integer() ? node->as_integer()->get() : -1;
  if (value < 0 || value > kLargest)
    fail(key, fmt::format("{} must be a whole number from 0 to {}, without quotes", key, kLargest));
  return static_cast<int>(value);
}

bool Section::flag(std::string_view key) const {
  const toml::node* node = find(key);
  if (node != nullptr && !node->is_boolean())
    fail(key, fmt::format("{} must be true or false, without quotes", key));
  return node != nullptr && node->as_boolean()->get();
}

std::vector<Section::Name> Section::names(std::string_view key) const {
  std::vector<Name> found;
  for (const toml::node* item : items_of(find(key))) {
    if (!item->is_string() && !item->is_integer())
      fail(line_of(*item), fmt::format("{} must be a name in quotes, or a list of them", key));
    found.push_back({item->is_string() ? item->as_string()->get() : std::to_string(item->as_integer()->get()),
                     line_of(*item)});
  }
  if (found.empty() && has(key)) fail(key, fmt::format("{} lists nothing; fill it in or leave it out", key));
  return found;
}

}  // namespace redline::io::uncertainty
