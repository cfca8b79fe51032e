#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <optional>

#include "formats/text/file_bytes.hpp"
#include "formats/text/text.hpp"

namespace redline::io {
namespace {

using namespace std::string_view_literals;

/// How a file begins, and what that means.
struct Signature {
  std::string_view start;
  const char* meaning;
};

constexpr std::array kByteOrderMarks = {Signature{"\xEF\xBB\xBF", "UTF-8"},
                                        Signature{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                        Signature{"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                        Signature{"\xFF\xFE", "UTF-16LE"}, Signature{"\xFE\xFF", "UTF-16BE"}};

constexpr std::array kOtherFormats = {
    Signature{"PK\x03\x04", "a workbook or zip archive; unpack it, or save the sheet as CSV"},
    Signature{"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"},
    Signature{"MATLAB 5.0 MAT", "a MAT-file, which is read only as a case; export its data as text"},
    Signature{"MATLAB 7.3 MAT", "a MAT-file of version 7.3, which is not read; export its data as text"},
    Signature{"\x89HDF", "an HDF5 or netCDF file, which is not read; export its data as text"},
    Signature{"PAR1", "a Parquet file; save the table as CSV"},
    Signature{"BZh91AY", "packed with bzip2; unpack it, or pack it with gzip"},
    Signature{"\xFD"
              "7zXZ",
              "packed with xz; unpack it, or pack it with gzip"},
    Signature{"version https://git-lfs", "a Git LFS pointer; fetch the data with 'git lfs pull'"},
    Signature{"<!DOCTYPE html", "a web page; download the raw file"}};

/// Nothing if the bytes are not in that encoding.
std::optional<std::string> convert_to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  std::string text;
  text.reserve(bytes.size());
  std::array<char, 1 << 16> chunk;
  char* in = bytes.data();
  for (std::size_t in_left = bytes.size(); in_left > 0;) {
    char* out = chunk.data();
    std::size_t out_left = chunk.size();
    const bool stopped = iconv(converter, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
    if (stopped && errno != E2BIG) return std::nullopt;
    text.append(chunk.data(), out);
  }
  return text;
}

bool is_ascii(std::string_view bytes) {
  unsigned char all = 0;
  for (const char byte : bytes) all |= static_cast<unsigned char>(byte);
  return all < 0x80;
}

/// The encoding that a byte-order mark, which is removed, or the zero bytes of UTF-16 give away.
const char* take_marked_encoding(std::string& bytes) {
  for (const auto& [start, encoding] : kByteOrderMarks) {
    if (!bytes.starts_with(start)) continue;
    bytes.erase(0, start.size());
    return encoding;
  }
  if (bytes.size() < 2 || (bytes[0] == '\0') == (bytes[1] == '\0')) return nullptr;
  return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
}

std::string to_utf8(std::string bytes, std::string_view name) {
  const char* marked = take_marked_encoding(bytes);
  if (marked != nullptr && marked != "UTF-8"sv) {
    if (auto text = convert_to_utf8(bytes, marked)) return std::move(*text);
    fail_at(name, 0,
            fmt::format("the file begins as {} but is damaged or cut short; save it as UTF-8", marked));
  }
  if (is_ascii(bytes)) return bytes;
  for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    if (auto text = convert_to_utf8(bytes, encoding)) return std::move(*text);
  }
  fail_at(name, 0, "the file's encoding is unknown; save it as UTF-8");
}

/// CR and CR LF become LF. So does CR CR LF, which a CR LF written in text mode on Windows turns into.
void unify_line_ends(std::string& text) {
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  std::size_t kept = text.find('\r');
  if (kept != std::string::npos) {
    for (std::size_t k = kept; k < text.size(); ++k) {
      const char c = text[k];
      if (c == '\r' && (text[k + 1] == '\n' || (text[k + 1] == '\r' && text[k + 2] == '\n'))) continue;
      text[kept++] = c == '\r' ? '\n' : c;
    }
    text.resize(kept);
  }
  if (!text.ends_with('\n')) text.push_back('\n');
}

}  // namespace

std::string decode_text(std::string bytes, std::string_view name) {
  for (const auto& [start, format] : kOtherFormats) {
    if (bytes.starts_with(start)) fail_at(name, 0, fmt::format("this is {}", format));
  }
  std::string text = to_utf8(std::move(bytes), name);
  unify_line_ends(text);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    fail_at(name, 1 + static_cast<int>(std::count(text.data(), text.data() + zero, '\n')),
            "a zero byte: the file is binary or damaged, where text is needed");
  }
  return text;
}

}  // namespace redline::io
