// The one way in for every input file. All of these throw InputError with the file's name.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "formats/text/limits.hpp"

namespace redline::io {

struct TextFile {
  std::string name;      ///< the path, for messages
  std::string text;      ///< UTF-8 with no byte-order mark; every line ends in "\n"
  std::string checksum;  ///< of the bytes as stored
};

/// Reads a file or pipe, plain or gzip, in any encoding that `decode_text` knows.
TextFile read_text_file(const std::filesystem::path& path);

/// The bytes as stored.
std::string read_file_bytes(const std::filesystem::path& path, std::size_t limit = kMaxFileBytes);

/// "xxh64:" and the 16 digits that `xxhsum` prints.
std::string checksum_of(std::string_view bytes);

/// Unpacks gzip data and passes anything else through.
std::string gunzip(std::string bytes, std::string_view name, std::size_t limit = kMaxFileBytes);

/// From UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends, to the form of TextFile::text.
std::string decode_text(std::string bytes, std::string_view name);

}  // namespace redline::io
