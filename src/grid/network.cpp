#include "redline/grid/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "redline/error.hpp"

namespace redline {
namespace {

/// Names the element under test in every complaint.
struct ElementCheck {
  const char* kind;
  const std::string& id;

  void require(bool holds, const char* complaint) const {
    if (!holds) throw InputError(fmt::format("{} {}: {}", kind, id, complaint));
  }
  void require_bus(int bus, const Network& network) const {
    require(bus >= 0 && bus < std::ssize(network.buses), "its bus does not exist");
  }
  void require_range(double minimum, double maximum) const {
    require(minimum <= maximum && minimum < kInfinity && maximum > -kInfinity,
            "its minimum is above its maximum, or one is not a number");
  }
};

void validate_line(const Line& line, const Network& network) {
  const ElementCheck check{"line", line.id};
  check.require_bus(line.from, network);
  check.require_bus(line.to, network);
  check.require(std::isfinite(line.reactance) && std::isfinite(line.shift),
                "its reactance and phase shift must be finite");
  const auto& [normal, lte, ste] = line.ratings;
  check.require(0 < normal && normal <= lte && lte <= ste, "its ratings must keep 0 < normal <= LTE <= STE");
  check.require(line.min_angle <= line.max_angle, "its angle limits cross");
}

void validate_unit(const Unit& unit, const Network& network) {
  const ElementCheck check{"unit", unit.id};
  check.require_bus(unit.bus, network);
  check.require_range(unit.minimum, unit.maximum);
  check.require(unit.ramp > 0, "its ramp rate must be positive");
  const CostCurve& cost = unit.cost;
  check.require(std::isfinite(cost.constant + cost.linear + cost.quadratic), "its cost must be finite");
  check.require(cost.quadratic >= 0, "its cost is not convex");
  double last = -kInfinity;
  for (const auto& [at, rise] : cost.kinks) {
    check.require(std::isfinite(at + rise) && at >= last, "its cost's breakpoints must be finite and rise");
    check.require(rise >= 0, "its cost is not convex");
    last = at;
  }
}

void validate_link(const Link& link, const Network& network) {
  const ElementCheck check{"link", link.id};
  check.require_bus(link.from, network);
  check.require_bus(link.to, network);
  check.require_range(link.minimum, link.maximum);
  check.require(std::isfinite(link.fixed_loss + link.loss_factor), "its losses must be finite");
}

}  // namespace

double CostCurve::operator()(double output) const {
  double cost = constant + (linear + quadratic * output) * output;
  for (const auto& [at, rise] : kinks) cost += rise * std::max(output - at, 0.0);
  return cost;
}

double CommitmentRules::start_cost(double hours_off) const {
  double cost = start_costs.empty() ? 0 : start_costs.front().cost;
  for (const StartCost& step : start_costs) cost = hours_off >= step.hours_off ? step.cost : cost;
  return cost;
}

void validate(const Network& network) {
  if (network.buses.empty()) throw InputError("the case has no bus");
  if (!(network.base_mva > 0 && network.base_mva < kInfinity))
    throw InputError("the MVA base must be positive");
  for (const Bus& bus : network.buses) {
    ElementCheck{"bus", bus.id}.require(std::isfinite(bus.demand + bus.shunt),
                                        "its demand and shunt must be finite");
  }
  for (const Line& line : network.lines) validate_line(line, network);
  for (const Unit& unit : network.units) validate_unit(unit, network);
  for (const Link& link : network.links) validate_link(link, network);
}

}  // namespace redline
