// Series files, time limits and contingency lists.
#include "formats/inputs/readers.hpp"
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline::fuzzing;
  using namespace redline::io;
  static SeriesColumns columns(example_network());
  std::vector<std::string> notes;
  StudyClock clock(notes);
  accept_or_refuse([&] { require_sound(parse_series(text_file(data, size), columns, clock)); });
  accept_or_refuse([&] { parse_time_limits(text_file(data, size), example_network()); });
  accept_or_refuse([&] { parse_contingencies(text_file(data, size), example_network(), notes); });
  return 0;
}
