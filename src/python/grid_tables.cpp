#include "python/grid_tables.hpp"

#include <algorithm>
#include <limits>

#include "python/study_request.hpp"

namespace redline::python {
namespace {

template <class... Cells>
void add_row(nb::list& rows, const Cells&... cells) {
  rows.append(nb::make_tuple(cells...));
}

double voltage_held(const ReactiveSource& source) {
  return source.voltage.value_or(std::numeric_limits<double>::quiet_NaN());
}

void add_buses(nb::list& rows, const Network& network) {
  add_row(rows, "bus", "name", "area", "demand", "shunt", "reference", "reactive_demand", "reactive_shunt",
          "min_voltage", "max_voltage", "regulated");
  for (const Bus& bus : network.buses) {
    add_row(rows, bus.id, bus.name, bus.area, bus.demand, bus.shunt, bus.reference, bus.reactive_demand,
            bus.reactive_shunt, bus.min_voltage, bus.max_voltage, bus.regulated);
  }
}

void add_lines(nb::list& rows, const Network& network) {
  add_row(rows, "line", "from", "to", "reactance", "normal", "lte", "ste", "in_service", "resistance",
          "charging", "tap");
  for (const Line& line : network.lines) {
    const auto [normal, lte, ste] = line.ratings;
    add_row(rows, line.id, network.buses[line.from].id, network.buses[line.to].id, line.reactance, normal,
            lte, ste, line.in_service, line.resistance, line.charging, line.tap);
  }
}

void add_units(nb::list& rows, const Network& network, const std::vector<bool>& renewable) {
  add_row(rows, "unit", "bus", "minimum", "maximum", "ramp", "renewable", "in_service", "fuel", "committable",
          "min_up", "min_down", "start_costs", "stop_cost", "start_limit", "stop_limit", "must_run",
          "quick_start", "qmin", "qmax", "voltage", "participation");
  for (std::size_t u = 0; u < network.units.size(); ++u) {
    const Unit& unit = network.units[u];
    const CommitmentRules& rules = unit.commitment;
    nb::dict start_costs;
    for (const auto& [hours_off, cost] : rules.start_costs) start_costs[nb::float_(hours_off)] = cost;
    add_row(rows, unit.id, network.buses[unit.bus].id, unit.minimum, unit.maximum, unit.ramp,
            bool{renewable[u]}, unit.in_service, lenient_text(unit.fuel),
            is_committable(unit) && !renewable[u], rules.min_up, rules.min_down, start_costs, rules.stop_cost,
            rules.start_limit, rules.stop_limit, rules.must_run, rules.quick_start, unit.reactive.minimum,
            unit.reactive.maximum, voltage_held(unit.reactive),
            unit.participation.value_or(std::numeric_limits<double>::quiet_NaN()));
  }
}

void add_links(nb::list& rows, const Network& network) {
  add_row(rows, "link", "from", "to", "minimum", "maximum", "in_service");
  for (const Link& link : network.links) {
    add_row(rows, link.id, network.buses[link.from].id, network.buses[link.to].id, link.minimum, link.maximum,
            link.in_service);
  }
}

void add_stores(nb::list& rows, const Network& network) {
  add_row(rows, "store", "bus", "charge_limit", "discharge_limit", "min_energy", "max_energy",
          "initial_energy", "charge_efficiency", "discharge_efficiency", "standing_loss", "cost", "inflow",
          "in_service", "fuel");
  for (const Store& store : network.stores) {
    add_row(rows, store.id, network.buses[store.bus].id, store.charge_limit, store.discharge_limit,
            store.min_energy, store.max_energy, store.initial_energy, store.charge_efficiency,
            store.discharge_efficiency, store.standing_loss, store.cost, store.inflow, store.in_service,
            lenient_text(store.fuel));
  }
  // This table may be given back as an input, and saved work knows that by its checksum. So it has the
  // reactive columns only where they say something.
  const auto is_reactive = [](const Store& store) {
    return store.reactive.minimum != 0 || store.reactive.maximum != 0;
  };
  if (std::ranges::none_of(network.stores, is_reactive)) return;
  rows[0] = rows[0] + nb::make_tuple("qmin", "qmax", "voltage");
  for (std::size_t k = 0; k < network.stores.size(); ++k) {
    const ReactiveSource& source = network.stores[k].reactive;
    rows[k + 1] = rows[k + 1] + nb::make_tuple(source.minimum, source.maximum, voltage_held(source));
  }
}

void add_reserves(nb::list& rows, const Network& network) {
  add_row(rows, "reserve", "direction", "response", "requirement", "shortage_price", "duration", "service",
          "day_ahead_only");
  for (const Reserve& reserve : network.reserves) {
    add_row(rows, reserve.id, reserve.direction == Reserve::Direction::up ? "up" : "down", reserve.response,
            reserve.requirement, reserve.shortage_price.value_or(std::numeric_limits<double>::quiet_NaN()),
            reserve.duration, reserve.service, reserve.day_ahead_only);
  }
}

void add_offers(nb::list& rows, const Network& network) {
  add_row(rows, "reserve", "holder", "is_store", "price", "limit");
  for (const Reserve& reserve : network.reserves) {
    for (const auto& [holder, is_store, price, limit] : reserve.offers) {
      add_row(rows, reserve.id, is_store ? network.stores[holder].id : network.units[holder].id, is_store,
              price, limit);
    }
  }
}

void add_interfaces(nb::list& rows, const Network& network) {
  add_row(rows, "interface", "minimum", "maximum", "lines");
  for (const Interface& interface : network.interfaces) {
    nb::dict weights;
    for (const auto& [line, weight] : interface.members) {
      const nb::object id = nb::cast(network.lines[line].id);
      weights[id] = weight + (weights.contains(id) ? nb::cast<double>(weights[id]) : 0);
    }
    add_row(rows, interface.id, interface.minimum, interface.maximum, weights);
  }
}

/// A row for each change. Single lines with no name come first.
void add_contingencies(nb::list& rows, const Study& study) {
  const Network& network = study.network;
  constexpr double kUnchanged = std::numeric_limits<double>::quiet_NaN();
  add_row(rows, "contingency", "kind", "element", "factor", "added", "normal", "lte", "ste");
  const auto add = [&](const std::string& id, const char* kind, const std::string& element, double factor = 0,
                       double added = 0, const std::optional<Ratings>& ratings = {}) {
    const auto [normal, lte, ste] = ratings.value_or(Ratings{kUnchanged, kUnchanged, kUnchanged});
    add_row(rows, lenient_text(id), kind, element, factor, added, normal, lte, ste);
  };
  for (const int l : study.contingencies) add(network.lines[l].id, "line", network.lines[l].id);
  for (const auto& [id, lines, links, stores, units, loads, line_changes] : study.named_contingencies) {
    for (const int l : lines) add(id, "line", network.lines[l].id);
    for (const int k : links) add(id, "link", network.links[k].id);
    for (const int k : stores) add(id, "store", network.stores[k].id);
    for (const auto& [u, share] : units) add(id, "unit", network.units[u].id, 1 - share);
    for (const auto& [bus, factor, added] : loads) add(id, "load", network.buses[bus].id, factor, added);
    for (const auto& [l, factor, ratings] : line_changes)
      add(id, "changed line", network.lines[l].id, factor, 0, ratings);
  }
}

}  // namespace

nb::list grid_table(const Study& study, std::string_view name) {
  const Network& network = study.network;
  nb::list rows;
  if (name == "buses") add_buses(rows, network);
  if (name == "lines") add_lines(rows, network);
  if (name == "units") add_units(rows, network, renewable_units(study));
  if (name == "links") add_links(rows, network);
  if (name == "stores") add_stores(rows, network);
  if (name == "reserves") add_reserves(rows, network);
  if (name == "offers") add_offers(rows, network);
  if (name == "interfaces") add_interfaces(rows, network);
  if (name == "contingencies") add_contingencies(rows, study);
  return rows;
}

}  // namespace redline::python
