// Cuts an MPS file into section headers and records of fields.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace redline::io {

/// In free form, blanks separate the fields. In fixed form, each has its own columns and may hold blanks.
enum class MpsForm { free, fixed };

/// A line's fields, without those that are empty.
struct MpsLine {
  static constexpr int kMostFields = 7;
  std::string_view text;
  std::array<std::string_view, kMostFields> fields;
  int count = 0;            ///< may exceed kMostFields
  bool indented = false;    ///< a record; a header starts in the first column
  bool misaligned = false;  ///< in fixed form, something stands between the fields

  std::string_view operator[](int index) const { return fields[index]; }
};

class MpsLines {
 public:
  MpsLines(std::string_view text, MpsForm form) : rest_(text), form_(form) {}

  /// The next line that is neither blank nor a comment.
  std::optional<MpsLine> next();
  [[nodiscard]] int number() const { return number_; }
  /// What follows the colon in a comment such as PuLP's `*SENSE:Maximize`, if one has been passed.
  [[nodiscard]] std::string_view commented_sense() const { return commented_sense_; }

 private:
  std::string_view rest_, commented_sense_;
  MpsForm form_;
  int number_ = 0;
};

/// Also takes a leading plus and Fortran's exponent, as in +1.5D3. NaN is not a number.
std::optional<double> parse_mps_number(std::string_view text);

}  // namespace redline::io
