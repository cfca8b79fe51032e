#include "formats/text/cell_text.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace redline::io {
namespace {

constexpr std::uint64_t kMillion = 1'000'000;
/// Below this a double still resolves millionths, so rounding them to an integer loses nothing.
constexpr double kLargestFixedPoint = 1e9;

struct DigitGroup {
  std::array<char, 3> digits;  ///< with leading zeros
  std::uint8_t leading_zeros;  ///< at most 2
  std::uint8_t significant;    ///< digits before the trailing zeros
  std::array<char, 3> padding;
};

constexpr std::array<DigitGroup, 1000> kDigitGroups = [] {
  std::array<DigitGroup, 1000> groups{};
  for (int n = 0; n < 1000; ++n) {
    groups[n].digits = {static_cast<char>('0' + n / 100), static_cast<char>('0' + n / 10 % 10),
                        static_cast<char>('0' + n % 10)};
    groups[n].leading_zeros = n < 10 ? 2 : n < 100 ? 1 : 0;
    groups[n].significant = n == 0 ? 0 : n % 100 == 0 ? 1 : n % 10 == 0 ? 2 : 3;
  }
  return groups;
}();

/// Copies four bytes, which is one instruction; the caller moves on by as many as are digits.
void copy_group(char* out, std::uint32_t group, int skip = 0) {
  std::memcpy(out, reinterpret_cast<const char*>(&kDigitGroups[group]) + skip, 4);
}

char* write_whole_part(char* out, std::uint32_t whole) {
  if (whole >= 1000) {
    out = write_whole_part(out, whole / 1000);
    copy_group(out, whole % 1000);
    return out + 3;
  }
  const int skip = kDigitGroups[whole].leading_zeros;
  copy_group(out, whole, skip);
  return out + 3 - skip;
}

char* write_millionths(char* out, std::uint32_t millionths) {
  const std::uint32_t high = millionths / 1000;
  const std::uint32_t low = millionths % 1000;
  *out = '.';
  copy_group(out + 1, high);
  copy_group(out + 4, low);
  const int digits = low != 0 ? 3 + kDigitGroups[low].significant : kDigitGroups[high].significant;
  return out + digits + (digits != 0 ? 1 : 0);
}

bool is_plain_number(std::string_view text) {
  return text.size() > 1 && text.find_first_not_of("0123456789.", 1) == std::string_view::npos;
}

}  // namespace

char* write_number(char* out, double value) {
  if (value == 0) {
    *out = '0';
    return out + 1;
  }
  const double magnitude = std::abs(value);
  if (!(magnitude < kLargestFixedPoint)) return std::to_chars(out, out + kNumberRoom, value).ptr;
  const auto scaled = static_cast<std::uint64_t>(std::llrint(magnitude * kMillion));
  *out = '-';
  out += value < 0 && scaled != 0 ? 1 : 0;
  return write_millionths(write_whole_part(out, scaled / kMillion), scaled % kMillion);
}

std::string number_cell(double value) {
  std::array<char, kNumberRoom> text{};
  return {text.data(), write_number(text.data(), value)};
}

double as_written(double value) {
  return std::abs(value) < kLargestFixedPoint ? std::rint(value * kMillion) / kMillion : value;
}

std::string text_cell(std::string_view text) {
  const bool guarded = text.find_first_of("=+-@\t\r'") == 0 && !(text[0] == '-' && is_plain_number(text));
  const bool quoted = text.find_first_of(",;\"\t\r\n") != std::string_view::npos;
  std::string cell = quoted ? "\"" : "";
  if (guarded) cell += '\'';
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  if (quoted) cell += '"';
  return cell;
}

std::string_view without_formula_guard(std::string_view cell) {
  return cell.starts_with('\'') ? cell.substr(1) : cell;
}

}  // namespace redline::io
