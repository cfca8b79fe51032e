// Files that never look complete before they are. Failures throw std::system_error that names the file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace redline::io {

inline constexpr std::string_view kPartialSuffix = ".partial";

/// An open file that is written at its end, unbuffered.
class OutputFile {
 public:
  /// Creates the file if it is missing. What it holds is kept.
  explicit OutputFile(std::filesystem::path path);
  OutputFile(OutputFile&& other) noexcept;
  OutputFile& operator=(OutputFile&&) = delete;
  ~OutputFile();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::int64_t size() const;
  void append(std::string_view bytes);
  void truncate(std::int64_t size);
  /// False if another process holds a lock that conflicts. The lock ends with the file or the process.
  bool try_lock(bool exclusive);
  /// Returns once the content is on the disk. The file's name is there only after sync_folder().
  void sync();
  /// Sets the disk to work without waiting, so that syncing many files takes little longer than syncing one.
  void begin_sync() const;
  /// This is where a network disk says that it is full, which the destructor cannot report.
  void close();
  /// Closes the file and renames it.
  void publish_as(const std::filesystem::path& name);

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  int descriptor_;
  mutable int failure_ =
      0;  ///< the first errno; after it nothing more is written, so damage stays at the end
};

/// Returns once the names in the folder are on the disk.
void sync_folder(const std::filesystem::path& folder);

void sync_together(std::span<OutputFile* const> files);

/// Closes files that are named NAME.partial, and names each NAME. If `durable`, they are synced first.
void publish_together(std::span<OutputFile* const> drafts, bool durable);

/// Replaces a file in one step: a reader sees all of the old content or all of the new. If `durable`, that
/// holds after a power cut too, and the new content is on the disk when publish() returns.
class DraftFile {
 public:
  DraftFile(std::filesystem::path path, bool durable);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  /// A draft that was not published is removed.
  ~DraftFile();

  void append(std::string_view bytes);
  void publish();

 private:
  template <class Step>
  void attempt(const Step& step);

  std::filesystem::path path_;
  bool durable_;
  std::optional<OutputFile> draft_;
  std::string buffer_;
};

/// The same for content that is at hand.
void write_whole_file(const std::filesystem::path& path, std::string_view bytes, bool durable = false);

}  // namespace redline::io
