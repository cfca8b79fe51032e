// A file as blocks of whole lines. They pass through one small buffer that stays in the processor's cache,
// where loading a large file whole would cost a page fault for every 4 KB.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "formats/text/file_bytes.hpp"

namespace redline::io {

class LineBlocks {
 public:
  /// So many bytes after a block's end may be read, though they mean nothing.
  static constexpr std::size_t kPadding = 32;

  /// A pipe or a gzip file is loaded whole, with the errors of read_text_file.
  explicit LineBlocks(const std::filesystem::path& path);
  ~LineBlocks();

  /// The next lines, each with its "\n"; empty at the end. They may be as stored, so trust only their ASCII.
  std::string_view next();

  [[nodiscard]] const std::string& name() const { return file_.name; }
  /// The bytes in all the blocks.
  [[nodiscard]] std::size_t size() const { return size_; }
  /// As TextFile::checksum, once the last block has been read.
  [[nodiscard]] std::string checksum() const;

  /// What read_text_file gives, however many blocks have been read.
  TextFile whole_file() &&;

 private:
  struct Stream;

  std::size_t fetch(char* out, std::size_t most);

  std::unique_ptr<Stream> stream_;  ///< null if `file_` has the text
  TextFile file_;
  std::size_t size_ = 0, fetched_ = 0;
  std::string buffer_;
  std::string unfinished_;  ///< the start of the line that follows the last block
};

}  // namespace redline::io
