// An uncertainty file, for the example's grid with two wind farms.
#include "formats/uncertainty/uncertainty_file.hpp"
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline;
  using namespace redline::fuzzing;
  static const Study study = [] {
    Study made{example_network()};
    for (const int u : {8, 9}) {
      made.network.units[u].renewable = true;
      made.network.units[u].fuel = "Wind";
    }
    return made;
  }();
  accept_or_refuse([&] {
    const auto rates_of_case = [] { return io::CaseOutages{.lines = {{"L1", {1000, 10}}}}; };
    const Uncertainty read = io::parse_uncertainty(text_file(data, size), study, rates_of_case);
    for (const ForcedOutage& outage : read.outages) {
      for (const double hours : {outage.hours_to_failure, outage.hours_to_repair})
        require(hours >= ForcedOutage::kShortestHours && hours < kInfinity);
    }
    for (const RandomFactor& factor : read.factors)
      require(factor.deviation >= 0 && factor.hours > 0 && factor.correlation >= 0 &&
              factor.correlation <= 1);
  });
  return 0;
}
