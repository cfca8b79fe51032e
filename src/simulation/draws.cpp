#include "simulation/draws.hpp"

#include <algorithm>

namespace redline {

Draws::Draws(const Study& study, const Options& options, const Timeline& timeline)
    : network_(study.network),
      timeline_(timeline),
      foresight_(options.foresight),
      statuses_(find_statuses(study.network, study.uncertainty.outages)),
      outages_(study, options),
      factors_(study, options),
      futures_(factors_.model(), study, options) {
  using Of = RandomFactor::Of;
  for (int k = 0; const RandomFactor& factor : study.uncertainty.factors)
    (factor.of == Of::ratings ? lines_
     : factor.of == Of::load  ? buses_
                              : units_)
        .push_back({k++, factor.element});
}

void Draws::move_to(int period) {
  if (period == present_) return;
  present_ = period;
  const Time now = timeline_.time_of(period);
  outages_.find_outages(now, out_now_);
  futures_.set_present(now, factors_.scores_at(now));
}

const std::vector<int>& Draws::outages_in(int period) {
  move_to(period);
  return out_now_;
}

void Draws::apply_present(int period, Conditions& conditions) {
  move_to(period);
  apply(out_now_, factors_.factors_at(timeline_.time_of(period)), conditions);
}

void Draws::apply_advisory(int period, int ahead, Conditions& conditions) {
  if (foresight_ == Foresight::perfect) {
    const Time then = timeline_.time_of(period + ahead);
    outages_.find_outages(then, out_later_);
    return apply(out_later_, factors_.factors_at(then), conditions);
  }
  move_to(period);
  apply(out_now_, futures_.mean(ahead), conditions);
}

void Draws::apply_future(int period, int future, int ahead, Conditions& conditions) {
  move_to(period);
  apply(out_now_, futures_.draw(future, ahead), conditions);
}

void Draws::apply(std::span<const int> outages, std::span<const double> factors,
                  Conditions& conditions) const {
  for (const int outage : outages) statuses_[outage].take_out(conditions);
  for (const auto [k, line] : lines_) {
    Ratings& ratings = conditions.ratings[line];
    ratings = {factors[k] * ratings.normal, factors[k] * ratings.lte, factors[k] * ratings.ste};
  }
  for (const auto [k, bus] : buses_) conditions.demand[bus] *= factors[k];
  if (!conditions.reactive_load.empty()) {
    for (const auto [k, bus] : buses_) conditions.reactive_load[bus] *= factors[k];
  }
  // A series that is above the case's maximum shows the capacity to be at least that.
  for (const auto [k, unit] : units_) {
    double& available = conditions.available[unit];
    available = std::min(factors[k] * available, std::max(network_.units[unit].maximum, available));
  }
}

}  // namespace redline
