#include "formats/text/file_bytes.hpp"

#define ZLIB_CONST
#include <fmt/core.h>
#include <xxhash.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "formats/text/text.hpp"

namespace redline::io {
namespace {

constexpr std::size_t kChunkBytes = 1 << 16;

[[noreturn]] void fail_too_large(std::string_view name, std::string_view when, std::size_t limit) {
  fail_at(name, 0, fmt::format("{}the file is larger than the limit of {} MiB; split it", when, limit >> 20));
}

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// Unpacks every gzip member and returns the size. `plain` gets the text, complete if that is within `keep`.
std::size_t inflate_members(std::string_view packed, std::string_view name, std::size_t limit,
                            std::size_t keep, std::string& plain) {
  constexpr int kGzipWindow = MAX_WBITS + 16;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());

  std::array<char, kChunkBytes> chunk;
  for (std::size_t size = 0;;) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      fail_at(name, 0, "the gzip data is damaged or cut short; fetch or pack the file again");
    const std::size_t made = chunk.size() - stream.avail_out;
    size += made;
    if (size > limit) fail_too_large(name, "after gunzip ", limit);
    if (size <= keep) plain.append(chunk.data(), made);
    if (status != Z_STREAM_END) continue;
    const std::string_view rest = packed.substr(packed.size() - stream.avail_in);
    if (rest.find_first_not_of('\0') == std::string_view::npos) return size;
    inflateReset(&stream);
  }
}

}  // namespace

std::string read_file_bytes(const std::filesystem::path& path, std::size_t limit) {
  const std::string name = path.string();
  std::error_code error;
  if (std::filesystem::is_directory(path, error))
    fail_at(name, 0, "this is a folder, where a file is needed");
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(name.c_str(), "rb"), close);
  if (!file) fail_at(name, 0, "cannot open the file: " + std::generic_category().message(errno));

  std::size_t expected = std::filesystem::file_size(path, error);
  if (error) expected = 0;  // a pipe
  if (expected > limit) fail_too_large(name, "", limit);
  std::string bytes;
  bytes.reserve(expected + 1);  // room for a last line end
  std::array<char, kChunkBytes> chunk;
  while (std::feof(file.get()) == 0) {
    const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file.get());
    if (std::ferror(file.get()) != 0)
      fail_at(name, 0, "cannot read the file: " + std::generic_category().message(errno));
    if (bytes.size() + count > limit) fail_too_large(name, "", limit);
    bytes.append(chunk.data(), count);
  }
  return bytes;
}

std::string checksum_of(std::string_view bytes) {
  return fmt::format("xxh64:{:016x}", XXH64(bytes.data(), bytes.size(), 0));
}

std::string gunzip(std::string bytes, std::string_view name, std::size_t limit) {
  if (!is_gzip(bytes)) return bytes;
  // A large text is measured before it is kept, so that one past the limit costs no memory.
  constexpr std::size_t kKeptUnmeasured = std::size_t{32} << 20;
  std::string plain;
  const std::size_t size = inflate_members(bytes, name, limit, kKeptUnmeasured, plain);
  if (size > kKeptUnmeasured) {
    plain.clear();
    plain.reserve(size + 1);
    inflate_members(bytes, name, limit, size, plain);
  }
  return plain;
}

TextFile read_text_file(const std::filesystem::path& path) {
  TextFile file{.name = path.string()};
  std::string bytes = read_file_bytes(path);
  file.checksum = checksum_of(bytes);
  file.text = decode_text(gunzip(std::move(bytes), file.name), file.name);
  return file;
}

}  // namespace redline::io
