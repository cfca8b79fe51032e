#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace redline::io {

/// A file, pipe or device that the user named, written through a buffer as the text comes.
class TextSink {
 public:
  /// Throws InputError if it cannot be opened.
  explicit TextSink(std::filesystem::path path);

  // These throw std::system_error, naming the file.
  void write(std::string_view text);
  void close();

 private:
  void check() const;

  std::filesystem::path path_;
  std::ofstream stream_;
};

/// A number for JSON, which has no infinity: null unless it is finite.
std::string json_number(double value);

}  // namespace redline::io
