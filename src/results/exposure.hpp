// What was out by chance in one sampled run, and what was shed meanwhile.
#pragma once

#include <string>
#include <vector>

#include "redline/simulation/simulator.hpp"

namespace redline::io {

struct TimeOut {
  std::string element;
  double hours = 0;
  double shed_mwh = 0;  ///< over the whole grid, in those hours
};

/// The period that shed most or, if none shed, the dearest.
struct WorstPeriod {
  Time time;
  double shed = 0;  ///< MW
  double cost = 0;  ///< $/h
  std::vector<std::string> out;
};

struct Exposure {
  double hours = 0;  ///< of the run
  std::vector<TimeOut> outages;
  WorstPeriod worst;

  Exposure() = default;
  /// With an entry for each element that may fail, in their order.
  explicit Exposure(const Uncertainty& uncertainty);

  void add(const PeriodResult& period, double period_hours);
  /// Without the elements that were never out.
  [[nodiscard]] Exposure abridged() const;
};

/// Less than a kilowatt is rounding.
inline bool is_shedding(double megawatts) { return megawatts > kZoneTolerance; }

}  // namespace redline::io
