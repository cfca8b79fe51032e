// One table of an uncertainty file. Whatever is wrong with it is an InputError with the file and line.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/toml_file.hpp"

namespace redline::io::uncertainty {

class Section {
 public:
  /// The numbers that a key may have, and how to say so.
  struct Range {
    double least, most;
    std::string_view words;
  };
  struct Name {
    std::string text;
    int line;
  };

  /// The top of a file. Both must outlive it.
  Section(const TextFile& file, const toml::table& root) : Section(file.name, "", 0, root) {}

  /// Such as "[outages.units]".
  [[nodiscard]] std::string heading() const { return "[" + path_ + "]"; }
  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }
  void allow_only(const std::vector<std::string>& keys) const;

  /// The table under that key, or each of an array of them.
  [[nodiscard]] std::vector<Section> sections(std::string_view key) const;
  [[nodiscard]] std::optional<Section> single_section(std::string_view key) const;
  /// Without a fallback the key must be there.
  [[nodiscard]] double number(std::string_view key, Range range, std::optional<double> fallback = {}) const;
  /// 0 and false if they are left out.
  [[nodiscard]] int count(std::string_view key) const;
  [[nodiscard]] bool flag(std::string_view key) const;
  /// A text or a whole number, or a list of them. It is empty only if the key is left out.
  [[nodiscard]] std::vector<Name> names(std::string_view key) const;

  [[noreturn]] void fail(int line, std::string_view cause) const;
  /// At the key's line, or at the heading's if it is left out.
  [[noreturn]] void fail(std::string_view key, std::string_view cause) const;

 private:
  Section(std::string_view file, std::string path, int line, const toml::table& table);
  [[nodiscard]] const toml::node* find(std::string_view key) const;

  std::string_view file_;
  std::string path_;
  int line_;
  std::vector<TomlEntry> entries_;
};

}  // namespace redline::io::uncertainty
