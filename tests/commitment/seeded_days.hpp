// Seeded days on a triangle of buses, with every kind of rule.
#pragma once

#include <random>

#include "commitment/day_ahead.hpp"

namespace redline::testing {

struct Day {
  Network network;
  DispatchSettings settings;
  std::vector<Conditions> hours;
  SimulationState state;

  /// Hours with the case's own data, and these demands at its last bus.
  void set_demand(const std::vector<double>& demands) {
    Conditions hour;
    hour.demand.resize(network.buses.size());
    for (const Line& line : network.lines) hour.ratings.push_back(line.ratings);
    for (const Unit& unit : network.units) {
      hour.available.push_back(unit.maximum);
      hour.minimum.push_back(unit.minimum);
      hour.maximum.push_back(unit.maximum);
    }
    hour.cost_factor.assign(network.units.size(), 1);
    hour.unit_on.assign(network.units.size(), 1);
    hour.line_on.assign(network.lines.size(), 1);
    hour.link_on.assign(network.links.size(), 1);
    for (const Reserve& reserve : network.reserves) hour.requirement.push_back(reserve.requirement);
    for (const Store& store : network.stores) {
      hour.inflow.push_back(store.inflow);
      state.energy.push_back(store.initial_energy);
    }
    hour.store_on.assign(network.stores.size(), 1);
    for (const double demand : demands) {
      hour.demand.back() = demand;
      hours.push_back(hour);
    }
    state.output.resize(network.units.size());
  }

  [[nodiscard]] commitment::DayAheadResult commit(double gap = 0) const {
    validate(network);
    return commitment::commit_day_ahead(network, settings, {.hours = hours, .state = state, .gap = gap});
  }
};

class DayMaker {
 public:
  explicit DayMaker(int seed) : random_(seed) {}

  /// The committable units come first, and one wind farm last.
  Day make(int units, int hours) {
    day_.settings.curtail_cost = chance(0.5) ? 0 : 30;
    const double size = 60.0 * units;
    add_grid(size);
    for (int u = 0; u < units; ++u) add_unit();
    day_.network.units.push_back({.bus = 1, .maximum = size / 2, .renewable = true});
    if (chance(0.7)) add_store(size);
    if (chance(0.8)) add_reserves(size);
    std::vector<double> demands(hours);
    for (double& demand : demands) demand = between(0.2, 0.9) * size;
    day_.set_demand(demands);
    for (Conditions& hour : day_.hours) vary(hour, size);
    if (chance(0.8)) add_history(units);
    return day_;
  }

 private:
  double between(double low, double high) { return low + (high - low) * (random_() % 10'000) / 10'000; }
  bool chance(double share) { return between(0, 1) < share; }
  int below(int count) { return static_cast<int>(random_() % count); }

  void add_grid(double size) {
    Network& network = day_.network;
    network.buses.resize(3);
    network.lines = {{.from = 0, .to = 1, .reactance = 0.1, .shift = chance(0.3) ? 0.02 : 0},
                     {.from = 1, .to = 2, .reactance = 0.2},
                     {.from = 0, .to = 2, .reactance = 0.1, .ratings = {between(0.2, 0.6) * size}}};
    if (chance(0.4)) network.links.push_back({"link", 0, 2, -10, 10, 0, 0.02});
    if (chance(0.3)) network.interfaces.push_back({"in", {{1, 1}, {2, 1}}, -size, 0.6 * size});
  }

  void add_unit() {
    Unit unit{.bus = below(3), .maximum = between(40, 140)};
    unit.minimum = between(0.1, 0.6) * unit.maximum;
    unit.cost = {between(0, 400), between(10, 40), 0, {{0.7 * unit.maximum, between(0, 10)}}};
    if (chance(0.7)) unit.ramp = between(0.2, 2);
    CommitmentRules& rules = unit.commitment;
    rules.min_up = between(0, 3.5);
    rules.min_down = between(0, 3.5);
    const double hot = between(0, 800);
    if (chance(0.8)) rules.start_costs = {{0, hot}, {between(1, 5), hot + between(0, 800)}};
    if (chance(0.3)) rules.stop_cost = between(0, 200);
    if (chance(0.7)) rules.start_limit = between(0.2, 1) * unit.maximum;
    if (chance(0.7)) rules.stop_limit = between(0.2, 1) * unit.maximum;
    rules.must_run = chance(0.05);
    day_.network.units.push_back(unit);
  }

  void add_store(double size) {
    Store store{.bus = below(3), .charge_limit = chance(0.7) ? size / 10 : 0, .discharge_limit = size / 8};
    store.max_energy = size / 3;
    store.min_energy = size / 30;
    store.initial_energy = between(store.min_energy, store.max_energy);
    store.charge_efficiency = between(0.8, 1);
    store.discharge_efficiency = between(0.8, 1);
    store.standing_loss = chance(0.5) ? 0.01 : 0;
    store.cost = between(0, 2);
    store.inflow = size / 30;
    day_.network.stores.push_back(store);
  }

  void add_reserves(double size) {
    using enum Reserve::Direction;
    Network& network = day_.network;
    for (const auto& [direction, response] :
         {std::pair(up, 30.0), std::pair(up, 10.0), std::pair(down, 15.0)}) {
      Reserve reserve{.direction = direction, .response = response, .requirement = between(0, 0.08) * size};
      for (int u = 0; u < std::ssize(network.units); ++u) {
        if (u == 0 || chance(0.7)) reserve.offers.push_back({u, false, between(0, 3), between(10, 80)});
      }
      if (!network.stores.empty()) reserve.offers.push_back({0, true});
      network.reserves.push_back(reserve);
    }
  }

  void vary(Conditions& hour, double size) {
    const int wind = static_cast<int>(hour.available.size()) - 1;
    hour.demand[0] = between(-0.03, 0.1) * size;
    hour.available[wind] = between(0, size / 2);
    hour.minimum[wind] = between(0, 0.3) * hour.available[wind];
    for (int u = 0; u < wind; ++u) {
      hour.unit_on[u] = chance(0.04) ? 0 : 1;
      hour.cost_factor[u] = between(0.9, 1.1);
      if (chance(0.05)) hour.maximum[u] *= between(0.3, 1);
      if (chance(0.05)) hour.minimum[u] *= between(0.5, 1.5);
    }
    if (chance(0.1)) hour.line_on[0] = 0;
    if (chance(0.1)) hour.line_on[1] = 0;
  }

  void add_history(int units) {
    day_.state.history.resize(units + 1);
    for (int u = 0; u < units; ++u) {
      const Unit& unit = day_.network.units[u];
      day_.state.history[u] = {chance(0.6), std::chrono::minutes(15) * (1 + below(20))};
      if (day_.state.history[u].on) day_.state.output[u] = between(unit.minimum, unit.maximum);
    }
  }

  std::mt19937 random_;
  Day day_;
};

}  // namespace redline::testing
