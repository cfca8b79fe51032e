#include "formats/matpower/costs.hpp"

#include <algorithm>
#include <vector>

namespace redline::io::matpower {
namespace {

constexpr Column kCostModel{1, "MODEL"}, kCostCount{4, "NCOST"};
constexpr int kPiecewiseLinearCost = 1;
constexpr int kPolynomialCost = 2;

/// One of the two is empty.
struct CostTerms {
  bool polynomial = true;
  std::vector<double> falling_powers;
  std::vector<CostPoint> points;
};

CostTerms read_terms(const TableRow& row) {
  const double model = row.number(kCostModel);
  if (model != kPiecewiseLinearCost && model != kPolynomialCost)
    row.fail("MODEL must be 1 (piecewise linear) or 2 (polynomial)");
  const double count = row.number(kCostCount);
  const double needed = model == kPolynomialCost ? count : 2 * count;
  if (count < 0 || count != std::floor(count) || needed > row.table.columns - kCostCount.number)
    row.fail(fmt::format("NCOST is {}, which does not fit the numbers that follow it; mend either", count));

  const auto term = [&row](int k) { return row.number({kCostCount.number + 1 + k, "a cost term"}); };
  CostTerms terms{.polynomial = model == kPolynomialCost};
  for (int k = 0; k < static_cast<int>(count); ++k) {
    if (terms.polynomial)
      terms.falling_powers.push_back(term(k));
    else
      terms.points.push_back({term(2 * k), term(2 * k + 1)});
  }
  return terms;
}

CostCurve polynomial_cost(const TableRow& row, const std::vector<double>& falling_powers,
                          const std::string& unit) {
  std::vector<double> rising(falling_powers.rbegin(), falling_powers.rend());
  while (!rising.empty() && rising.back() == 0) rising.pop_back();
  if (rising.size() > 3) {
    row.fail(fmt::format("the cost of unit {} is {}; give a quadratic or piecewise-linear one", unit,
                         rising.size() == 4 ? "cubic" : fmt::format("of degree {}", rising.size() - 1)));
  }
  rising.resize(3);
  if (rising[2] < 0)
    row.fail(fmt::format("the cost of unit {} is not convex: its quadratic term is {}; make it 0 or more",
                         unit, rising[2]));
  return {rising[0], rising[1], rising[2]};
}

/// The cost at one output, of a curve of any shape.
double cost_at(const TableRow& row, double output) {
  const auto [polynomial, falling_powers, points] = read_terms(row);
  double cost = 0;
  for (const double coefficient : falling_powers) cost = cost * output + coefficient;
  if (polynomial) return cost;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const CostPoint& right = points[k];
    if (right.output == output) return right.cost;
    if (k == 0 || points[k - 1].output > output || right.output < output) continue;
    const CostPoint& left = points[k - 1];
    return std::lerp(left.cost, right.cost, (output - left.output) / (right.output - left.output));
  }
  row.fail(fmt::format("the cost points do not reach the unit's output of {} MW; add one there", output));
}

}  // namespace

CostCurve read_cost(const TableRow& row, const std::string& unit, NetworkRepairs& repairs) {
  const CostTerms terms = read_terms(row);
  if (terms.polynomial) return polynomial_cost(row, terms.falling_powers, unit);
  return repairs.cost_through(unit, terms.points, [&row](std::string_view cause) { row.fail(cause); });
}

CostCurve read_cost_within_limits(const TableRow& row, const Unit& unit, NetworkRepairs& repairs) {
  if (unit.minimum == unit.maximum) return {.constant = cost_at(row, unit.minimum)};
  std::vector<CostPoint> points = read_terms(row).points;
  if (points.empty() || !std::ranges::is_sorted(points, {}, &CostPoint::output))
    return read_cost(row, unit.id, repairs);
  while (points.size() > 2 && points[points.size() - 2].output >= unit.maximum) points.pop_back();
  auto first = points.begin();
  while (points.end() - first > 2 && first[1].output <= unit.minimum) ++first;
  return repairs.cost_through(unit.id, {first, points.end()},
                              [&row](std::string_view cause) { row.fail(cause); });
}

bool is_free_of_cost(const TableRow& row) {
  if (std::ranges::all_of(row.table.row(row.index), [](double cell) { return cell == 0; })) return true;
  const CostTerms terms = read_terms(row);
  return std::ranges::all_of(terms.falling_powers, [](double coefficient) { return coefficient == 0; }) &&
         std::ranges::all_of(terms.points, [](const CostPoint& point) { return point.cost == 0; });
}

}  // namespace redline::io::matpower
