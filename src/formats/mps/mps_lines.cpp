#include "formats/mps/mps_lines.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>

#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

constexpr std::string_view kMpsBlanks = " \t\r";

struct FixedField {
  std::size_t begin, end;
};
// Columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61, as counted from one. Numbers often spill over to the
// right.
constexpr FixedField kFixedFields[] = {{1, 3}, {4, 12}, {14, 22}, {24, 38}, {39, 47}, {49, 72}};

void add_mps_field(MpsLine& line, std::string_view field) {
  if (line.count < MpsLine::kMostFields) line.fields[line.count] = field;
  ++line.count;
}

void split_at_blanks(MpsLine& line) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\r'; };
  const char* const end = line.text.data() + line.text.size();
  for (const char* begin = line.text.data(); (begin = std::find_if_not(begin, end, is_blank)) != end;) {
    const std::string_view field(begin, std::find_if(begin, end, is_blank));
    if (field == "$" && line.count > 1) return;  // the rest is a comment
    add_mps_field(line, field);
    begin += field.size();
  }
}

void split_at_columns(MpsLine& line) {
  std::size_t previous_end = 0;
  for (const auto [begin, end] : kFixedFields) {
    if (line.text.find_first_not_of(kMpsBlanks, previous_end) < begin) line.misaligned = true;
    if (begin >= line.text.size()) return;
    const std::string_view field = trim(line.text.substr(begin, end - begin));
    if ((field == "$" || field.starts_with("$ ")) && line.count > 1) return;
    if (!field.empty()) add_mps_field(line, field);
    previous_end = end;
  }
}

}  // namespace

std::optional<MpsLine> MpsLines::next() {
  while (!rest_.empty()) {
    MpsLine line{.text = rest_.substr(0, rest_.find('\n'))};
    rest_.remove_prefix(std::min(line.text.size() + 1, rest_.size()));
    if (number_ == std::numeric_limits<int>::max()) throw TooLargeError("the file has more than 2^31 lines");
    ++number_;
    if (line.text.starts_with('*')) {
      constexpr std::string_view kLabel = "sense:";
      const std::string_view comment = trim(line.text.substr(1));
      if (lower_case(comment.substr(0, kLabel.size())) == kLabel)
        commented_sense_ = trim(comment.substr(kLabel.size()));
    }
    const std::size_t first = line.text.find_first_not_of(kMpsBlanks);
    if (first == std::string_view::npos || line.text[0] == '*') continue;
    line.indented = first > 0;
    form_ == MpsForm::fixed&& line.indented ? split_at_columns(line) : split_at_blanks(line);
    if (line.count > 0 || line.misaligned) return line;
  }
  return std::nullopt;
}

std::optional<double> parse_mps_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || std::isnan(value)) return std::nullopt;
  if (end == text.data() + text.size()) return value;
  if (to_lower(*end) != 'd') return std::nullopt;
  std::string usual(text);
  usual[end - text.data()] = 'e';
  return parse_mps_number(usual);
}

}  // namespace redline::io
