// MPS and QPS files. What is read must also be written and read again.
#include "redline/io/mps.hpp"

#include <optional>

#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline::fuzzing;
  using namespace redline::io;
  std::optional<redline::solver::Problem> problem;
  std::vector<std::string> warnings;
  accept_or_refuse([&] { problem = parse_mps(text_file(data, size).text, "fuzz", &warnings); });
  if (problem) require(parse_mps(format_mps(*problem), "written").cost == problem->cost);
  return 0;
}
