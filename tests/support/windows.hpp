// A loaded window and an engine, without a simulator around them.
#pragma once

#include "dispatch/engines/working_set/working_set_engine.hpp"
#include "dispatch/zones/search.hpp"
#include "model/components/components.hpp"
#include "support/studies.hpp"

namespace redline::testing {

using namespace dispatch;

inline constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

/// Each line may be beyond its normal rating in so many periods of the window.
class BudgetRules final : public ZoneRules {
 public:
  explicit BudgetRules(int periods) : periods_(periods) {}

  void open_zones(int /*stage*/, std::span<std::uint8_t> zones) const override {
    std::ranges::fill(zones, periods_ > 0 ? 2 : 0);
  }
  [[nodiscard]] bool allows(int /*line*/, std::span<const std::uint8_t> zones) const override {
    return std::ssize(zones) - std::ranges::count(zones, 0) <= periods_;
  }
  void best_schedule(int /*line*/, std::span<const ZoneWorths> worths,
                     std::span<std::uint8_t> zones) const override {
    for (std::size_t s = 0; s < zones.size(); ++s) {
      const auto better =
          std::ranges::count_if(worths, [&](const ZoneWorths& other) { return other[2] > worths[s][2]; });
      zones[s] = better < periods_ ? 2 : 0;
    }
  }
  [[nodiscard]] ClockReading reading(int /*line*/) const override {
    return {{0, 0}, {periods_, periods_}, 0, 1000};
  }

 private:
  int periods_;
};

inline Conditions conditions_of(const Network& network, double load) {
  Conditions now;
  for (const Bus& bus : network.buses) now.demand.push_back(load * bus.demand);
  for (const Line& line : network.lines) now.ratings.push_back(line.ratings);
  for (const Unit& unit : network.units) {
    now.available.push_back(unit.maximum);
    now.minimum.push_back(unit.renewable ? 0 : unit.minimum);
    now.maximum.push_back(unit.maximum);
  }
  now.cost_factor.assign(network.units.size(), 1);
  now.unit_on.assign(network.units.size(), 1);
  now.line_on.assign(network.lines.size(), 1);
  now.link_on.assign(network.links.size(), 1);
  now.store_on.assign(network.stores.size(), 1);
  now.inflow.assign(network.stores.size(), 0);
  now.energy_value.assign(network.stores.size(), 30);
  now.energy_target.assign(network.stores.size(), kNan);
  return now;
}

struct WindowShape {
  DispatchSettings settings{.model = Model::strict};
  Values loads{1};
  int zone_budget = 1000;
  std::vector<int> contingencies;
  int futures = 1;
};

struct TestWindow {
  explicit TestWindow(Network grid, WindowShape chosen = {})
      : network(std::move(grid)),
        shape(std::move(chosen)),
        rules(shape.settings.model == Model::strict ? 0 : shape.zone_budget),
        window({network, shape.settings, 15, shape.futures},
               std::make_unique<DcAngles>(network, false, ContingencyList{shape.contingencies}),
               kComponents) {
    for (const double load : shape.loads) conditions.push_back(conditions_of(network, load));
    load();
  }

  void load() {
    std::vector<const Conditions*> periods(conditions.size());
    std::ranges::transform(conditions, periods.begin(), [](const Conditions& each) { return &each; });
    SimulationState state{decltype(SimulationState::output)(network.units.size())};
    for (const Store& store : network.stores) state.energy.push_back(store.initial_energy);
    window.load(periods, state);
    search.begin(rules);
  }
  Answer solve(const Request& request = {}) { return engine->solve(terms, *start, request); }

  /// Solves with the fast engine, and puts `point` at the optimum, where a test may spoil it.
  WorkingSet& settle() {
    require_optimum(solve(), terms);
    auto& set = dynamic_cast<WindowSets&>(*start).from(0);
    point.fit_window();
    point.compute_prices(set.span, set.rows);
    OfferScreen(point).recall(set);
    point.run_power_flows(set.span);
    return set;
  }

  Network network;
  WindowShape shape;
  BudgetRules rules;
  std::vector<Conditions> conditions;
  Window window;
  LineTerms terms{window};
  DispatchObserver observer;
  std::unique_ptr<Engine> engine = make_engine(window, observer);
  std::unique_ptr<WarmStart> start = engine->new_start();
  Search search{*engine, terms, observer};
  OperatingPoint point{window, dynamic_cast<const DcAngles&>(window.formulation())};
};

}  // namespace redline::testing
