// The grid as a case file describes it. Power is in MW, money in $/h and angles in radians. Elements refer
// to buses by index. Elements out of service are kept, since a series may switch them on.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "redline/linalg/sparse_matrix.hpp"

namespace redline {

struct Coordinates {
  double latitude = 0;
  double longitude = 0;
};

struct Bus {
  std::string id;
  double demand = 0;   ///< negative for an injection
  double shunt = 0;    ///< a fixed load that no factor scales
  double voltage = 1;  ///< per unit
  bool reference = false;
  std::string area;
  std::string name;
  std::optional<Coordinates> place;
};

/// normal <= lte <= ste; kInfinity where unlimited.
struct Ratings {
  double normal = kInfinity;
  double lte = kInfinity;
  double ste = kInfinity;

  /// The upper end of zone 0, 1 or 2.
  [[nodiscard]] double top_of(int zone) const { return zone == 0 ? normal : zone == 1 ? lte : ste; }
  bool operator==(const Ratings&) const = default;
};

/// flow = base_mva (angle_from - angle_to - shift) / reactance
struct Line {
  std::string id;
  int from = 0;
  int to = 0;
  double reactance = 0;  ///< per unit, times the tap ratio; 0 ties both ends to one angle
  Ratings ratings;
  double shift = 0;
  double min_angle = -kInfinity;  ///< limits on angle_from - angle_to
  double max_angle = kInfinity;
  bool in_service = true;
};

/// A convex cost: constant + linear p + quadratic p^2 + the sum over kinks of rise max(p - at, 0).
struct CostCurve {
  struct Kink {
    double at = 0;
    double rise = 0;
  };
  double constant = 0;
  double linear = 0;
  double quadratic = 0;
  std::vector<Kink> kinks;  ///< by rising `at`

  [[nodiscard]] double operator()(double output) const;
};

struct Unit {
  std::string id;
  int bus = 0;
  double minimum = 0;  ///< either limit may be infinite
  double maximum = 0;
  CostCurve cost;
  double ramp = kInfinity;  ///< MW per minute
  bool renewable = false;   ///< gives 0 to what is available: its series, or else `maximum`
  bool in_service = true;
};

/// An HVDC link: takes `flow` at the from-bus and gives flow - fixed_loss - loss_factor flow at the to-bus.
struct Link {
  std::string id;
  int from = 0;
  int to = 0;
  double minimum = 0;
  double maximum = 0;
  double fixed_loss = 0;
  double loss_factor = 0;
  bool in_service = true;
};

struct Network {
  double base_mva = 100;
  std::vector<Bus> buses;
  std::vector<Line> lines;
  std::vector<Unit> units;
  std::vector<Link> links;
};

/// Throws InputError, naming the element, for a bad index, NaN, crossed limits or a non-convex cost.
void validate(const Network& network);

}  // namespace redline
