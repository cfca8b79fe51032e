// One line's thermal clocks over a window, as linear constraints on its zone binaries. With u the binary of a
// zone, t its clock at the start of a period and r the binary "has just cooled":
//
//   t[s + 1] >= t[s] + u[s] - M r[s],      t[s] + M u[s] <= limit - 1 + M,      r[s] <= 1 - a[s - k]
//
// for every k below the cooling time. The last is a minimum down time, and the first two a maximum up time.
#pragma once

#include <span>

#include "model/problem_builder.hpp"
#include "model/scenario_tree.hpp"
#include "model/zone_rules.hpp"

namespace redline::model {

/// The columns of one period's binaries; -1 for a closed zone.
struct ZoneColumns {
  int beyond_normal = -1;
  int beyond_lte = -1;
};

void add_clock_rows(const std::string& id, const ClockReading& clock, const ScenarioTree& tree,
                    std::span<const ZoneColumns> zones, ProblemBuilder& builder);

}  // namespace redline::model
