#include "formats/text/plain_numbers.hpp"

#include <fast_float/fast_float.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "formats/text/text.hpp"

namespace redline::io {
namespace {

/// One vector register on any processor. A comparison sets each byte to all ones or to zero.
using SixteenBytes [[gnu::vector_size(16)]] = signed char;

/// Bit k says whether byte k is set.
std::uint32_t bit_for_each(SixteenBytes flags) {
#ifdef __SSE2__
  using Chars [[gnu::vector_size(16)]] = char;
  return __builtin_ia32_pmovmskb128(std::bit_cast<Chars>(flags));
#else
  static_assert(std::endian::native == std::endian::little);
  using Halves [[gnu::vector_size(16)]] = std::uint64_t;
  // Each byte keeps its own bit, and the product adds up a half's eight bytes in its highest.
  const Halves bits = std::bit_cast<Halves>(flags) & 0x8040201008040201;
  constexpr std::uint64_t kEveryByte = 0x0101010101010101;
  return (bits[0] * kEveryByte >> 56) | (bits[1] * kEveryByte >> 56 << 8);
#endif
}

/// What 32 characters are, with bit k for character k.
struct CharacterKinds {
  std::uint32_t digits = 0, points = 0, commas = 0;

  explicit CharacterKinds(const char* at) {
    add(at, 0);
    add(at, 16);
  }

  void add(const char* at, int first) {
    using Unsigned [[gnu::vector_size(16)]] = unsigned char;
    Unsigned text;
    std::memcpy(&text, at + first, sizeof text);
    // With the digits moved to the top of the signed range, one comparison finds them.
    digits |= bit_for_each(std::bit_cast<SixteenBytes>(text + (127 - '9')) > 127 - 10) << first;
    points |= bit_for_each(text == '.') << first;
    commas |= bit_for_each(text == ',') << first;
  }
};

/// Moves past a number of up to 15 characters with no exponent, and else stays put. Its digits and its power
/// of ten are both exact as doubles, so their quotient is the nearest double, as a full parser would find.
bool take_short_number(const char*& text, double& number) {
  static constexpr std::array kPowersOfTen = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                              1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
  const char* at = text;
  std::uint64_t digits = 0;
  std::size_t decimals = 0;
  for (; is_digit(*at); ++at) digits = 10 * digits + (*at - '0');
  if (*at == '.') {
    for (++at; is_digit(*at); ++at, ++decimals) digits = 10 * digits + (*at - '0');
  }
  if (at - text > std::ssize(kPowersOfTen) || *at == 'e' || *at == 'E') return false;
  number = static_cast<double>(static_cast<std::int64_t>(digits)) / kPowersOfTen[decimals];
  text = at;
  return true;
}

}  // namespace

// The compiler would not inline the number parser by itself.
[[gnu::flatten]] const char* read_plain_numbers(const char* at, const char* end, std::span<double> numbers) {
  bool all_short = true;  // after one long number, the row's others are likely to be long too
  for (double& number : numbers) {
    if (&number != numbers.data() && *at++ != ',') return nullptr;
    if (!is_digit(*at)) return nullptr;
    all_short = all_short && take_short_number(at, number);
    if (all_short) continue;
    const auto read = fast_float::from_chars(at, end, number);
    if (read.ec != std::errc() || !std::isfinite(number)) return nullptr;
    at = read.ptr;
  }
  return skip_line_end(at);
}

// Each turn takes as many whole cells as 32 characters hold, so no number is long enough to be infinite.
const char* skip_plain_numbers(const char* at, int count) {
  for (;; ++at) {
    const CharacterKinds kinds(at);
    const std::uint32_t others = ~(kinds.digits | kinds.points | kinds.commas);
    if (others == 0 && kinds.commas == 0) return nullptr;
    const int length = others != 0 ? std::countr_zero(others) : 31 - std::countl_zero(kinds.commas);
    const std::uint32_t stop = std::uint32_t{1} << length;
    const std::uint32_t points = kinds.points & (stop - 1), commas = kinds.commas & (stop - 1);

    const std::uint32_t not_after_a_digit = (points | commas | stop) & ~(kinds.digits << 1);
    // Adding 1 at the digit after a point carries along the decimals, to the character that ends them.
    const std::uint32_t second_points = (kinds.digits + (points << 1)) & points;
    if ((not_after_a_digit | second_points) != 0) return nullptr;

    count -= std::popcount(commas) + 1;
    at += length;
    if (others != 0) return count == 0 ? skip_line_end(at) : nullptr;
  }
}

}  // namespace redline::io
