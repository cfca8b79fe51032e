#include "dispatch/engines/working_set/kkt_check.hpp"

#include "linalg/lanes.hpp"

namespace redline::dispatch {
namespace {

// The answer must be within a gap of optimal for a problem whose limits and costs differ from the true ones
// by no more than these. Each has a share for rounding, which only matters at absurd sizes.
struct Slack {
  double power;  // MW
  double price;  // $/MWh
};
constexpr double kPriceSlack = 1e-6, kRoundingShare = 1e-12;
constexpr double kCheckedGap = 1e-4, kCheckedRelativeGap = 1e-10;

/// Not finite if any entry is not.
REDLINE_KERNEL double sum_of_magnitudes(const Vector& values) {
  linalg::LaneSum sum;
  linalg::for_each_entry(values.size(), [&](auto j, auto lane) { sum.add(lane, std::abs(values[j])); });
  return sum.total();
}

/// What the Lagrangian would lose if one variable moved downhill within its bounds: its complementarity gap.
double gap_of(double slope, double curvature, double x, double lower, double upper, Slack slack) {
  const double fall = std::abs(slope) - slack.price, room = (slope > 0 ? x - lower : upper - x) - slack.power;
  if (fall <= 0 || room <= 0) return 0;
  return fall * (curvature > 0 ? std::min(room, fall / curvature) : room);
}

}  // namespace

// Every comparison is written so that NaN fails it.
KktFault check_kkt(const LineTerms& terms, const OperatingPoint& point, const WorkingSet& set) {
  const Window& window = point.window();
  double cost = 0, power = 0, prices = 0, duals = 0;
  for (const int s : set.span) {
    cost += share_in_span(window, set.span, s) * std::abs(point[s].cost);  // which every offer has a part in
    power += sum_of_magnitudes(point[s].flow);
    prices += sum_of_magnitudes(point[s].price);
  }
  for (const Row& row : set.rows) duals += std::abs(row.dual);
  if (!std::isfinite(cost + power + prices + duals)) return KktFault::not_finite;
  for (const WorkingOffer& offer : set.offers) power += std::abs(offer.x);
  const Slack slack{kFeasibility + kRoundingShare * power, kPriceSlack + kRoundingShare * duals};

  for (const int s : set.span) {
    for (const double imbalance : point.imbalances(s)) {
      if (!(std::abs(imbalance) <= slack.power)) return KktFault::infeasible;
    }
  }
  double gap = 0;
  for (const WorkingOffer& offer : set.offers) {
    const Period& period = window[offer.stage];
    const PeriodSolution& found = point[offer.stage];
    const int j = offer.index;
    const double x = found.x[j], curvature = period.curvature[j];
    if (!(period.lower[j] <= x && x <= period.upper[j])) return KktFault::infeasible;
    const double share = share_in_span(window, set.span, offer.stage);
    gap += gap_of(share * (found.reduced_cost[j] + curvature * x), share * curvature, x, period.lower[j],
                  period.upper[j], slack);
  }
  RowCost pieces;
  for (const Row& row : set.rows) {
    cost_of(terms, row, set.elastic_price, pieces);
    const double activity = point.activity(row), share = share_in_span(window, set.span, row.stage);
    for (const Piece& piece : pieces) {
      const double at = std::clamp(activity, piece.from, piece.to);
      if (piece.elastic && !(std::abs(at - piece.origin) <= slack.power)) return KktFault::infeasible;
      const double slope = piece.slope + pieces.curvature * (at - pieces.centre) + row.dual;
      gap += gap_of(share * slope, share * pieces.curvature, at, piece.from, piece.to, slack);
    }
  }
  return gap <= kCheckedGap + kCheckedRelativeGap * cost ? KktFault::none : KktFault::not_complementary;
}

}  // namespace redline::dispatch
