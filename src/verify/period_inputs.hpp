#pragma once

#include "redline/simulation/study.hpp"
#include "sampling/factor_history.hpp"
#include "sampling/outage_history.hpp"

namespace redline::io::audit {

struct PeriodInputs {
  Conditions conditions;
  std::vector<bool> renewable;
  std::vector<double> least, most;           ///< by unit: the range of its output, ramps aside
  bool something_out = false;                ///< in service in the case, but not now
  std::vector<double> reactive_demand;       ///< by bus
  std::vector<std::uint8_t> condensing;      ///< by unit: a Unit::condenser that nothing has taken out
  std::vector<std::string_view> forced_out;  ///< the ids of what the sample has out
};

/// The run's draws. They are inputs like any other: the auditor takes them as given, and applies them itself.
struct Sample {
  Sample(const Study& study, const Options& options) : outages(study, options), factors(study, options) {}

  sampling::OutageHistory outages;
  sampling::FactorHistory factors;
};

/// What the case, the series, the options and the sample say of the period that starts at `start`.
PeriodInputs inputs_at(const Study& study, const Options& options, Sample& sample, Time start);

}  // namespace redline::io::audit
