// A parser may accept its input or throw InputError. Anything else is a fault, as is a result that breaks a
// promise.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>

#include "formats/text/file_bytes.hpp"
#include "redline/error.hpp"
#include "redline/io/read_study.hpp"

namespace redline::fuzzing {

inline void require(bool promise_holds) {
  if (!promise_holds) std::abort();
}

template <typename Parse>
void accept_or_refuse(const Parse& parse) {
  try {
    parse();
  } catch (const InputError& error) {
    require(std::string_view(error.what()).find("fuzz") != std::string_view::npos);  // it names the file
  }
}

inline io::TextFile text_file(const std::uint8_t* data, std::size_t size) {
  return {"fuzz", io::decode_text(std::string(data, data + size), "fuzz")};
}

inline const Network& example_network() {
  static const Network network = read_study({REDLINE_SOURCE_DIR "/data/example/case.m"}).network;
  return network;
}

inline void require_sound(const std::vector<Series>& all) {
  for (const Series& series : all) {
    require(!series.values.empty() && (series.values.size() == 1 || series.step.count() > 0));
    for (const double value : series.values) require(value > -kInfinity);
  }
}

}  // namespace redline::fuzzing
