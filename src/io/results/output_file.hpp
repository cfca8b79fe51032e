// Files that never look complete before they are. Failures throw std::system_error that names the file.
#pragma once

#include <cstdint>
#include <filesystem>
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
  /// Closes the file, which is where a network disk says that it is full, and renames it.
  void publish_as(const std::filesystem::path& name);

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  int descriptor_;
  mutable int failure_ =
      0;  ///< the first errno; after it nothing more is written, so damage stays at the end
};

/// Replaces the file in one step: a reader sees all of the old content or all of the new.
void write_whole_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace redline::io
