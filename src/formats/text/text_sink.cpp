#include "formats/text/text_sink.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cmath>
#include <system_error>

#include "formats/text/text.hpp"

namespace redline::io {

TextSink::TextSink(std::filesystem::path path) : path_(std::move(path)), stream_(path_, std::ios::binary) {
  if (!stream_) fail_at(path_.string(), 0, "cannot be written: " + std::generic_category().message(errno));
}

void TextSink::write(std::string_view text) {
  stream_ << text;
  check();
}

void TextSink::close() {
  stream_.close();
  check();
}

void TextSink::check() const {
  if (!stream_) throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
}

std::string json_number(double value) { return std::isfinite(value) ? fmt::format("{}", value) : "null"; }

}  // namespace redline::io
