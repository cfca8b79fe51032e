// The lines of a RAW file. Fields are parted by a comma or by blanks, and may be quoted. One that is left
// empty, or left off the end, has its default. A slash begins a comment.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/file_bytes.hpp"

namespace redline::io::psse {

/// A field under PSS/E's name, and where it stands in each version: from 1, or 0 where there is none.
struct Field {
  const char* name;
  int up_to_33;
  int in_34 = up_to_33;
  int in_35 = in_34;
};

/// One line, whose text it points into. Its errors name the file, the line and the section.
class Record {
 public:
  Record(const TextFile& file, int line, std::string_view text, const char* section, int version);

  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] int version() const { return version_; }
  [[nodiscard]] int size() const { return static_cast<int>(fields_.size()); }
  [[nodiscard]] std::string_view comment() const { return comment_; }
  /// Whether its first field is this, without quotes: a DC line may be called '0' or 'Q'.
  [[nodiscard]] bool begins_with(std::string_view word) const;

  [[nodiscard]] bool given(Field field) const { return !text(field).empty(); }
  /// Without quotes and padding.
  [[nodiscard]] std::string_view text(Field field) const;
  /// Finite. Without a `fallback` the field is needed.
  [[nodiscard]] double number(Field field, std::optional<double> fallback = {}) const;
  [[nodiscard]] double positive(Field field, std::optional<double> fallback = {}) const;
  [[nodiscard]] int whole(Field field, std::optional<int> fallback = {}) const;
  [[nodiscard]] int code(Field field, int least, int most, int fallback) const;
  /// 1 or 0, and by default 1.
  [[nodiscard]] bool status(Field field) const { return code(field, 0, 1, 1) == 1; }

  [[nodiscard]] std::string complaint(std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::string_view take_field(std::string_view& rest) const;

  const TextFile* file_;
  int line_;
  const char* section_;
  int version_;
  std::vector<std::string_view> fields_;  ///< with their quotes
  std::string_view comment_;
};

/// Hands out a file's records in turn.
class RecordReader {
 public:
  explicit RecordReader(const TextFile& file) : file_(file), rest_(file.text) {}

  void set_version(int version) { version_ = version; }
  void set_section(const char* name) { section_ = name; }

  /// Passes over empty lines and comments. Nothing at the end of the file.
  std::optional<Record> next();
  /// The next line of an element that has several. Here an empty line is one of defaults.
  Record continuation();
  void skip_title();
  [[noreturn]] void fail_cut_short() const;

 private:
  std::string_view take_line();

  const TextFile& file_;
  std::string_view rest_;
  int line_ = 0;
  int version_ = 0;
  const char* section_ = "case identification";
};

}  // namespace redline::io::psse
