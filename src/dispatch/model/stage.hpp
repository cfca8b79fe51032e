// One period of a window: its data, and the dispatch that is being tried in it.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>

#include "dispatch/model/islands.hpp"
#include "dispatch/model/offers.hpp"
#include "dispatch/model/row.hpp"
#include "grid/topology.hpp"
#include "redline/grid/series.hpp"

namespace redline::dispatch {

/// What the search for the zones has decided about one line. Zones are 0 (normal), 1 (LTE) and 2 (STE).
struct LineTerms {
  int paid = 0;  ///< zones up to this one are paid for, so using them costs nothing more
  int cap = 2;   ///< the highest zone it may use, if the clocks agree
  int pull = 0;  ///< DCA: how many ratings its last flow was clearly beyond, signed as that flow

  bool operator==(const LineTerms&) const = default;
};

inline double greatest_output(const Unit& unit, const Conditions& now, int index) {
  return unit.renewable ? std::min(now.available[index], now.maximum[index]) : now.maximum[index];
}

/// What stays the same for a whole run.
struct Market {
  Market(const Network& grid, const DispatchSettings& chosen, double minutes);

  const Network& network;
  const DispatchSettings& settings;
  Offers offers;
  Vector ramp;       ///< MW in a period, by unit
  Vector shunt;      ///< by bus
  double reach = 0;  ///< stands in for an infinite limit of a unit or link; an answer there is unbounded
  double least_reach = 0;
  bool has_unbounded_offers = false;

  /// Keeps `reach` far above these periods' demand.
  void widen_reach(std::span<const Conditions* const> periods);
  [[nodiscard]] bool is_at_reach(int offer, double x) const {
    return std::abs(x + (offer < offers.first_link ? offers.origin[offer] : 0)) > reach - 1;
  }
};

struct Stage {
  /// Sets the bounds of all offers. Each unit was last somewhere in [before_low, before_high]; NaN frees it
  /// of its ramp.
  void load(const Market& market, const Conditions& now, Topology& grid, std::span<const double> before_low,
            std::span<const double> before_high);

  /// Flows, angles, imbalances and cost, from x.
  void run_power_flow(const Market& market);
  /// Reduced costs, from the prices.
  void price_offers(const Market& market);

  const Conditions* conditions = nullptr;
  Topology* topology = nullptr;
  Vector unit_low, unit_high;  ///< the outputs within reach; NaN for a unit that no ramp will hold next
  std::vector<std::uint8_t> ramp_holds;  ///< by unit: it is tied to its output in the period before
  Vector lower, upper;                   ///< by offer
  Vector offer_cost, offer_curvature;    ///< those of Offers, with this period's cost factors
  bool is_clipped = false;               ///< some unit's limit was cut to the market's reach
  Vector fixed_injection;
  double fixed_cost = 0;

  std::vector<std::uint8_t> open_zone;  ///< by line, as the clocks allow
  std::vector<LineTerms> terms;
  Vector normal;
  Vector quiet_low,
      quiet_high;  ///< by line: between these its flow is allowed, and costs nothing at the margin
  Vector proximal_centre;

  Vector x, flow, angle, imbalance;
  double cost = 0;
  std::vector<std::pair<decltype(Row{}.key()), double>> priced_rows;  ///< the duals that the prices are for
  std::int64_t topology_serial = -1;
  Vector price;
  Vector reduced_cost;  ///< without the curvature's part

 private:
  void bound_units(const Market& market, std::span<const double> before_low,
                   std::span<const double> before_high);
  void apply_cost_factors(const Market& market);
  void bound_buses(const Market& market);
  void bound_links(const Market& market);

  Islands islands_;
  std::vector<double> cost_factor_;    // that offer_cost is for
  double most_output_ = 0;             // of all units together
  Vector injection_, next_injection_;  // the former is what the flows are for
};

}  // namespace redline::dispatch
