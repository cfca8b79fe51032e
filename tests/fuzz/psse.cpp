// PSS/E RAW files.
#include <set>

#include "formats/psse/raw_case.hpp"
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline::fuzzing;
  using namespace redline::io;
  accept_or_refuse([&] {
    const TextFile file = text_file(data, size);
    psse::is_raw(file);
    const redline::Network network = psse::read_raw(file).network;
    std::set<std::string> ids;
    for (const auto& line : network.lines) require(ids.insert(line.id).second);
    for (const auto& unit : network.units) require(ids.insert(unit.id).second);
    for (const auto& link : network.links) require(ids.insert(link.id).second);
  });
  return 0;
}
