// What a front tells of a sweep's rows, however many they are.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "results/summary.hpp"

namespace redline::io {

enum class Trouble { spill, insecure, short_of_reserve, unproved, failed, numerical_failure, out_of_memory };

struct RowDigest {
  static constexpr std::size_t kOpeningRows = 40;

  struct Cases {
    int count = 0;
    RunRow first;
  };

  int count = 0;
  int succeeded = 0;
  std::vector<RunRow> opening;  ///< the first rows, which are all of a small sweep's
  RunRow cheapest, dearest;     ///< if any succeeded
  std::array<Cases, static_cast<int>(Trouble::out_of_memory) + 1> troubles;

  void add(const RunRow& row);
};

}  // namespace redline::io
