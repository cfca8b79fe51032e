#include "formats/text/csv_reader.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/text/number_text.hpp"
#include "formats/text/suggest.hpp"
#include "formats/text/text.hpp"

namespace redline::io {
namespace {

constexpr std::string_view kCellSeparators = ",;\t|";

bool has_all_columns(const std::vector<std::string_view>& cells, const std::vector<std::string>& names) {
  return std::all_of(names.begin(), names.end(), [&](const std::string& name) {
    if (name.empty()) return cells[0].empty();
    const std::string key = column_key(name);
    return std::any_of(cells.begin(), cells.end(), [&](auto cell) { return column_key(cell) == key; });
  });
}

[[noreturn]] void fail_no_header(const std::string& file,
                                 const std::vector<std::vector<std::string>>& signatures,
                                 const std::vector<std::string>& first_cells) {
  std::string choices;
  for (const auto& names : signatures)
    choices += fmt::format("{}'{}'", choices.empty() ? "" : " or ", joined(names, ","));
  const std::string near = nearest_name(signatures.front().front(), first_cells);
  fail_at(file, 1,
          fmt::format("no header row has the column {}, set off by commas, semicolons or tabs; {}", choices,
                      near.empty() ? "add one" : "perhaps rename " + in_quotes(near)));
}

}  // namespace

std::string column_key(std::string_view name) {
  std::string key;
  for (std::size_t k = 0; k < name.size(); ++k) {
    if (name.substr(k).starts_with("\xC2\xA0")) {
      ++k;
    } else if (name[k] != ' ' && name[k] != '_' && name[k] != '\n') {
      key.push_back(to_lower(name[k]));
    }
  }
  return key;
}

CsvReader::CsvReader(TextFile file, const Signatures& signatures, const Signatures& fallbacks)
    : file_(std::move(file)) {
  if (!file_.text.ends_with('\n')) file_.text.push_back('\n');  // every scan stops at a line end
  if (signatures.empty()) {
    find_separator();
  } else {
    std::vector<std::string> first_cells;
    if (!find_header(signatures, first_cells) && !find_header(fallbacks, first_cells))
      fail_no_header(file_.name, signatures, first_cells);
  }
  for (const std::string& name : header_) keys_.push_back(column_key(name));
  find_decimal_mark();
}

/// Tries each of the first lines with each separator. The one that gives most columns wins.
/// `first_cells` gathers what a message may suggest.
bool CsvReader::find_header(const Signatures& signatures, std::vector<std::string>& first_cells) {
  if (trim(file_.text).empty()) fail_at(file_.name, 0, "the file is empty");
  for (Position start; start.offset < file_.text.size() && start.line <= kMaxTitleRows + 1;
       start = {file_.text.find('\n', start.offset) + 1, start.line + 1}) {
    Position body;
    char best = ',';
    for (const char separator : kCellSeparators) {
      separator_ = separator;
      next_ = start;
      if (!split_row() || is_blank_row()) continue;
      if (first_cells.size() < kMaxTitleRows) first_cells.emplace_back(cells_[0]);
      while (cells_.back().empty()) cells_.pop_back();
      const auto matches = [&](const auto& names) { return has_all_columns(cells_, names); };
      if (cells_.size() <= header_.size() || std::none_of(signatures.begin(), signatures.end(), matches))
        continue;
      header_.assign(cells_.begin(), cells_.end());
      body = next_;
      best = separator;
    }
    if (header_.empty()) continue;
    separator_ = best;
    next_ = body;
    line_ = header_line_ = start.line;
    return true;
  }
  return false;
}

/// With no header to go by, the commonest one.
void CsvReader::find_separator() {
  std::ptrdiff_t most = 0;
  for (const char separator : kCellSeparators) {
    const auto count = std::count(file_.text.begin(), file_.text.end(), separator);
    if (count > most) separator_ = separator;
    most = std::max(most, count);
  }
}

/// The first number that can be read in only one way settles the mark for the whole file.
void CsvReader::find_decimal_mark() {
  const bool cells_may_hold_commas =
      separator_ != ',' || file_.text.find('"', next_.offset) != std::string::npos;
  if (!cells_may_hold_commas) decimal_mark_ = '.';
  const Position body = next_;
  while (decimal_mark_ == '\0' && next_.offset < file_.text.size() && split_row()) {
    if (is_blank_row()) continue;
    for (const std::string_view cell : cells_) {
      if (cell.find_first_of(".,") == std::string_view::npos) continue;
      const bool with_point = parse_number(cell, '.').has_value();
      if (with_point == parse_number(cell, ',').has_value()) continue;
      decimal_mark_ = with_point ? '.' : ',';
      break;
    }
  }
  next_ = body;
  line_ = header_line_;
}

/// False if a quote is left open or followed by more text.
bool CsvReader::split_row() {
  const char* text = file_.text.data();
  cells_.clear();
  unescaped_.clear();
  line_ = next_.line;
  std::size_t at = next_.offset;
  const bool comment =
      text[at] == '#' && (text[at + 1] == ' ' || text[at + 1] == '#' || text[at + 1] == '\n');
  if (comment) at = file_.text.find('\n', at);
  for (;; ++at) {
    while (text[at] == ' ') ++at;
    if (text[at] == '"') {
      if (!split_quoted_cell(at)) return false;
    } else {
      const std::size_t start = at;
      while (text[at] != separator_ && text[at] != '\n') ++at;
      cells_.push_back(trim({text + start, at - start}));
    }
    if (text[at] == '\n') break;
    if (cells_.size() >= kMaxColumns) fail(fmt::format("more than the limit of {} columns", kMaxColumns));
  }
  next_ = {at + 1, next_.line + 1};
  return true;
}

/// Moves `at` from the opening quote to the separator or line end after the cell.
bool CsvReader::split_quoted_cell(std::size_t& at) {
  const std::string_view text = file_.text;
  std::size_t close = text.find('"', at + 1);
  bool escapes = false;
  for (; close != std::string_view::npos && text[close + 1] == '"'; escapes = true)
    close = text.find('"', close + 2);
  if (close == std::string_view::npos) return false;

  std::string_view cell = text.substr(at + 1, close - at - 1);
  next_.line += static_cast<int>(std::count(cell.begin(), cell.end(), '\n'));
  if (escapes) {
    auto& plain = unescaped_.emplace_back();
    for (std::size_t k = 0; k < cell.size(); k += cell[k] == '"' ? 2 : 1) plain.push_back(cell[k]);
    cell = {plain.data(), plain.size()};
  }
  cells_.push_back(trim(cell));
  at = text.find_first_not_of(' ', close + 1);
  return text[at] == separator_ || text[at] == '\n';
}

bool CsvReader::is_blank_row() const {
  return std::all_of(cells_.begin(), cells_.end(), [](std::string_view cell) { return cell.empty(); });
}

bool CsvReader::next_row() {
  do {
    if (next_.offset >= file_.text.size()) return false;
    if (!split_row())
      fail("a quoted cell does not end at its closing quote; close it, and double any quote inside");
  } while (is_blank_row());
  if (header_.empty()) return true;

  while (cells_.size() > header_.size() && cells_.back().empty()) cells_.pop_back();
  if (cells_.size() > header_.size()) {
    fail(fmt::format(
        "the row has {} cells but the header names {}; {}", cells_.size(), header_.size(),
        separator_ == ',' ? "with decimal commas, separate the cells by semicolons" : "name every column"));
  }
  if (cells_.size() < header_.size() && !short_rows_allowed_) {
    fail(fmt::format("the row ends after {} of {} cells, before column {}; complete or remove it",
                     cells_.size(), header_.size(), in_quotes(header_[cells_.size()])));
  }
  cells_.resize(header_.size());
  return true;
}

std::vector<CsvReader::Census> CsvReader::take_census() {
  const Position start = next_;
  const int line = line_;
  std::vector<Census> census;
  while (next_.offset < file_.text.size() && split_row()) {
    if (is_blank_row()) continue;
    census.resize(header_.size());
    for (int k = 0; k < std::min(std::ssize(cells_), std::ssize(header_)); ++k) {
      if (is_missing(k)) continue;
      ++(parse_number(cells_[k], '.') || parse_number(cells_[k], ',') ? census[k].numbers : census[k].words);
    }
  }
  next_ = start;
  line_ = line;
  return census;
}

// The compiler would not inline the number parser by itself.
[[gnu::flatten]] bool CsvReader::next_plain_row(std::span<double> numbers) {
  if (decimal_mark_ == '\0' || decimal_mark_ == separator_) return false;
  const fast_float::parse_options options(fast_float::chars_format::general, decimal_mark_);
  const char* at = file_.text.data() + next_.offset;
  const char* end = file_.text.data() + file_.text.size();
  for (double& number : numbers) {
    const auto read = fast_float::from_chars_advanced(at, end, number, options);
    const char expected = &number == &numbers.back() ? '\n' : separator_;
    if (read.ec != std::errc() || *read.ptr != expected || !std::isfinite(number)) return false;
    at = read.ptr + 1;
  }
  line_ = next_.line;
  next_ = {static_cast<std::size_t>(at - file_.text.data()), line_ + 1};
  return true;
}

std::size_t CsvReader::most_rows_left() const {
  const std::string_view rest = std::string_view(file_.text).substr(next_.offset);
  const std::size_t lines = std::count(rest.begin(), rest.end(), '\n');
  return short_rows_allowed_ || header_.empty() ? lines : std::min(lines, rest.size() / header_.size());
}

std::optional<int> CsvReader::find_column(std::string_view name) const {
  const std::string key = column_key(name);
  std::optional<int> found;
  for (int k = 0; k < std::ssize(header_); ++k) {
    if (keys_[k] != key) continue;
    if (found)
      fail_at(file_.name, header_line_, fmt::format("two columns are named {}; keep one", in_quotes(name)));
    found = k;
  }
  return found;
}

int CsvReader::column(std::string_view name) const {
  if (const auto found = find_column(name)) return *found;
  const std::string near = nearest_name(name, header_);
  fail_at(file_.name, header_line_,
          fmt::format("no column is named {}; add it{}", in_quotes(name),
                      near.empty() ? "" : " (the nearest name is " + in_quotes(near) + ")"));
}

bool CsvReader::is_missing(int column) const {
  const std::string word = lower_case(cells_[column]);
  return word.empty() || word == "na" || word == "n/a" || word == "#n/a" || word == "nan" || word == "null";
}

double CsvReader::number_or_infinity(int column) const {
  const std::string_view cell = cells_[column];
  const char mark = decimal_mark_ == ',' ? ',' : '.';
  const auto value = parse_number(cell, mark);
  if (value && decimal_mark_ != '\0') return *value;

  const auto other = parse_number(cell, mark == ',' ? '.' : ',');
  if (value) {
    if (!other || *other == *value) return *value;
    // Each separator has a decimal mark that goes with it. A thousands mark is never presumed.
    const bool has_comma = cell.find(',') != std::string_view::npos;
    if (separator_ == ',' && !has_comma) return *value;
    if (separator_ == ';' && has_comma) return *other;
    fail(column, fmt::format("{} may be {} or {}, and no other number in the file settles it; write numbers "
                             "without thousands marks, and one of them with four decimals",
                             in_quotes(cell), *value, *other));
  }
  if (cell.empty()) fail(column, "the cell is empty; fill it in");
  if (is_missing(column)) fail(column, fmt::format("the value is missing ({}); fill it in", in_quotes(cell)));
  if (other) {
    fail(column,
         fmt::format("{} does not fit the decimal {} of the file's other numbers; use one mark throughout",
                     in_quotes(cell), mark == ',' ? "comma" : "point"));
  }
  fail(column, in_quotes(cell) + " is not a number; write digits only, with no unit");
}

double CsvReader::number(int column) const {
  const double value = number_or_infinity(column);
  if (!std::isfinite(value)) fail(column, in_quotes(cells_[column]) + " is not finite; give a number");
  return value;
}

void CsvReader::refuse_totals(int column) const {
  const std::string key = column_key(text(column));
  if (key == "total" || key == "totals" || key == "sum" || key == "grandtotal")
    fail(column, "this is a row of totals; remove it");
}

void CsvReader::fail(std::string_view cause) const { fail_at(file_.name, line_, cause); }

void CsvReader::fail(int column, std::string_view cause) const {
  const bool named = column < std::ssize(header_) && !header_[column].empty();
  fail(fmt::format("column {}: {}", named ? in_quotes(header_[column]) : std::to_string(column + 1), cause));
}

}  // namespace redline::io
