#include "formats/psse/record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/text/number_text.hpp"
#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::io::psse {
namespace {

constexpr std::size_t kMaxFields = 500;  // the format's longest record has under 50

bool is_quote(char c) { return c == '\'' || c == '"'; }
bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool ends_field(char c) { return c == ',' || c == '/' || is_blank(c); }

void skip_blanks(std::string_view& text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
}

/// From version 34, such lines name the fields.
bool is_heading(std::string_view line) { return line.starts_with("@!"); }

/// Fortran may write an exponent with D.
std::optional<double> parse_fortran_number(std::string_view text) {
  if (const std::optional<double> value = parse_number(text)) return value;
  std::string plain = lower_case(text);
  std::ranges::replace(plain, 'd', 'e');
  return parse_number(plain);
}

}  // namespace

Record::Record(const TextFile& file, int line, std::string_view text, const char* section, int version)
    : file_(&file), line_(line), section_(section), version_(version) {
  constexpr std::size_t kUsualFields = 32;
  fields_.reserve(kUsualFields);
  while (!text.empty() && text.front() != '/') {
    if (fields_.size() == kMaxFields) fail(fmt::format("the line has more than {} fields", kMaxFields));
    fields_.push_back(take_field(text));
    skip_blanks(text);
    if (text.starts_with(',')) text.remove_prefix(1);
    skip_blanks(text);
  }
  comment_ = text;
}

std::string_view Record::take_field(std::string_view& rest) const {
  std::size_t end = 0;
  if (is_quote(rest.front())) {
    // A quote inside a word, as in 'O'HARE', closes nothing.
    do {
      end = rest.find(rest.front(), end + 1);
      if (end == std::string_view::npos)
        fail(fmt::format("the quote before {} is not closed", in_quotes(rest.substr(1))));
    } while (end + 1 < rest.size() && !ends_field(rest[end + 1]));
    ++end;
  } else {
    while (end < rest.size() && !ends_field(rest[end])) ++end;
  }
  const std::string_view field = rest.substr(0, end);
  rest.remove_prefix(end);
  return field;
}

bool Record::begins_with(std::string_view word) const {
  return !fields_.empty() && std::ranges::equal(fields_.front(), word, {}, to_lower, to_lower);
}

std::string_view Record::text(Field field) const {
  const int position = version_ >= 35 ? field.in_35 : version_ == 34 ? field.in_34 : field.up_to_33;
  if (position == 0 || position > size()) return {};
  const std::string_view text = fields_[position - 1];
  return !text.empty() && is_quote(text.front()) ? trim(text.substr(1, text.size() - 2)) : text;
}

double Record::number(Field field, std::optional<double> fallback) const {
  const std::string_view written = text(field);
  if (written.empty()) {
    if (!fallback) fail(fmt::format("{} is missing, and has no default", field.name));
    return *fallback;
  }
  const std::optional<double> value = parse_fortran_number(written);
  if (!value || std::isinf(*value))
    fail(fmt::format("{} is {}; give a finite number", field.name, in_quotes(written)));
  return *value;
}

double Record::positive(Field field, std::optional<double> fallback) const {
  const double value = number(field, fallback);
  if (value <= 0) fail(fmt::format("{} is {}; it must be above 0", field.name, value));
  return value;
}

int Record::whole(Field field, std::optional<int> fallback) const {
  constexpr double kLargest = 1e9;
  const double value = number(field, fallback);
  if (value != std::floor(value) || std::abs(value) > kLargest)
    fail(fmt::format("{} is {}; give a whole number of at most nine digits", field.name, value));
  return static_cast<int>(value);
}

int Record::code(Field field, int least, int most, int fallback) const {
  const double value = number(field, fallback);
  if (value < least || value > most || value != std::floor(value)) {
    fail(fmt::format("{} is {}, but in version {} it is a code from {} to {}", field.name, value, version_,
                     least, most));
  }
  return static_cast<int>(value);
}

std::string Record::complaint(std::string_view cause) const {
  return complaint_at(file_->name, line_, fmt::format("{} data: {}", section_, cause));
}

void Record::fail(std::string_view cause) const { throw InputError(complaint(cause)); }

std::string_view RecordReader::take_line() {
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
  ++line_;
  return trim(line);
}

std::optional<Record> RecordReader::next() {
  while (!rest_.empty()) {
    const std::string_view line = take_line();
    if (!line.empty() && !line.starts_with('/') && !is_heading(line))
      return Record(file_, line_, line, section_, version_);
  }
  return std::nullopt;
}

Record RecordReader::continuation() {
  while (!rest_.empty()) {
    if (const std::string_view line = take_line(); !is_heading(line))
      return {file_, line_, line, section_, version_};
  }
  fail_cut_short();
}

void RecordReader::skip_title() {
  if (rest_.empty()) fail_cut_short();
  take_line();
}

void RecordReader::fail_cut_short() const {
  fail_at(file_.name, line_,
          fmt::format("the file ends within its {} data, so it may be cut short; a whole one ends with Q",
                      section_));
}

}  // namespace redline::io::psse
