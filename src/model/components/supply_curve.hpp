// One unit's cost curve as offers, one for each stretch between its kinks.
//
// A convex curve fills its stretches in order by itself, so it needs no rows. The first offer is the output
// up to the first kink, and each later one is what the output adds beyond its own kink.
#pragma once

#include "linalg/lanes.hpp"
#include "model/component.hpp"

namespace redline::model {

class SupplyCurve {
 public:
  /// `refund` is taken off the price of every MW, whatever the cost factor.
  SupplyCurve(const Network& network, int unit, double refund, Offers& offers);

  /// Lets the output range over [low, high], at this period's costs.
  void open(double low, double high, PeriodDraft& draft) const {
    Period& period = draft.period;
    const CostCurve::Kink* kink = unit_->cost.kinks.data();
    double from = -kInfinity, origin = 0;
    for (int j = first_; j < end_; ++j) {
      const double to = j + 1 < end_ ? kink++->at : kInfinity;
      period.lower[j] = linalg::clamped(low, from, to) - origin;
      period.upper[j] = linalg::clamped(high, from, to) - origin;
      from = origin = to;
    }
    const double factor = draft.now.cost_factor[index_];
    period.fixed_cost += factor * unit_->cost.constant;
    if (factor != 1) scale_costs(factor, draft);
    if (low == -draft.reach) period.open_ends.push_back({first_, period.lower[first_]});
    if (high == draft.reach) period.open_ends.push_back({end_ - 1, period.upper[end_ - 1]});
    draft.islands.add_range(unit_->bus, low, high);
  }
  /// No output and no cost.
  void close(Period& period) const {
    for (int j = first_; j < end_; ++j) period.lower[j] = period.upper[j] = 0;
  }

  [[nodiscard]] double output(const Vector& x) const {
    double sum = 0;
    for (int j = first_; j < end_; ++j) sum += x[j];
    return sum;
  }
  [[nodiscard]] Coupling::Term output_term(double coefficient, bool earlier) const {
    return {first_, end_, coefficient, earlier};
  }
  /// A unit that is off hands on no output, so it starts free of its ramp.
  void carry(const Period& period, const Vector& x, SimulationState& state) const {
    state.output[index_] = period.conditions->unit_on[index_] != 0 ? std::optional(output(x)) : std::nullopt;
  }

  [[nodiscard]] const Unit& unit() const { return *unit_; }
  [[nodiscard]] int index() const { return index_; }

 private:
  void scale_costs(double factor, PeriodDraft& draft) const;

  const Unit* unit_;
  int index_, first_, end_;
  double refund_;
};

}  // namespace redline::model
