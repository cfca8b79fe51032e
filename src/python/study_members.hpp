// The members of a Study, for byte_archive.hpp. Each struct is taken apart whole, so that a new member does
// not compile until it is listed here.
#pragma once

#include "redline/simulation/study.hpp"

namespace redline {

void members(auto& archive, Bus& bus) {
  auto& [id, demand, shunt, voltage, reference, area, name, place] = bus;
  archive(id, demand, shunt, voltage, reference, area, name, place);
}

void members(auto& archive, Line& line) {
  auto& [id, from, to, reactance, ratings, shift, min_angle, max_angle, in_service] = line;
  archive(id, from, to, reactance, ratings, shift, min_angle, max_angle, in_service);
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
  auto& [id, bus, minimum, maximum, cost, ramp, renewable, in_service, fuel, commitment] = unit;
  archive(id, bus, minimum, maximum, cost, ramp, renewable, in_service, fuel, commitment);
}

void members(auto& archive, Link& link) {
  auto& [id, from, to, minimum, maximum, fixed_loss, loss_factor, in_service] = link;
  archive(id, from, to, minimum, maximum, fixed_loss, loss_factor, in_service);
}

void members(auto& archive, Store& store) {
  auto& [id, bus, charge_limit, discharge_limit, min_energy, max_energy, initial_energy, charge_efficiency,
         discharge_efficiency, standing_loss, cost, inflow, in_service, fuel] = store;
  archive(id, bus, charge_limit, discharge_limit, min_energy, max_energy, initial_energy, charge_efficiency,
          discharge_efficiency, standing_loss, cost, inflow, in_service, fuel);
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

void members(auto& archive, Network& network) {
  auto& [base_mva, buses, lines, units, links, stores, reserves, interfaces] = network;
  archive(base_mva, buses, lines, units, links, stores, reserves, interfaces);
}

void members(auto& archive, Series& series) {
  auto& [quantity, element, start, step, values, origin] = series;
  archive(quantity, element, start, step, values, origin);
}

void members(auto& archive, InputFile& input) {
  auto& [path, checksum] = input;
  archive(path, checksum);
}

void members(auto& archive, Study& study) {
  auto& [network, series, forecast, time_limits, contingencies, default_length, inputs, notes, day_ahead] =
      study;
  archive(network, series, forecast, time_limits, contingencies, default_length, inputs, notes, day_ahead);
}

}  // namespace redline
