#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/psse/elements.hpp"

namespace redline::io::psse {
namespace {

constexpr double kNoLimit = 9999;  // what PSS/E writes for a limit that was never given

/// WMOD: where a machine's reactive limits come from. All but the first are wind, solar and the like.
enum class ReactiveMode { conventional, own_limits, limits_by_power_factor, fixed_power_factor, infeed };

ReactiveSource reactive_side(const Record& record, double output) {
  constexpr Field kPowerFactor{"WPF", 28, 28, 30};
  const double given = record.number({"QG", 4}, 0);
  switch (static_cast<ReactiveMode>(record.code({"WMOD", 27, 27, 29}, 0, 4, 0))) {
    case ReactiveMode::limits_by_power_factor: {
      const double limit = std::abs(reactive_power_at(record, kPowerFactor, output));
      return {-limit, limit, given};
    }
    case ReactiveMode::fixed_power_factor: {
      const double fixed = reactive_power_at(record, kPowerFactor, output);
      return {fixed, fixed, fixed};
    }
    case ReactiveMode::infeed:
      return {given, given, given};
    default:
      return {record.number({"QB", 6}, -kNoLimit), record.number({"QT", 5}, kNoLimit), given};
  }
}

/// A power flow never looks at these limits, so files often leave them unset or crossed.
void read_output_limits(const Record& record, Unit& unit, CaseBuilder& grid) {
  const auto note = [&](const char* sentence) {
    if (unit.in_service) grid.note(Concerns::dispatch, sentence, unit.id);
  };
  unit.maximum = record.number({"PT", 17, 17, 18}, kNoLimit);
  unit.minimum = record.number({"PB", 18, 18, 19}, -kNoLimit);
  if (unit.maximum == kNoLimit)
    note("A PT of 9999 MW is PSS/E's default, and is used as it stands unless --units gives a pmax");
  if (unit.minimum == -kNoLimit) {
    // As it stands, the unit would buy that much from any cheaper one.
    unit.minimum = std::min({0.0, unit.set_point, unit.maximum});
    note("A PB of -9999 MW is PSS/E's default, and is taken as 0, or as PG if that is less");
  }
  if (unit.minimum > unit.maximum) {
    unit.minimum = unit.maximum;
    note("A PB above PT is lowered to it");
  }
}

}  // namespace

double reactive_power_at(const Record& record, Field power_factor, double power) {
  const double factor = record.number(power_factor, 1);
  if (factor == 0 || std::abs(factor) > 1)
    record.fail(
        fmt::format("{} is {}; a power factor is from -1 to 1, and not 0", power_factor.name, factor));
  return power * std::sqrt(1 - factor * factor) / factor;
}

void read_machine(const Record& record, CaseBuilder& grid) {
  const BusEntry& at = grid.entry(record, {"I", 1});
  Unit unit{.id = grid.bus(at).id + "-" + label(record, {"ID", 2}),
            .bus = at.index,
            .in_service = record.status({"STAT", 15, 15, 16}) && at.is_live(),
            .set_point = record.number({"PG", 3}, 0)};
  read_output_limits(record, unit, grid);

  ReactiveSource& reactive = unit.reactive = reactive_side(record, unit.set_point);
  const double scheduled = record.number({"VS", 7}, 1);
  if (at.type == BusType::load) {
    if (unit.in_service)
      grid.note(Concerns::all, "Machines at a load bus (type 1) are kept in service, and hold no voltage",
                unit.id);
  } else if (at.type == BusType::generator && reactive.minimum == reactive.maximum) {
    reactive.set_point = reactive.minimum;
  } else {
    reactive.voltage = grid.local_set_point(record, {"IREG", 8}, at, scheduled, unit.id);
  }
  grid.add(record, std::move(unit));
}

}  // namespace redline::io::psse
