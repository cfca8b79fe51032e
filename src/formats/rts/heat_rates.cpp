#include "formats/rts/heat_rates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace redline::io::rts {
namespace {

constexpr int kMostSegments = 100;

// Shares of PMax are rounded where they are written.
constexpr double kLargestShare = 1.001;
constexpr double kSameShare = 1e-8;     // RTS-GMLC writes PMin / PMax to nine decimals
constexpr double kCoarseShare = 0.005;  // others write two

double slope_after(const std::vector<CostPoint>& points, std::size_t k) {
  return (points[k + 1].cost - points[k].cost) / (points[k + 1].output - points[k].output);
}

}  // namespace

HeatRates::HeatRates(const CsvReader& csv)
    : csv_(csv),
      fuel_price_(csv, "Fuel Price $/MMBTU"),
      vom_(csv, "VOM"),
      first_share_(csv, "Output_pct_0"),
      average_(csv, "HR_avg_0") {
  for (int k = 1; k <= kMostSegments + 1; ++k) {
    Segment segment{{csv, fmt::format("Output_pct_{}", k)}, {csv, fmt::format("HR_incr_{}", k)}};
    if (k > 1 && !segment.share.exists() && !segment.increment.exists()) continue;
    if (k > kMostSegments)
      csv.fail(fmt::format("more than the limit of {} heat-rate segments", kMostSegments));
    if (k > std::ssize(segments_) + 1)
      csv.fail(fmt::format("heat-rate segment {} has columns, but not the one before; add them", k));
    segments_.push_back(std::move(segment));
  }
}

double HeatRates::price_at(const OptionalColumn& heat_rate) const {
  const bool no_fuel_cost = fuel_price_.number_or(1) == 0 || heat_rate.number() == 0;
  return (no_fuel_cost ? 0 : heat_rate.number() * fuel_price_.number() / 1000) + vom_.number_or(0);
}

double HeatRates::output_at(const OptionalColumn& share, const Unit& unit) const {
  if (share.number() < 0 || share.number() > kLargestShare)
    csv_.fail(share.index(), "the value is a share of PMax MW, so from 0 to 1");
  const double output = share.number() * unit.maximum;
  return std::abs(output - unit.minimum) <= kSameShare * unit.maximum ? unit.minimum : output;
}

/// The cost at the first output and at the end of each segment.
std::vector<CostPoint> HeatRates::written_points(const Unit& unit) const {
  const double first = first_share_.given() ? output_at(first_share_, unit) : unit.minimum;
  std::vector<CostPoint> points = {{first, first == 0 ? 0 : first * price_at(average_)}};
  bool ended = false;
  for (const auto& [share, increment] : segments_) {
    if (share.number_or(0) == 0 && increment.number_or(0) == 0) {
      ended = ended || !share.given();
      continue;
    }
    if (ended) csv_.fail(share.index(), "the segment before this one is missing; fill it in");
    const CostPoint last = points.back();
    const double output = output_at(share, unit);
    const bool below_minimum = !first_share_.given() && points.size() == 1 && output < first;
    if (share.number() == 0 || output == last.output || below_minimum) continue;
    points.push_back({output, last.cost + (output - last.output) * price_at(increment)});
  }
  return points;
}

std::vector<CostPoint> HeatRates::cost_points(const Unit& unit, double lowest) {
  if (fuel_price_.number_or(1) == 0) return {{0, 0}, {1, vom_.number_or(0)}};
  std::vector<CostPoint> points = written_points(unit);
  if (points.size() == 1) {
    const OptionalColumn& increment = segments_[0].increment;
    if (points[0].output >= unit.maximum || increment.number_or(0) == 0)
      return {{0, 0}, {1, price_at(average_)}};
    points.push_back({points[0].output + 1, points[0].cost + price_at(increment)});
  }
  // What lies below `lowest` need not be convex. Where it is, it stays, since any series file may lower a
  // limit.
  std::ptrdiff_t dented = 0;
  for (std::size_t k = 1; k + 1 < points.size() && points[k].output <= lowest; ++k) {
    if (points[k].output <= points[k - 1].output) break;
    if (slope_after(points, k - 1) > slope_after(points, k)) dented = static_cast<std::ptrdiff_t>(k);
  }
  points.erase(points.begin(), points.begin() + dented);
  if (dented == 0 && points[0].output > 0) extend_downwards(unit, std::min(lowest, 0.0), points);
  return points;
}

/// The average price holds below the first point if that keeps the curve convex. If not, the first slope goes
/// on downwards, which leaves the cost exact from that point up.
void HeatRates::extend_downwards(const Unit& unit, double lowest, std::vector<CostPoint>& points) {
  const double average = price_at(average_);
  const double slope = slope_after(points, 0);
  if (std::abs(average - slope) <= kSameShare * std::abs(slope)) return;
  if (average < slope) {
    points.insert(points.begin(), {lowest, lowest * average});
  } else if (points[0].output > unit.minimum + kCoarseShare * unit.maximum) {
    dearer_below_first_point_.add(unit.id);
  }
}

double HeatRates::flat_price(const Unit& unit) {
  const OptionalColumn& heat_rate = average_.number_or(0) != 0 ? average_ : segments_[0].increment;
  if (fuel_price_.number_or(0) == 0 || heat_rate.number_or(0) == 0) return vom_.number_or(0);
  if (unit.in_service) flattened_.add(unit.id);
  return price_at(heat_rate);
}

void HeatRates::report(std::vector<std::string>& notes) const {
  dearer_below_first_point_.note(
      notes,
      "Between PMin MW and Output_pct_0 a cost must stay convex, so it follows the first slope down and is "
      "above what HR_avg_0 gives");
  flattened_.note(
      notes,
      "Units that burn fuel are renewable by their Unit Type, so they pay their first heat rate "
      "throughout and are curtailed at a price; as CT, CC, STEAM or NUCLEAR they would be derated");
}

}  // namespace redline::io::rts
