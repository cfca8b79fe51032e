// The data elements that a MAT-file is made of. Every size in the file is checked before it is used.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace redline::io::matpower {

enum class MatType : std::uint32_t {
  int8 = 1,
  uint8 = 2,
  int16 = 3,
  uint16 = 4,
  int32 = 5,
  uint32 = 6,
  float32 = 7,
  float64 = 9,
  int64 = 12,
  uint64 = 13,
  matrix = 14,
  compressed = 15,
  utf8 = 16,
  utf16 = 17,
  utf32 = 18,
};

struct MatElement {
  MatType type;
  std::string_view bytes;
};

/// Decodes one file's elements, within the limits of limits.hpp for the file as a whole.
class MatDecoder {
 public:
  /// `swapped`: the file's byte order is not this machine's.
  MatDecoder(const std::string& file, bool swapped) : file_(file), swapped_(swapped) {}

  /// Takes an element off the front of `list`.
  MatElement next(std::string_view& list) const;
  /// In whatever type they are stored: MATLAB picks the smallest that holds them.
  std::vector<double> numbers(const MatElement& element);
  std::string unpack(const MatElement& compressed);

  /// Counts numbers that the caller makes against the file's limit.
  void spend(std::size_t numbers);
  /// Unless it `holds`, the file is damaged.
  void require(bool holds) const;

 private:
  template <class Stored>
  [[nodiscard]] Stored value_at(const char* bytes) const;
  template <class Stored>
  std::vector<double> numbers_stored_as(std::string_view bytes);

  const std::string& file_;
  bool swapped_;
  std::size_t numbers_made_ = 0, bytes_unpacked_ = 0;
};

}  // namespace redline::io::matpower
