#include "results/exposure.hpp"

#include <utility>

namespace redline::io {

Exposure::Exposure(const Uncertainty& uncertainty) {
  outages.reserve(uncertainty.outages.size());
  for (const ForcedOutage& outage : uncertainty.outages) outages.push_back({outage.id});
}

void Exposure::add(const PeriodResult& period, double period_hours) {
  const double shed = is_shedding(period.dispatch.total_shed) ? period.dispatch.total_shed : 0;
  const double cost = period.dispatch.operating_cost;
  for (const int index : period.forced_outages) {
    outages[index].hours += period_hours;
    outages[index].shed_mwh += period_hours * shed;
  }
  if (hours == 0 || std::pair(shed, cost) > std::pair(worst.shed, worst.cost)) {
    worst = {period.time, shed, cost, {}};
    for (const int index : period.forced_outages) worst.out.push_back(outages[index].element);
  }
  hours += period_hours;
}

Exposure Exposure::abridged() const {
  Exposure shorter = *this;
  std::erase_if(shorter.outages, [](const TimeOut& out) { return out.hours == 0; });
  return shorter;
}

}  // namespace redline::io
