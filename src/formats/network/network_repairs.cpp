#include "formats/network/network_repairs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/brief_list.hpp"
#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

/// Dents in a cost curve, relative to its largest cost.
constexpr double kUnseenDent = 1e-12;   // floating-point noise, not worth a note
constexpr double kHarmlessDent = 1e-6;  // always taken for rounding
constexpr double kDeepestDent = 1e-3;   // never taken for rounding beyond this

double slope_between(const CostPoint& a, const CostPoint& b) {
  return (b.cost - a.cost) / (b.output - a.output);
}

/// The value of the last decimal that the points' outputs or costs are written with.
double last_decimal(const std::vector<CostPoint>& points, double CostPoint::*coordinate) {
  constexpr int kMostDecimals = 9;
  constexpr double kWhole = 1e-4;
  for (int decimals = 0; decimals < kMostDecimals; ++decimals) {
    const double scale = std::pow(10, decimals);
    const auto whole = [&](const CostPoint& point) {
      return std::abs(std::remainder(point.*coordinate * scale, 1)) < kWhole;
    };
    if (std::all_of(points.begin(), points.end(), whole)) return 1 / scale;
  }
  return 0;
}

/// The highest convex curve under the points, which rise in output.
std::vector<CostPoint> lower_hull(const std::vector<CostPoint>& points) {
  std::vector<CostPoint> hull;
  for (const CostPoint& point : points) {
    while (hull.size() >= 2 &&
           slope_between(hull[hull.size() - 2], hull.back()) >= slope_between(hull.back(), point))
      hull.pop_back();
    hull.push_back(point);
  }
  return hull;
}

CostCurve curve_through(const std::vector<CostPoint>& hull) {
  CostCurve curve{.linear = hull.size() > 1 ? slope_between(hull[0], hull[1]) : 0};
  curve.constant = hull[0].cost - curve.linear * hull[0].output;
  for (std::size_t k = 1; k + 1 < hull.size(); ++k)
    curve.kinks.push_back(
        {hull[k].output, slope_between(hull[k], hull[k + 1]) - slope_between(hull[k - 1], hull[k])});
  return curve;
}

void validate_network_at(const Network& network, std::string_view file, int line) {
  try {
    validate(network);
  } catch (const InputError& error) {
    fail_at(file, line, error.what());
  }
}

}  // namespace

void IdList::note(std::vector<std::string>& notes, std::string_view sentence) const {
  if (!empty()) notes.push_back(fmt::format("{}: {}.", sentence, brief_list(ids_)));
}

Ratings NetworkRepairs::ratings(std::string_view line, double normal, double lte, double ste) {
  if (normal == 0) {
    if (lte > 0 || ste > 0) unlimited_with_emergency_.add(line);
    return {};
  }
  if (lte == 0 || ste == 0) missing_ratings_.add(line);
  if (lte == 0) lte = normal;
  if (ste == 0) ste = std::max(normal, lte);
  if (normal > lte || lte > ste) disordered_ratings_.add(line);
  ste = std::max(normal, ste);
  return {normal, std::clamp(lte, normal, ste), ste};
}

CostCurve NetworkRepairs::cost_through(std::string_view unit, const std::vector<CostPoint>& given,
                                       const std::function<void(std::string_view)>& fail) {
  std::vector<CostPoint> points;
  double largest = 0;
  for (const CostPoint& point : given) {
    if (!points.empty() && point.output == points.back().output && point.cost == points.back().cost) continue;
    if (!points.empty() && point.output <= points.back().output)
      fail(fmt::format("the cost points of unit {} do not rise in output at {} MW; put them in order", unit,
                       point.output));
    points.push_back(point);
    largest = std::max(largest, std::abs(point.cost));
  }
  if (given.size() < 2) fail(fmt::format("the cost of unit {} has fewer than two points; add one", unit));

  const std::vector<CostPoint> hull = lower_hull(points);
  const double output_decimal = last_decimal(points, &CostPoint::output);
  const double cost_decimal = last_decimal(points, &CostPoint::cost);
  bool dented = false;
  for (std::size_t k = 1, right = 1; k + 1 < points.size(); ++k) {
    while (hull[right].output < points[k].output) ++right;
    const double slope = slope_between(hull[right - 1], hull[right]);
    const double dent = points[k].cost - hull[right].cost - slope * (points[k].output - hull[right].output);
    const double rounding = cost_decimal + std::abs(slope) * output_decimal;
    if (dent > std::clamp(rounding, kHarmlessDent * largest, kDeepestDent * largest)) {
      fail(fmt::format(
          "the cost of unit {} is not convex: at {} MW it lies {:.6g} $/h above a chord; make each "
          "slope at least the one before",
          unit, points[k].output, dent));
    }
    dented = dented || dent > kUnseenDent * largest;
  }
  if (dented) dented_costs_.add(unit);
  return curve_through(hull);
}

void NetworkRepairs::report(std::vector<std::string>& notes) const {
  unlimited_with_emergency_.note(
      notes, "Lines with a normal rating of 0 are unlimited, whatever their emergency ratings");
  missing_ratings_.note(
      notes, "An emergency rating of 0 on a rated line counts as not given, and equals the rating below it");
  disordered_ratings_.note(
      notes,
      "Ratings are out of order, so STE is raised to normal where below it and LTE is moved between the two");
  dented_costs_.note(notes, "Cost curves that rounding left slightly non-convex are repaired");
}

void validate_case(const Network& network, std::string_view file) { validate_network_at(network, file, 0); }

void validate_at(Unit unit, std::string_view file, int line) {
  unit.bus = 0;
  validate_network_at({.buses = {Bus{}}, .units = {std::move(unit)}}, file, line);
}

void validate_at(Store store, std::string_view file, int line) {
  store.bus = 0;
  validate_network_at({.buses = {Bus{}}, .stores = {std::move(store)}}, file, line);
}

}  // namespace redline::io
