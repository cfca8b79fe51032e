// MATPOWER cases.
#include "formats/matpower/case.hpp"
#include "formats/matpower/market_data.hpp"
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline::fuzzing;
  using namespace redline::io;
  std::vector<std::string> notes;
  accept_or_refuse([&] {
    const matpower::CaseTables tables = matpower::parse_case(text_file(data, size), notes);
    redline::Network network = matpower::to_network(tables, notes);
    matpower::add_market_data(tables,
                              {.reserves = "case", .storage = "case", .interfaces = true, .day_ahead = true},
                              network, notes);
  });
  return 0;
}
