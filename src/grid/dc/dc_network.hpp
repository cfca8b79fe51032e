#pragma once

#include <optional>

#include "grid/dc/contingency_screen.hpp"

namespace redline {

/// All that is worked out once for a set of lines in service: the power flow, its PTDFs and its LODFs.
struct DcNetwork {
  DcNetwork(const Network& network, std::span<const std::uint8_t> status, bool use_voltages,
            std::span<const int> contingencies, std::int64_t number, const PowerFlow* intact = nullptr)
      : line_on(status.begin(), status.end()),
        lines_in_service(static_cast<int>(line_on.size() - std::count(line_on.begin(), line_on.end(), 0))),
        flow(network, line_on, use_voltages, intact),
        shift_factors(flow),
        serial(number) {
    if (contingencies.empty()) return;
    screen.emplace(network,
                   outages.emplace(network, use_voltages, flow, shift_factors, line_on, contingencies),
                   shift_factors);
  }
  DcNetwork(const DcNetwork&) = delete;
  DcNetwork& operator=(const DcNetwork&) = delete;

  std::vector<std::uint8_t> line_on;
  int lines_in_service;
  PowerFlow flow;
  ShiftFactors shift_factors;
  std::optional<OutageFactors> outages;
  std::optional<ContingencyScreen> screen;
  std::int64_t serial;  ///< tells it from every other that its owner has made
};

}  // namespace redline
