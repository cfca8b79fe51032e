// What a case has for commitment, reserves, interfaces and storage.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "formats/matpower/case.hpp"
#include "redline/io/read_study.hpp"

namespace redline::io::matpower {

inline constexpr std::array<const char*, 10> kMarketFields = {
    "reserves", "reserves.zones", "reserves.req", "reserves.cost", "reserves.qty",
    "if",       "if.map",         "if.lims",      "storage",       "storage_extra"};

/// Adds to the case's `network` its fuels, its start and stop costs, and whatever else `files` asks for.
/// Notes what is not asked for.
void add_market_data(const CaseTables& tables, const StudyFiles& files, Network& network,
                     std::vector<std::string>& notes);

}  // namespace redline::io::matpower
