// What the readers of TOML files share. It brings in toml++, so only their sources include it.
#pragma once

#include <toml++/toml.h>

#include <string>
#include <vector>

#include "formats/text/file_bytes.hpp"

namespace redline::io {

struct TomlEntry {
  std::string key;
  const toml::node* value;
  toml::source_position position;

  [[nodiscard]] int line() const { return static_cast<int>(position.line); }
};

/// Throws InputError with the file and line.
toml::table parse_toml(const TextFile& file);

std::vector<TomlEntry> entries_in_file_order(const toml::table& table);

}  // namespace redline::io
