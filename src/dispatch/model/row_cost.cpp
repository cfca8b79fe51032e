// The cost of each kind of row, cut into the pieces that become the solver's columns.
#include "dispatch/model/window.hpp"

namespace redline::dispatch {
namespace {

/// Lays pieces outward from one end of the quiet range. Positions and slopes are given as seen going outward.
class OutwardPieces {
 public:
  OutwardPieces(RowCost& cost, double direction)
      : cost_(cost), direction_(direction), position_(direction > 0 ? cost.quiet_high : -cost.quiet_low) {}

  void extend(double end, double slope, bool elastic = false) {
    if (!(end > position_)) return;
    const double near = direction_ * position_, far = direction_ * end;
    cost_.pieces[cost_.count++] = {std::min(near, far), std::max(near, far), near, direction_ * slope,
                                   elastic};
    position_ = end;
    slope_ = slope;
  }
  void close(double elastic_price) { extend(kInfinity, slope_ + elastic_price, true); }

 private:
  RowCost& cost_;
  double direction_, position_;
  double slope_ = 0;
};

// On a side that the solver is not told about, the quiet range runs on for ever: a relaxation.
void begin_with_quiet_range(double low, double high, std::uint8_t sides, RowCost& cost) {
  cost.quiet_low = low;
  cost.quiet_high = high;
  cost.curvature = cost.constant = 0;
  cost.count = 0;
  const double from = (sides & kBelow) != 0 ? low : -kInfinity, to = (sides & kAbove) != 0 ? high : kInfinity;
  if (from < to) {
    cost.pieces[cost.count++] = {from, to, 0, 0, false};
  } else {
    cost.constant = low;
  }
}

template <class LayPieces>
void for_each_side(std::uint8_t sides, RowCost& cost, LayPieces lay) {
  if ((sides & kAbove) != 0) lay(OutwardPieces(cost, 1), 1.0);
  if ((sides & kBelow) != 0) lay(OutwardPieces(cost, -1), -1.0);
}

void symmetric_limit(double limit, std::uint8_t sides, double price, bool hard, RowCost& cost) {
  begin_with_quiet_range(-limit, limit, sides, cost);
  for_each_side(sides, cost,
                [&](OutwardPieces side, double /*direction*/) { side.extend(kInfinity, price, hard); });
}

}  // namespace

ZoneSlopes Window::slopes(LineAt at) const {
  const double gamma_lte = settings().gamma_lte, gamma_ste = settings().gamma_ste;
  if (penalty_ == Penalty::ramp)
    return {gamma_lte / settings().epsilon, (gamma_lte + gamma_ste) / settings().epsilon};
  if (penalty_ != Penalty::envelope) return {};

  const auto spread = [](double gamma, double from, double to) {
    return to > from ? gamma / (to - from) : kInfinity;
  };
  const Ratings& rating = ratings(at);
  const int paid = stages_[at.stage].terms[at.line].paid;
  const double lte = paid > 0 ? 0 : spread(gamma_lte, rating.normal, rating.lte);
  const double ste = paid > 1 ? 0 : spread(gamma_ste, rating.lte, rating.ste);
  if (top_zone(at) < 2 || lte <= ste) return {lte, ste};
  // STE cannot be had without LTE, so where it is the better buy the envelope is one line across both.
  const double both = spread(gamma_lte + gamma_ste, rating.normal, rating.ste);
  return {both, both};
}

// Going outward from the quiet range, in the direction of positive flow or mirrored, the marginal cost is
//
//   flow    ... -LTE  ...  -normal  ...  normal  ...  LTE  ...  limit  ...
//   slope   -ste       -lte          0           lte       ste        elastic      all less the pull v.
//
// Stretches that lie behind the start are skipped. Only a pulled line starts before -normal.
void Window::line_cost(const Row& row, double elastic_price, RowCost& cost) const {
  const LineAt at{row.stage, row.element};
  const Stage& stage = stages_[at.stage];
  const Ratings& rating = ratings(at);
  const double limit = rating.top_of(top_zone(at));
  const double low = std::max(-limit, stage.topology->flow.least_flow(at.line));
  const double high = std::max(low, std::min(limit, stage.topology->flow.most_flow(at.line)));
  begin_with_quiet_range(std::clamp(stage.quiet_low[at.line], low, high),
                         std::clamp(stage.quiet_high[at.line], low, high), row.sides, cost);

  const ZoneSlopes slope = slopes(at);
  const int pull = stage.terms[at.line].pull;
  const double pull_slope = pull == 0 ? 0 : std::copysign(std::abs(pull) == 1 ? slope.lte : slope.ste, pull);
  for_each_side(row.sides, cost, [&](OutwardPieces side, double direction) {
    const double end = direction > 0 ? high : -low, v = direction * pull_slope;
    side.extend(std::min(end, -rating.lte), -slope.ste - v);
    side.extend(std::min(end, -rating.normal), -slope.lte - v);
    side.extend(std::min(end, rating.normal), -v);
    if (slope.lte != slope.ste) side.extend(std::min(end, rating.lte), slope.lte - v);
    side.extend(end, slope.ste - v);
    side.close(elastic_price);
  });
  if (proximal_weight_ > 0) {
    cost.curvature = proximal_weight_;
    cost.centre = stage.proximal_centre[at.line];
  }
}

void Window::cost_of(const Row& row, double elastic_price, RowCost& cost) const {
  switch (row.kind) {
    case RowKind::ramp:
      return symmetric_limit(market_.ramp[row.element], row.sides, elastic_price, true, cost);
    case RowKind::balance:
      return symmetric_limit(0, kBothSides, elastic_price, true, cost);
    case RowKind::flow:
      return line_cost(row, elastic_price, cost);
    case RowKind::security:
      return symmetric_limit(security_limit({row.stage, row.element}), row.sides, settings().security_cost,
                             false, cost);
    case RowKind::angle:
      return symmetric_limit(angle_limit(), row.sides, elastic_price, true, cost);
  }
}

}  // namespace redline::dispatch
