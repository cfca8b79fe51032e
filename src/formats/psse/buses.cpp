// Buses, and the loads and shunts that add up to theirs.
#include <fmt/core.h>

#include "formats/psse/elements.hpp"

namespace redline::io::psse {

void read_bus(const Record& record, CaseBuilder& grid) {
  constexpr double kDefaultHighest = 1.1, kDefaultLowest = 0.9;
  const int number = record.whole({"I", 1});
  if (number <= 0) record.fail(fmt::format("I is {}; a bus number is above 0", number));
  const auto type = static_cast<BusType>(record.code({"IDE", 4}, 1, 4, 1));
  Bus bus{.id = std::to_string(number),
          .voltage = record.number({"VM", 8}, 1),
          .reference = type == BusType::swing,
          .area = std::to_string(record.whole({"AREA", 5}, 1)),
          .name = std::string(record.text({"NAME", 2})),
          .min_voltage = record.number({"NVLO", 11}, kDefaultLowest),
          .angle = record.number({"VA", 9}, 0) * kRadiansPerDegree,
          .regulated = type != BusType::load};
  if (const double highest = record.number({"NVHI", 10}, kDefaultHighest); highest != 0)
    bus.max_voltage = highest;
  if (type == BusType::isolated)
    grid.note(Concerns::all,
              "Isolated buses (type 4) are left out, with their load and all that touches them", bus.id);
  grid.add_numbered_bus(record, number, std::move(bus), type, record.number({"BASKV", 3}, 0));
}

/// At the voltage V, a load takes  PL + IP V + YP V^2  and  QL + IQ V - YQ V^2. YQ is a susceptance, and so
/// negative for an inductive load.
void read_load(const Record& record, CaseBuilder& grid) {
  const BusEntry& at = grid.entry(record, {"I", 1});
  NamedLoad& load = grid.name_load(at, label(record, {"ID", 2}));
  if (!record.status({"STATUS", 3}) || !at.is_live()) return;
  const auto part = [&](Field active, Field reactive) {
    return Complex(record.number(active, 0), record.number(reactive, 0));
  };
  const Complex current = part({"IP", 8}, {"IQ", 9}), admittance = part({"YP", 10}, {"YQ", 11});
  const double voltage = grid.voltage(at);
  Complex demand = part({"PL", 6}, {"QL", 7}) + (current + std::conj(admittance) * voltage) * voltage;
  if (record.code({"DGENF", 0, 17}, 0, 1, 0) == 1) demand -= part({"DGENP", 0, 15}, {"DGENQ", 0, 16});

  Bus& bus = grid.bus(at);
  load.demand = demand.real();
  bus.demand += demand.real();
  bus.reactive_demand += demand.imag();
  if (current != 0.0 || admittance != 0.0) {
    grid.note(Concerns::all,
              "Loads of constant current or admittance take what they do at the file's voltages",
              bus.id + "-" + load.id);
  }
}

void read_fixed_shunt(const Record& record, CaseBuilder& grid) {
  const BusEntry& at = grid.entry(record, {"I", 1});
  if (record.status({"STATUS", 3}))
    grid.add_shunt(at, {record.number({"GL", 4}, 0), record.number({"BL", 5}, 0)});
}

/// It stays at the step that the file has it on.
void read_switched_shunt(const Record& record, CaseBuilder& grid) {
  const BusEntry& at = grid.entry(record, {"I", 1});
  if (record.status({"STAT", 4, 4, 5})) grid.add_shunt(at, {0, record.number({"BINIT", 10, 10, 12}, 0)});
}

}  // namespace redline::io::psse
