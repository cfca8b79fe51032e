// The ways in which reliability data give a time to failure.
#pragma once

#include <map>
#include <string>

#include "redline/linalg/sparse_matrix.hpp"

namespace redline::io {

struct OutageTimes {
  double hours_to_failure = kInfinity;  ///< an element that never fails
  double hours_to_repair = 0;
};

/// A case's own times, by id. One that the case says nothing of is missing.
struct CaseOutages {
  std::map<std::string, OutageTimes> lines, links, units;  ///< a store has the id of the unit that it was
};

/// From failures in a year of service.
inline double hours_between(double failures_per_year) {
  constexpr double kHoursInYear = 8760;
  return failures_per_year > 0 ? kHoursInYear / failures_per_year : kInfinity;
}

/// From the forced outage rate, which is MTTR / (MTTF + MTTR).
inline double hours_to_failure_at(double forced_outage_rate, double hours_to_repair) {
  return forced_outage_rate > 0 ? hours_to_repair * (1 - forced_outage_rate) / forced_outage_rate : kInfinity;
}

}  // namespace redline::io
