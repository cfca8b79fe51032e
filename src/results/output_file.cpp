#include "results/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>
#include <utility>

namespace redline::io {
namespace {

/// False, with errno set, if data may be lost. A file system that cannot sync is no reason to fail.
bool sync_descriptor(int descriptor) {
  while (::fsync(descriptor) != 0) {
    if (errno != EINTR) return errno == EINVAL || errno == ENOTSUP || errno == ENOSYS;
  }
  return true;
}

}  // namespace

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

void OutputFile::sync() {
  if (failure_ != 0 || !sync_descriptor(descriptor_)) fail();
}

void OutputFile::begin_sync() const {
  // Only a hint: sync() reports any failure.
  ::sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
}

void OutputFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void OutputFile::publish_as(const std::filesystem::path& name) {
  close();
  if (::rename(path_.c_str(), name.c_str()) != 0) fail();
}

void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = ::open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0 && errno == EACCES) return;  // one may write to a folder without the right to read it
  const int failure = descriptor >= 0 && sync_descriptor(descriptor) ? 0 : errno;
  if (descriptor >= 0) ::close(descriptor);
  if (failure != 0)
    throw std::system_error(failure, std::generic_category(), "cannot write " + folder.string());
}

void sync_together(std::span<OutputFile* const> files) {
  for (const OutputFile* file : files) file->begin_sync();
  for (OutputFile* file : files) file->sync();
}

void publish_together(std::span<OutputFile* const> drafts, bool durable) {
  if (durable) sync_together(drafts);
  for (OutputFile* draft : drafts)
    draft->publish_as(std::filesystem::path(draft->path()).replace_extension());
}

/// A failure names the file, and not its draft.
template <class Step>
void DraftFile::attempt(const Step& step) {
  try {
    step();
  } catch (const std::system_error& error) {
    throw std::system_error(error.code(), "cannot write " + path_.string());
  }
}

DraftFile::DraftFile(std::filesystem::path path, bool durable) : path_(std::move(path)), durable_(durable) {
  // Shards on several machines may write the same file at once, so each drafts under a name of its own.
  const std::string name = fmt::format("{}.{:08x}{}", path_.string(), std::random_device()(), kPartialSuffix);
  attempt([&] { draft_.emplace(name); });
}

DraftFile::~DraftFile() {
  if (draft_) ::unlink(draft_->path().c_str());
}

void DraftFile::append(std::string_view bytes) {
  constexpr std::size_t kBufferBytes = 1 << 16;
  if (buffer_.size() + bytes.size() < kBufferBytes) {
    buffer_.append(bytes);
    return;
  }
  attempt([&] {
    draft_.value().append(buffer_);
    draft_.value().append(bytes);
  });
  buffer_.clear();
}

void DraftFile::publish() {
  attempt([this] {
    OutputFile& file = draft_.value();
    file.append(buffer_);
    if (durable_) file.sync();
    file.publish_as(path_);
    draft_.reset();
    if (durable_) sync_folder(path_.parent_path());
  });
}

void write_whole_file(const std::filesystem::path& path, std::string_view bytes, bool durable) {
  DraftFile file(path, durable);
  file.append(bytes);
  file.publish();
}

}  // namespace redline::io
