#include "formats/text/line_blocks.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <fstream>

#include "formats/text/text.hpp"

namespace redline::io {

struct LineBlocks::Stream {
  std::ifstream bytes;
  XXH64_state_t hash{};
};

LineBlocks::LineBlocks(const std::filesystem::path& path) : file_{.name = path.string()} {
  constexpr int kGzipStart = 0x1F;
  std::error_code error;
  size_ = std::filesystem::file_size(path, error);  // an error for all but an ordinary file
  if (!error && size_ <= kMaxFileBytes) {
    stream_ = std::make_unique<Stream>(Stream{std::ifstream(path, std::ios::binary)});
    XXH64_reset(&stream_->hash, 0);
    if (stream_->bytes.peek() != kGzipStart && stream_->bytes.good()) return;
  }
  stream_.reset();
  file_ = read_text_file(path);
  size_ = file_.text.size();
}

LineBlocks::~LineBlocks() = default;

std::size_t LineBlocks::fetch(char* out, std::size_t most) {
  std::size_t count = 0;
  if (stream_) {
    count = stream_->bytes.read(out, static_cast<std::streamsize>(most)).gcount();
    if (stream_->bytes.bad()) fail_at(name(), 0, "cannot read the file");
    XXH64_update(&stream_->hash, out, count);
  } else {
    count = file_.text.copy(out, most, fetched_);
  }
  fetched_ += count;
  return count;
}

std::string_view LineBlocks::next() {
  constexpr std::size_t kBlockBytes = 1 << 16;
  std::size_t filled = unfinished_.copy(buffer_.data(), unfinished_.size());
  unfinished_.clear();
  for (;;) {
    buffer_.resize(std::max(buffer_.size(), filled + kBlockBytes + kPadding));
    const std::string_view fresh(&buffer_[filled], fetch(&buffer_[filled], kBlockBytes));
    if (const std::size_t last = fresh.rfind('\n'); last != std::string_view::npos) {
      unfinished_ = fresh.substr(last + 1);
      return {buffer_.data(), filled + last + 1};
    }
    if (fresh.empty()) break;
    filled += fresh.size();
  }
  if (filled > 0) buffer_[filled++] = '\n';
  return {buffer_.data(), filled};
}

std::string LineBlocks::checksum() const {
  return stream_ ? fmt::format("xxh64:{:016x}", XXH64_digest(&stream_->hash)) : file_.checksum;
}

TextFile LineBlocks::whole_file() && { return stream_ ? read_text_file(name()) : std::move(file_); }

}  // namespace redline::io
