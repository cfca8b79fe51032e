#include "model/components/supply_curve.hpp"

namespace redline::model {

SupplyCurve::SupplyCurve(const Network& network, int unit, double refund, Offers& offers)
    : unit_(&network.units[unit]), index_(unit), first_(offers.size()), refund_(refund) {
  const CostCurve& curve = unit_->cost;
  const double curvature = 2 * curve.quadratic;
  double slope = curve.linear - refund;
  offers.add({{"unit", &unit_->id, 0}, unit_->bus, 1, slope, curvature});
  for (const auto& [at, rise] : curve.kinks) {
    slope += rise;
    offers.add(
        {{"unit", &unit_->id, offers.size() - first_}, unit_->bus, 1, slope + curvature * at, curvature});
  }
  end_ = offers.size();
  offers.add_to_scale(unit_->minimum);
  offers.add_to_scale(unit_->maximum);
}

void SupplyCurve::scale_costs(double factor, PeriodDraft& draft) const {
  for (int j = first_; j < end_; ++j) {
    draft.period.cost[j] += (factor - 1) * (draft.period.cost[j] + refund_);
    draft.period.curvature[j] *= factor;
  }
  draft.changed_costs = true;
}

}  // namespace redline::model
