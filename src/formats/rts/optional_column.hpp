#pragma once

#include <optional>
#include <string>
#include <utility>

#include "formats/text/csv_reader.hpp"
#include "redline/error.hpp"

namespace redline::io::rts {

/// A column that a table may lack, and a row leave empty, until its value is asked for.
class OptionalColumn {
 public:
  OptionalColumn(const CsvReader& csv, std::string name)
      : csv_(csv), name_(std::move(name)), index_(csv.find_column(name_)) {}

  [[nodiscard]] bool exists() const { return index_.has_value(); }
  /// Whether the current row has a value.
  [[nodiscard]] bool given() const { return index_ && !csv_.is_missing(*index_); }
  /// Throws InputError if the table lacks the column.
  [[nodiscard]] int index() const { return index_ ? *index_ : csv_.column(name_); }
  void require() const { static_cast<void>(index()); }
  [[nodiscard]] double number() const { return csv_.number(index()); }
  [[nodiscard]] double number_or(double fallback) const { return given() ? number() : fallback; }
  /// 0 if it is not given.
  [[nodiscard]] double amount() const {
    const double value = number_or(0);
    if (value < 0) csv_.fail(index(), "the value is negative; write 0 or more");
    return value;
  }
  /// Empty if it is not given.
  [[nodiscard]] std::string text() const { return given() ? std::string(csv_.text(index())) : ""; }
  /// For a value that is not worth refusing a folder for: none if the cell holds anything but a number.
  [[nodiscard]] std::optional<double> if_number() const {
    try {
      return given() ? std::optional(number()) : std::nullopt;
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  /// A rating or a ramp rate; 0, for none, if it is not given.
  [[nodiscard]] double limit() const {
    const double value = given() ? csv_.number_or_infinity(index()) : 0;
    if (value < 0) csv_.fail(index(), "the value is negative; write 0 for none");
    return value;
  }

 private:
  const CsvReader& csv_;
  std::string name_;
  std::optional<int> index_;
};

}  // namespace redline::io::rts
