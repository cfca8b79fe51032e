// The members of a Study, for byte_archive.hpp. Each struct is taken apart whole, so that a new member does
// not compile until it is listed here.
#pragma once

#include "redline/simulation/study.hpp"

namespace redline {

void members(auto& archive, Bus& bus) {
  auto& [id, demand, shunt, voltage, reference, area, name, place, reactive_demand, reactive_shunt,
         min_voltage, max_voltage, angle, regulated] = bus;
  archive(id, demand, shunt, voltage, reference, area, name, place, reactive_demand, reactive_shunt,
          min_voltage, max_voltage, angle, regulated);
}

void members(auto& archive, Line& line) {
  auto& [id, from, to, reactance, ratings, shift, min_angle, max_angle, in_service, resistance, charging, tap,
         conductance] = line;
  archive(id, from, to, reactance, ratings, shift, min_angle, max_angle, in_service, resistance, charging,
          tap, conductance);
}

void members(auto& archive, CostCurve& cost) {
  auto& [constant, linear, quadratic, kinks] = cost;
  archive(constant, linear, quadratic, kinks);
}

void members(auto& archive, CommitmentRules& rules) {
  auto& [min_up, min_down, start_costs, stop_cost, start_limit, stop_limit, must_run, quick_start] = rules;
  archive(min_up, min_down, start_costs, stop_cost, start_limit, stop_limit, must_run, quick_start);
}

void members(auto& archive, Unit& unit) {
  auto& [id, bus, minimum, maximum, cost, ramp, renewable, in_service, fuel, commitment, set_point, reactive,
         condenser, participation] = unit;
  archive(id, bus, minimum, maximum, cost, ramp, renewable, in_service, fuel, commitment, set_point, reactive,
          condenser, participation);
}

void members(auto& archive, Link& link) {
  auto& [id, from, to, minimum, maximum, fixed_loss, loss_factor, in_service, set_point, from_reactive,
         to_reactive] = link;
  archive(id, from, to, minimum, maximum, fixed_loss, loss_factor, in_service, set_point, from_reactive,
          to_reactive);
}

void members(auto& archive, Store& store) {
  auto& [id, bus, charge_limit, discharge_limit, min_energy, max_energy, initial_energy, charge_efficiency,
         discharge_efficiency, standing_loss, cost, inflow, in_service, fuel, reactive] = store;
  archive(id, bus, charge_limit, discharge_limit, min_energy, max_energy, initial_energy, charge_efficiency,
          discharge_efficiency, standing_loss, cost, inflow, in_service, fuel, reactive);
}

void members(auto& archive, Reserve& reserve) {
  auto& [id, direction, response, requirement, shortage_price, offers, duration, service, day_ahead_only] =
      reserve;
  archive(id, direction, response, requirement, shortage_price, offers, duration, service, day_ahead_only);
}

void members(auto& archive, Interface& interface) {
  auto& [id, lines, minimum, maximum] = interface;
  archive(id, lines, minimum, maximum);
}

void members(auto& archive, Contingency& contingency) {
  auto& [id, lines, links, stores, units, loads, line_changes] = contingency;
  archive(id, lines, links, stores, units, loads, line_changes);
}

void members(auto& archive, AcFault& fault) {
  auto& [kind, id, message] = fault;
  archive(kind, id, message);
}

void members(auto& archive, Network& network) {
  auto& [base_mva, buses, lines, units, links, stores, reserves, interfaces, ac_faults] = network;
  archive(base_mva, buses, lines, units, links, stores, reserves, interfaces, ac_faults);
}

void members(auto& archive, Series& series) {
  auto& [quantity, element, start, step, values, origin] = series;
  archive(quantity, element, start, step, values, origin);
}

void members(auto& archive, InputFile& input) {
  auto& [path, checksum] = input;
  archive(path, checksum);
}

void members(auto& archive, ForcedOutage& outage) {
  auto& [id, hours_to_failure, hours_to_repair] = outage;
  archive(id, hours_to_failure, hours_to_repair);
}

void members(auto& archive, Uncertainty& uncertainty) {
  auto& [outages, factors, seed] = uncertainty;
  archive(outages, factors, seed);
}

void members(auto& archive, Study& study) {
  auto& [network, series, forecast, time_limits, contingencies, default_length, inputs, notes, day_ahead,
         uncertainty, named_contingencies] = study;
  archive(network, series, forecast, time_limits, contingencies, default_length, inputs, notes, day_ahead,
          uncertainty, named_contingencies);
}

}  // namespace redline
