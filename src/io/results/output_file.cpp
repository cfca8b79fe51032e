#include "io/results/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>
#include <utility>

namespace redline::io {

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)),
      descriptor_(::open(path_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail();
}

OutputFile::OutputFile(OutputFile&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void OutputFile::fail() const {
  if (failure_ == 0) failure_ = errno;
  throw std::system_error(failure_, std::generic_category(), "cannot write " + path_.string());
}

std::int64_t OutputFile::size() const {
  const off_t end = ::lseek(descriptor_, 0, SEEK_END);
  if (end < 0) fail();
  return end;
}

void OutputFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = failure_ == 0 ? ::write(descriptor_, bytes.data(), bytes.size()) : -1;
    if (written < 0 && (failure_ != 0 || errno != EINTR)) fail();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void OutputFile::truncate(std::int64_t size) {
  // On ext4 a truncation makes close() start writing to disk, so a new file is spared it.
  if (size != this->size() && ::ftruncate(descriptor_, size) != 0) fail();
}

bool OutputFile::try_lock(bool exclusive) {
  // Some cluster file systems have no locks; that is no reason to refuse them.
  return ::flock(descriptor_, (exclusive ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void OutputFile::publish_as(const std::filesystem::path& name) {
  if (::close(std::exchange(descriptor_, -1)) != 0 || ::rename(path_.c_str(), name.c_str()) != 0) fail();
}

void write_whole_file(const std::filesystem::path& path, std::string_view bytes) {
  // Shards on several machines may write the same file at once, so each drafts under a name of its own.
  const std::filesystem::path draft =
      fmt::format("{}.{:08x}{}", path.string(), std::random_device()(), kPartialSuffix);
  try {
    OutputFile file(draft);
    file.append(bytes);
    file.publish_as(path);
  } catch (const std::system_error& error) {
    ::unlink(draft.c_str());
    throw std::system_error(error.code(), "cannot write " + path.string());
  }
}

}  // namespace redline::io
