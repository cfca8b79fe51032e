// From the dataclasses of python/redline/_bridges/grid.py to the structs of network.hpp.
#include "python/held_grid.hpp"

#include "grid/ac/data_faults.hpp"

namespace redline::python {
namespace {

/// Copies attributes, as in `from("bus", unit.bus)("ramp", unit.ramp)`.
struct Attributes {
  nb::handle object;

  template <class Value>
  const Attributes& operator()(const char* name, Value& target) const {
    const nb::object value = object.attr(name);
    if constexpr (std::is_same_v<Value, bool>)
      target = static_cast<bool>(nb::bool_(value));  // NumPy's too
    else
      target = nb::cast<Value>(value);
    return *this;
  }
};

ReactiveSource reactive_of(nb::handle object) {
  ReactiveSource source;
  const Attributes from{object};
  from("minimum", source.minimum)("maximum", source.maximum);
  from("set_point", source.set_point)("voltage", source.voltage);
  return source;
}

Bus bus_of(const Attributes& from) {
  Bus bus;
  std::vector<double> place;
  from("id", bus.id)("demand", bus.demand)("shunt", bus.shunt)("reference", bus.reference);
  from("area", bus.area)("name", bus.name)("place", place);
  from("voltage", bus.voltage)("angle", bus.angle)("regulated", bus.regulated);
  from("reactive_demand", bus.reactive_demand)("reactive_shunt", bus.reactive_shunt);
  from("min_voltage", bus.min_voltage)("max_voltage", bus.max_voltage);
  if (!place.empty()) bus.place = Coordinates{place.at(0), place.at(1)};
  return bus;
}

Line line_of(const Attributes& from) {
  Line line;
  from("id", line.id)("from_bus", line.from)("to_bus", line.to)("in_service", line.in_service);
  from("reactance", line.reactance)("rating", line.ratings.normal)("shift", line.shift);
  from("max_angle", line.max_angle)("resistance", line.resistance)("charging", line.charging);
  from("tap", line.tap)("conductance", line.conductance);
  line.ratings.lte = line.ratings.ste = line.ratings.normal;
  line.min_angle = -line.max_angle;
  return line;
}

Unit unit_of(const Attributes& from) {
  Unit unit;
  from("id", unit.id)("bus", unit.bus)("minimum", unit.minimum)("maximum", unit.maximum)("ramp", unit.ramp);
  from("renewable", unit.renewable)("in_service", unit.in_service)("fuel", unit.fuel);
  from("no_load_cost", unit.cost.constant)("linear_cost", unit.cost.linear);
  from("quadratic_cost", unit.cost.quadratic)("set_point", unit.set_point);
  for (const nb::handle kink : from.object.attr("kinks"))
    unit.cost.kinks.push_back({nb::cast<double>(kink[0]), nb::cast<double>(kink[1])});
  unit.reactive = reactive_of(from.object.attr("reactive"));

  CommitmentRules& rules = unit.commitment;
  double start_cost = 0;
  from("min_up", rules.min_up)("min_down", rules.min_down)("must_run", rules.must_run);
  from("start_cost", start_cost)("stop_cost", rules.stop_cost);
  from("start_limit", rules.start_limit)("stop_limit", rules.stop_limit);
  if (start_cost != 0) rules.start_costs = {{0, start_cost}};
  return unit;
}

Link link_of(const Attributes& from) {
  Link link;
  from("id", link.id)("from_bus", link.from)("to_bus", link.to)("in_service", link.in_service);
  from("minimum", link.minimum)("maximum", link.maximum)("set_point", link.set_point);
  from("fixed_loss", link.fixed_loss)("loss_factor", link.loss_factor);
  link.from_reactive = reactive_of(from.object.attr("from_reactive"));
  link.to_reactive = reactive_of(from.object.attr("to_reactive"));
  return link;
}

Store store_of(const Attributes& from) {
  Store store;
  from("id", store.id)("bus", store.bus)("in_service", store.in_service)("fuel", store.fuel);
  from("charge_limit", store.charge_limit)("discharge_limit", store.discharge_limit);
  from("min_energy", store.min_energy)("max_energy", store.max_energy)("initial_energy",
                                                                       store.initial_energy);
  from("charge_efficiency", store.charge_efficiency)("discharge_efficiency", store.discharge_efficiency);
  from("standing_loss", store.standing_loss)("cost", store.cost)("inflow", store.inflow);
  return store;
}

/// As in a file, a fault in an element's AC data is only recorded.
template <class Element>
std::vector<Element> elements_of(nb::handle list, const char* kind, Element (*convert)(const Attributes&),
                                 std::vector<AcFault>& faults) {
  std::vector<Element> elements;
  for (const nb::handle item : list) {
    const Element& element = elements.emplace_back(convert({item}));
    if (const char* fault = ac::fault_of(element))
      faults.push_back({kind, element.id, std::string(kind) + " " + element.id + ": " + fault});
  }
  return elements;
}

}  // namespace

std::string hold_grid(StudyRequest& request, nb::handle grid, const std::string& series,
                      std::string_view content) {
  io::HeldGrid held{.series = series};
  Network& network = held.network;
  std::vector<AcFault>& faults = network.ac_faults;
  std::string beyond_ac_model;
  Attributes{grid}("base_mva", network.base_mva)("notes", held.notes)("beyond_ac_model", beyond_ac_model);
  if (!beyond_ac_model.empty()) faults.push_back({.message = beyond_ac_model});
  network.buses = elements_of(grid.attr("buses"), "bus", bus_of, faults);
  network.lines = elements_of(grid.attr("lines"), "line", line_of, faults);
  network.units = elements_of(grid.attr("units"), "unit", unit_of, faults);
  network.links = elements_of(grid.attr("links"), "link", link_of, faults);
  network.stores = elements_of(grid.attr("stores"), "store", store_of, faults);
  validate(network);
  return request.held.hold(std::move(held), content);
}

}  // namespace redline::python
