#include "formats/matpower/mat_elements.hpp"

#define ZLIB_CONST
#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>

#include "formats/text/limits.hpp"
#include "formats/text/text.hpp"

namespace redline::io::matpower {

void MatDecoder::require(bool holds) const {
  if (!holds) fail_at(file_, 0, "the MAT-file is damaged or cut short; fetch or save it again");
}

void MatDecoder::spend(std::size_t numbers) {
  numbers_made_ += numbers;
  if (numbers_made_ <= kMaxValues) return;
  fail_at(
      file_, 0,
      fmt::format("the MAT-file holds more than the limit of {} numbers; save the case alone", kMaxValues));
}

template <class Stored>
Stored MatDecoder::value_at(const char* bytes) const {
  std::array<char, sizeof(Stored)> copy{};
  std::copy_n(bytes, copy.size(), copy.begin());
  if (swapped_) std::ranges::reverse(copy);
  return std::bit_cast<Stored>(copy);
}

MatElement MatDecoder::next(std::string_view& list) const {
  constexpr std::size_t kWord = 4, kTag = 2 * kWord;
  require(list.size() >= kTag);
  const auto first = value_at<std::uint32_t>(list.data());
  // Up to four bytes of data may stand in the tag itself. Their count then shares a word with the type.
  if (const std::size_t size = first >> 16U; size != 0) {
    require(size <= kWord);
    const MatElement element{MatType{first & 0xFFFFU}, list.substr(kWord, size)};
    list.remove_prefix(kTag);
    return element;
  }
  const std::size_t size = value_at<std::uint32_t>(list.data() + kWord);
  require(size <= list.size() - kTag);
  const MatElement element{MatType{first}, list.substr(kTag, size)};
  const std::size_t padding = element.type == MatType::compressed ? 0 : (kTag - size % kTag) % kTag;
  list.remove_prefix(std::min(kTag + size + padding, list.size()));
  return element;
}

template <class Stored>
std::vector<double> MatDecoder::numbers_stored_as(std::string_view bytes) {
  require(bytes.size() % sizeof(Stored) == 0);
  spend(bytes.size() / sizeof(Stored));
  std::vector<double> values(bytes.size() / sizeof(Stored));
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = static_cast<double>(value_at<Stored>(bytes.data() + k * sizeof(Stored)));
  return values;
}

std::vector<double> MatDecoder::numbers(const MatElement& element) {
  switch (element.type) {
    case MatType::int8:
      return numbers_stored_as<std::int8_t>(element.bytes);
    case MatType::uint8:
    case MatType::utf8:
      return numbers_stored_as<std::uint8_t>(element.bytes);
    case MatType::int16:
      return numbers_stored_as<std::int16_t>(element.bytes);
    case MatType::uint16:
    case MatType::utf16:
      return numbers_stored_as<std::uint16_t>(element.bytes);
    case MatType::int32:
      return numbers_stored_as<std::int32_t>(element.bytes);
    case MatType::uint32:
    case MatType::utf32:
      return numbers_stored_as<std::uint32_t>(element.bytes);
    case MatType::int64:
      return numbers_stored_as<std::int64_t>(element.bytes);
    case MatType::uint64:
      return numbers_stored_as<std::uint64_t>(element.bytes);
    case MatType::float32:
      return numbers_stored_as<float>(element.bytes);
    default:
      require(element.type == MatType::float64);
      return numbers_stored_as<double>(element.bytes);
  }
}

std::string MatDecoder::unpack(const MatElement& compressed) {
  z_stream stream{.next_in = reinterpret_cast<const Bytef*>(compressed.bytes.data()),
                  .avail_in = static_cast<uInt>(compressed.bytes.size())};
  if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  constexpr std::size_t kChunk = 1 << 14;
  std::string plain;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    plain.resize(stream.total_out + kChunk);
    stream.next_out = reinterpret_cast<Bytef*>(plain.data() + stream.total_out);
    stream.avail_out = kChunk;
    status = inflate(&stream, Z_NO_FLUSH);
    require(status == Z_OK || status == Z_STREAM_END);
    if (bytes_unpacked_ + stream.total_out <= kMaxFileBytes) continue;
    fail_at(file_, 0,
            fmt::format("unpacked, the MAT-file is larger than the limit of {} MiB; save the case alone",
                        kMaxFileBytes >> 20U));
  }
  plain.resize(stream.total_out);
  bytes_unpacked_ += plain.size();
  return plain;
}

}  // namespace redline::io::matpower
