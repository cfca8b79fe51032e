#include "redline/grid/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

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

bool is_amount(double value) { return value >= 0 && value < kInfinity; }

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
  const CommitmentRules& rules = unit.commitment;
  check.require(is_amount(rules.min_up) && is_amount(rules.min_down),
                "its minimum times must be finite and not negative");
  check.require(rules.start_limit >= 0 && rules.stop_limit >= 0,
                "its start and stop limits must not be negative");
  check.require(std::isfinite(rules.stop_cost), "its stop cost must be finite");
  CommitmentRules::StartCost before{0, -kInfinity};
  for (const CommitmentRules::StartCost& step : rules.start_costs) {
    check.require(std::isfinite(step.hours_off + step.cost) && step.hours_off >= before.hours_off &&
                      step.cost >= before.cost,
                  "its start costs must be finite, and must not fall with the time that it has been off");
    before = step;
  }
}

void validate_store(const Store& store, const Network& network) {
  const ElementCheck check{"store", store.id};
  check.require_bus(store.bus, network);
  check.require(is_amount(store.charge_limit) && is_amount(store.discharge_limit) && is_amount(store.inflow),
                "its limits and its inflow must be finite and not negative");
  check.require(is_amount(store.min_energy) && is_amount(store.max_energy - store.min_energy),
                "its energy range must be finite, and keep 0 <= minimum <= maximum");
  check.require(store.min_energy <= store.initial_energy && store.initial_energy <= store.max_energy,
                "it starts outside its energy range");
  for (const double efficiency : {store.charge_efficiency, store.discharge_efficiency})
    check.require(0 < efficiency && efficiency <= 1, "its efficiencies must be above 0 and at most 1");
  check.require(0 <= store.standing_loss && store.standing_loss < 1,
                "its standing loss must be from 0 to below 1");
  check.require(is_amount(store.cost), "its cost must be finite and not negative");
}

void validate_reserve(const Reserve& reserve, const Network& network) {
  const ElementCheck check{"reserve", reserve.id};
  check.require(reserve.response > 0, "its response time must be positive");
  check.require(is_amount(reserve.requirement) && is_amount(reserve.shortage_price.value_or(0)) &&
                    is_amount(reserve.duration),
                "its requirement, shortage price and duration must be finite and not negative");
  check.require(!reserve.offers.empty(), "no unit or store is eligible for it");
  std::set<std::pair<bool, int>> holders;
  for (const Reserve::Offer& offer : reserve.offers) {
    check.require(offer.holder >= 0 && offer.holder < (offer.is_store ? std::ssize(network.stores)
                                                                      : std::ssize(network.units)),
                  "one of its holders does not exist");
    check.require(holders.emplace(offer.is_store, offer.holder).second, "it lists a holder twice");
    check.require(is_amount(offer.price) && offer.limit >= 0,
                  "its offers' prices and limits must not be negative");
  }
  for (const Reserve& zone : network.reserves) {
    check.require(reserve.service.empty() || zone.service != reserve.service ||
                      (zone.direction == reserve.direction && zone.response == reserve.response &&
                       zone.duration == reserve.duration),
                  "the zones of one service must agree in direction, response and duration");
  }
}

void validate_interface(const Interface& interface, const Network& network) {
  const ElementCheck check{"interface", interface.id};
  check.require_range(interface.minimum, interface.maximum);
  for (const auto& [line, weight] : interface.members)
    check.require(line >= 0 && line < std::ssize(network.lines) && std::isfinite(weight),
                  "each member must be a line with a finite weight");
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

double Interface::flow(std::span<const double> flows) const {
  double sum = 0;
  for (const auto& [line, weight] : members) sum += weight * flows[line];
  return sum;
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
  for (const Store& store : network.stores) validate_store(store, network);
  for (const Reserve& reserve : network.reserves) validate_reserve(reserve, network);
  for (const Interface& interface : network.interfaces) validate_interface(interface, network);
}

}  // namespace redline
