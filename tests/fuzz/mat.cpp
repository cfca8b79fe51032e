// MATPOWER cases in MAT-files.
#include "formats/matpower/case.hpp"
#include "formats/matpower/market_data.hpp"
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline::io::matpower;
  redline::fuzzing::accept_or_refuse([&] {
    std::vector<std::string> notes;
    const CaseTables tables = parse_mat_case(std::string(data, data + size), "fuzz", notes);
    redline::Network network = to_network(tables, notes);
    add_market_data(tables, {.reserves = "case", .storage = "case", .interfaces = true}, network, notes);
  });
  return 0;
}
