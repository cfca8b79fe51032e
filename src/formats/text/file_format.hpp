// Tells what a text file is, once a reader has failed on it. decode_text knows the binary formats.
#pragma once

#include "formats/text/file_bytes.hpp"
#include "redline/error.hpp"

namespace redline::io {

enum class FileFormat { matpower, mps, json, cbf, lp, psse };

/// By its first lines, or else by its name.
bool looks_like(const TextFile& file, FileFormat format);

/// Throws InputError that names the format and what to do, if the file is plainly not in the `wanted` one.
void refuse_other_format(const TextFile& file, FileFormat wanted);

/// Returns parse(text, name, more...). If that fails on a file of another format, the error says so instead.
template <class Parse, class... More>
auto parse_as(FileFormat format, const TextFile& file, Parse parse, More... more) {
  try {
    return parse(file.text, file.name, more...);
  } catch (const InputError&) {
    refuse_other_format(file, format);
    throw;
  }
}

}  // namespace redline::io
