// Lists of ids, MATPOWER's change tables and PSS/E's contingency files.
#include <algorithm>
#include <cmath>
#include <set>

#include "formats/contingencies/read_contingencies.hpp"
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline::fuzzing;
  accept_or_refuse([&] {
    redline::Study study{example_network()};
    const redline::Network& network = study.network;
    redline::io::read_contingency_file(text_file(data, size), {}, study);
    const auto is_line = [&](int line) { return line >= 0 && line < std::ssize(network.lines); };
    require(std::ranges::all_of(study.contingencies, is_line));
    std::set<std::string> ids;
    for (const redline::Contingency& each : study.named_contingencies) {
      require(!each.id.empty() && ids.insert(each.id).second && std::ranges::all_of(each.lines, is_line));
      for (const auto& [unit, share] : each.units)
        require(unit >= 0 && unit < std::ssize(network.units) && share >= 0 && share <= 1);
      for (const auto& [bus, factor, added] : each.loads)
        require(bus >= 0 && bus < std::ssize(network.buses) && std::isfinite(factor + added));
      for (const auto& [line, factor, ratings] : each.line_changes)
        require(is_line(line) && std::ranges::count(each.lines, line) == 0 && factor > 0 &&
                std::isfinite(factor));
    }
  });
  return 0;
}
