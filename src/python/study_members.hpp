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

void members(auto& archive, Unit& unit) {
  auto& [id, bus, minimum, maximum, cost, ramp, renewable, in_service] = unit;
  archive(id, bus, minimum, maximum, cost, ramp, renewable, in_service);
}

void members(auto& archive, Link& link) {
  auto& [id, from, to, minimum, maximum, fixed_loss, loss_factor, in_service] = link;
  archive(id, from, to, minimum, maximum, fixed_loss, loss_factor, in_service);
}

void members(auto& archive, Network& network) {
  auto& [base_mva, buses, lines, units, links] = network;
  archive(base_mva, buses, lines, units, links);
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
  auto& [network, series, forecast, time_limits, contingencies, default_length, inputs, notes] = study;
  archive(network, series, forecast, time_limits, contingencies, default_length, inputs, notes);
}

}  // namespace redline
