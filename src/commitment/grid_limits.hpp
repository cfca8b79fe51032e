// A grid's power rows: each island's balance, and the limits of its lines and interfaces once they are
// broken.
//
// A flow is linear in the power p put in at the buses, flow = PTDF'p + what flows when p is zero, so a limit
// is one dense row. Few of them ever bind, and the others are never written down.
#pragma once

#include <map>
#include <set>
#include <tuple>

#include "commitment/problem.hpp"
#include "grid/dc/power_flow.hpp"
#include "redline/dispatch/settings.hpp"
#include "redline/grid/series.hpp"

namespace redline::commitment {

class GridLimits {
 public:
  /// `fixed_power` is by hour and bus: all that is put in, or taken out, whatever is decided.
  GridLimits(const Network& network, const DispatchSettings& settings, std::span<const Conditions> hours,
             std::vector<std::vector<double>> fixed_power, double penalty);

  void add_balances(int hour, std::vector<SystemRow>& rows) const;
  /// The worst few of those that are broken and have not been added.
  void add_broken(int hour, std::span<const double> power, std::vector<SystemRow>& rows);

 private:
  using Factors = std::shared_ptr<const std::vector<double>>;
  enum class Kind { line, interface, angle };
  /// sign x the quantity >= sign x its limit
  struct Side {
    Kind kind = Kind::line;
    int element = 0;
    int sign = 1;

    bool operator==(const Side&) const = default;
    bool operator<(const Side& other) const {
      return std::tie(kind, element, sign) < std::tie(other.kind, other.element, other.sign);
    }
  };
  struct Breach {
    Side side;
    double excess = 0;
  };
  struct Topology {
    PowerFlow flow;
    std::vector<Factors> islands;
    std::map<Side, Factors> factors;
  };

  void find_breaches(int hour);
  Factors factors_of(Topology& topology, Side side) const;

  const Network& network_;
  std::span<const Conditions> hours_;
  std::vector<std::vector<double>> fixed_power_;
  double penalty_;
  double angle_limit_;
  std::vector<std::shared_ptr<Topology>> topologies_;  // by hour
  std::vector<std::set<Side>> added_;
  std::vector<Breach> breaches_;
  Vector angle_, flow_;
};

}  // namespace redline::commitment
