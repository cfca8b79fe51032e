#include "formats/text/toml_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/text.hpp"

namespace redline::io {

toml::table parse_toml(const TextFile& file) {
  try {
    return toml::parse(std::string_view(file.text));
  } catch (const toml::parse_error& error) {
    fail_at(file.name, static_cast<int>(error.source().begin.line),
            fmt::format("not valid TOML: {}", error.description()));
  }
}

std::vector<TomlEntry> entries_in_file_order(const toml::table& table) {
  std::vector<TomlEntry> entries;
  for (const auto& [key, value] : table)
    entries.push_back({std::string(key.str()), &value, key.source().begin});
  std::sort(entries.begin(), entries.end(),
            [](const TomlEntry& a, const TomlEntry& b) { return a.position < b.position; });
  return entries;
}

}  // namespace redline::io
