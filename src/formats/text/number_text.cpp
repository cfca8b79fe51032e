#include "formats/text/number_text.hpp"

#include <fast_float/fast_float.h>

#include <array>
#include <cmath>
#include <string>

#include "formats/text/text.hpp"

namespace redline::io {
namespace {

std::optional<double> parse_ungrouped(std::string_view text, char decimal_mark) {
  double value = 0;
  const char* end = text.data() + text.size();
  const fast_float::parse_options options(fast_float::chars_format::general, decimal_mark);
  const auto read = fast_float::from_chars_advanced(text.data(), end, value, options);
  if (read.ec != std::errc() || read.ptr != end || std::isnan(value)) return std::nullopt;
  return value;
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool take_group_mark(std::string_view& text, char decimal_mark) {
  static constexpr std::array<std::string_view, 6> kMarks = {
      " ", "'", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xE2\x80\x99"};  // and their typographic kin
  for (const std::string_view mark : kMarks) {
    if (take_prefix(text, mark)) return true;
  }
  return take_prefix(text, decimal_mark == '.' ? "," : ".");
}

/// Moves the leading digits of `text` to `digits` and counts them.
std::size_t move_digits(std::string_view& text, std::string& digits) {
  std::size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  digits += text.substr(0, count);
  text.remove_prefix(count);
  return count;
}

}  // namespace

std::optional<double> parse_number(std::string_view text, char decimal_mark) {
  if (const auto value = parse_ungrouped(text, decimal_mark)) return value;

  const bool negative = take_prefix(text, "-") || take_prefix(text, "\xE2\x88\x92");  // the minus sign
  if (!negative) take_prefix(text, "+");
  if (text.starts_with('-')) return std::nullopt;
  std::string plain;
  const std::size_t leading = move_digits(text, plain);
  while (take_group_mark(text, decimal_mark)) {
    if (leading == 0 || leading > 3 || plain[0] == '0' || move_digits(text, plain) != 3) return std::nullopt;
    if (text.starts_with('e') || text.starts_with('E')) return std::nullopt;
  }
  plain += text;
  const auto value = parse_ungrouped(plain, decimal_mark);
  return value && negative ? std::optional(-*value) : value;
}

}  // namespace redline::io
