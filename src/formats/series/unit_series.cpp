#include "formats/series/unit_series.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/network/network_repairs.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

/// By unit.
std::vector<bool> units_with(const Study& study, Quantity quantity) {
  std::vector<bool> found(study.network.units.size());
  for (const Series& series : study.series) {
    if (series.quantity == quantity) found[series.element] = true;
  }
  return found;
}

bool costs_nothing(const CostCurve& cost) {
  return cost.constant == 0 && cost.linear == 0 && cost.quadratic == 0 && cost.kinks.empty();
}

/// A negative limit would turn a generator into a load.
void require_limits_in_range(const Study& study, const std::vector<bool>& available) {
  for (const auto* list : {&study.series, &study.forecast, &study.day_ahead}) {
    for (const Series& series : *list) {
      if (series.quantity != Quantity::unit_minimum && series.quantity != Quantity::unit_maximum) continue;
      const Unit& unit = study.network.units[series.element];
      if (unit.minimum < 0 && !unit.renewable && !available[series.element]) continue;
      const auto negative = std::ranges::find_if(series.values, [](double value) { return value < 0; });
      if (negative == series.values.end()) continue;
      throw InputError(fmt::format(
          "{}: the limit at {} is {}, but only a committed unit with a negative minimum in the case can draw "
          "power; write 0 or more",
          series.origin, format_time(series.start + (negative - series.values.begin()) * series.step),
          *negative));
    }
  }
}

/// A derate to nothing is easily taken for an outage, which would cost nothing.
void note_costs_at_no_output(Study& study, const std::vector<bool>& switched) {
  constexpr double kRounding = 1e-6;  // $/h
  std::vector<bool> stopped(switched.size());
  for (const Series& series : study.series) {
    if (series.quantity == Quantity::unit_maximum)
      stopped[series.element] = std::ranges::count(series.values, 0.0) > 0;
  }
  IdList paying;
  for (std::size_t u = 0; u < stopped.size(); ++u) {
    const Unit& unit = study.network.units[u];
    if (stopped[u] && unit.in_service && !switched[u] && unit.cost(0) > kRounding)
      paying.add("status:" + unit.id);
  }
  paying.note(study.notes,
              "A unit that is derated to 0 MW still pays its no-load cost. To take it out, add the column");
}

}  // namespace

void check_unit_series(Study& study) {
  const std::vector<bool> available = units_with(study, Quantity::available),
                          switched = units_with(study, Quantity::unit_status),
                          minimum = units_with(study, Quantity::unit_minimum),
                          maximum = units_with(study, Quantity::unit_maximum),
                          cost = units_with(study, Quantity::cost_factor);
  require_limits_in_range(study, available);
  IdList off, thermal, costless;
  for (std::size_t u = 0; u < available.size(); ++u) {
    const Unit& unit = study.network.units[u];
    if (!unit.in_service && !switched[u]) {
      if (available[u] || minimum[u] || maximum[u] || cost[u]) off.add(unit.id);
      continue;
    }
    const bool looks_thermal = unit.minimum != 0 || unit.ramp < kInfinity || !costs_nothing(unit.cost);
    if (available[u] && !unit.renewable && looks_thermal) thermal.add("pmax:" + unit.id);
    if (cost[u] && costs_nothing(unit.cost)) costless.add(unit.id);
  }
  off.note(
      study.notes,
      "Units with an available:, pmin:, pmax: or cost: series stay out of service, as in the case, unless "
      "a status: series starts them");
  thermal.note(study.notes,
               "An available: series makes a unit renewable, so it loses its minimum and ramp, and what it "
               "does not give is charged as curtailed. To derate a unit instead, name its column");
  costless.note(study.notes, "A cost: series is a factor, and has no effect on units that cost nothing");
  note_costs_at_no_output(study, switched);
}

}  // namespace redline::io
