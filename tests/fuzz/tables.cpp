// Series files, time limits, and tables of units, stores and reserves.
#include "formats/inputs/readers.hpp"
#include "formats/tables/fleet_tables.hpp"
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline::fuzzing;
  using namespace redline::io;
  static SeriesColumns columns(example_network());
  std::vector<std::string> notes;
  StudyClock clock(notes);
  accept_or_refuse([&] { require_sound(parse_series(text_file(data, size), columns, clock)); });
  accept_or_refuse([&] { parse_time_limits(text_file(data, size), example_network()); });
  redline::Study study{example_network()};
  accept_or_refuse([&] { apply_unit_table(text_file(data, size), true, {}, study); });
  study.network = example_network();
  accept_or_refuse([&] { add_store_table(text_file(data, size), study.network); });
  accept_or_refuse([&] { add_reserve_table(text_file(data, size), study.network); });
  return 0;
}
