// A unit commitment problem, hour by hour, in MW and $:
//
//   minimise    the generators' running, start and stop costs + the stores' and the flows' costs
//               + each system row's penalty x what it lacks
//   subject to  each generator's, store's and flow's own rules, and in each hour the system rows
//                 reserve:  the sum of the offers that count in it        >= need
//                 power:    the sum over buses of factor x power put in   >= need, or = need for a balance.
//
// Only the system rows join one generator to another. PGLib-UC's files and a grid's day ahead both take this
// form.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "redline/grid/network.hpp"

namespace redline::commitment {

/// A generator's limits and convex cost while it is on.
struct Curve {
  struct Segment {
    double width = 0;
    double price = 0;
  };
  double minimum = 0;
  double maximum = 0;
  double cost = 0;                ///< of an hour at the minimum
  std::vector<Segment> segments;  ///< from the minimum to the maximum, by rising price

  /// Of an hour at the maximum.
  [[nodiscard]] double full_cost() const;
};

/// What a generator or a store can hold for one reserve service.
struct ReserveOffer {
  bool up = true;
  double price = 0;
  double limit = kInfinity;
  double reach = kInfinity;  ///< bounds the sum of this and the earlier offers in its direction
  double duration = 0;       ///< hours for which a store needs the energy
  std::vector<int> rows;     ///< the reserves in which it counts
};

struct Generator {
  struct StartCost {
    double hours_off = 0;  ///< it holds from this long off; the first also holds before
    double cost = 0;
  };
  enum class Before { off, on, either };  ///< `either`: as suits the schedule, since long ago

  std::string name;
  int bus = 0;
  std::vector<Curve> curves;         ///< one for each hour, or one for all
  std::vector<ReserveOffer> offers;  ///< by rising reach
  std::vector<std::uint8_t> out;  ///< by hour, or empty. An outage ends a run at no cost, whatever the rules.

  int min_up = 1;
  int min_down = 1;
  std::vector<StartCost> start_costs;  ///< by rising `hours_off`, and never falling in cost
  double stop_cost = 0;
  bool must_run = false;  ///< whenever outages and its down time allow
  bool may_stop = true;

  double ramp_up = kInfinity;  ///< from one hour on to the next; where the limits move further, they win
  double ramp_down = kInfinity;
  double start_limit = kInfinity;  ///< on output plus reserve in a run's first hour
  double stop_limit = kInfinity;   ///< and in its last
  double stop_output = kInfinity;  ///< on output alone in its last

  Before before = Before::either;
  double hours_before = 0;  ///< for which it has been on, or off
  int hours_owed = 0;       ///< what is left of its minimum time
  std::optional<double> output_before;

  /// Two rules of PGLib-UC. Upward reserve counts against `ramp_up`. And until the horizon is long enough to
  /// hold the whole of a start cost's step, a restart in that step pays as if the unit had not run since.
  bool pglib_rules = false;

  [[nodiscard]] const Curve& curve(int hour) const { return curves[curves.size() == 1 ? 0 : hour]; }
  [[nodiscard]] bool is_out(int hour) const { return !out.empty() && out[hour]; }
};

/// A store, which begins with `store.initial_energy` and pays `refill_price` for each MWh less at the end.
struct Storage {
  Store store;
  std::vector<double> inflow;  ///< by hour
  std::vector<std::uint8_t> in_service;
  std::vector<ReserveOffer> offers;
  double refill_price = 0;
};

/// From 0 to `width` MW that nothing ties to another hour: wind, shedding, spill or an HVDC link.
struct Flow {
  int bus = 0;
  double gain = 1;  ///< what each MW puts in at `bus`
  double width = 0;
  double price = 0;
  int far_bus = 0;
  double far_gain = 0;
  bool is_last_resort = false;  ///< so seldom used that a dispatch leaves it out until it would pay

  /// Its price less what it earns at these LMPs.
  [[nodiscard]] double net_price(std::span<const double> by_bus) const {
    return price - gain * by_bus[bus] - far_gain * by_bus[far_bus];
  }
};

struct SystemRow {
  double need = 0;
  double penalty = 0;
  bool is_balance = false;
  std::shared_ptr<const std::vector<double>> factors;  ///< by bus; none for a reserve
};

struct Hour {
  std::vector<SystemRow> rows;  ///< the reserves come first
  std::vector<Flow> flows;
  double fixed_cost = 0;
};

struct Problem {
  int buses = 1;
  int reserves = 0;
  std::vector<Hour> hours;
  std::vector<Generator> generators;
  std::vector<Storage> stores;
  double scarcity_price = 0;  ///< what energy costs when there is none to be had
  /// A schedule that leaves a row short is then no answer, and the penalties only guide the search.
  bool rows_are_hard = false;
  /// Given the power put in at each bus in an hour, appends rows for limits that it breaks. May be empty.
  std::function<void(int hour, std::span<const double> power, std::vector<SystemRow>& rows)>
      add_broken_limits;

  [[nodiscard]] int horizon() const { return static_cast<int>(hours.size()); }
};

/// By hour and then by system row. Rows that were added later have no entry, and count as zero.
using Prices = std::vector<std::vector<double>>;

/// What some part of the system gives in one hour.
struct Supply {
  std::vector<double> power;    ///< by bus
  std::vector<double> reserve;  ///< by row
  double cost = 0;

  explicit Supply(const Problem& problem) : power(problem.buses), reserve(problem.reserves) {}
  void clear();
  void add(const Flow& flow, double amount);
  void add(const ReserveOffer& offer, double amount);
  /// Moves a share of the way to another.
  void blend(const Supply& other, double share);
  [[nodiscard]] double in_row(const Hour& hour, int row) const;
};

/// The LMPs that follow from the prices of an hour's rows.
void price_buses(const Hour& hour, std::span<const double> prices, std::span<double> by_bus);

/// The hour's part of the Lagrangian that no generator or store has: the rows' needs at their prices, less
/// what the flows can earn. Their choices are added to `supply`, if there is one.
double price_hour(const Hour& hour, std::span<const double> prices, std::span<const double> by_bus,
                  Supply* supply = nullptr);

/// What a MW held on an offer earns, net of its price.
inline double margin(const ReserveOffer& offer, std::span<const double> prices) {
  double sum = -offer.price;
  for (const int row : offer.rows) sum += prices[row];
  return sum;
}

/// A price in $/MWh that is typical of the fleet, and above zero. Steps and tolerances are scaled by it.
double typical_price(std::span<const Generator> generators);

}  // namespace redline::commitment
