#include "results/totals.hpp"

#include <algorithm>
#include <cmath>

namespace redline::io {

bool at_scarcity(std::span<const double> price, std::span<const double> demand, double shed,
                 const DispatchSettings& settings) {
  constexpr double kPriceTolerance = 1e-6;
  if (!settings.may_shed) return false;
  if (settings.is_ac() && shed > kZoneTolerance) return true;
  const double threshold = settings.shed_cost * (1 - kPriceTolerance);
  for (std::size_t bus = 0; bus < price.size(); ++bus) {
    if (price[bus] >= threshold && demand[bus] > 0) return true;
  }
  return false;
}

Tally::Tally(const Study& study, Parts parts) : exposure(study.uncertainty) {
  const Network& network = study.network;
  sums.parts = parts;
  lines.reserve(network.lines.size());
  for (const Line& line : network.lines) lines.push_back({line.id});
}

void Tally::add(const PeriodResult& period, bool scarce, double hours) {
  const Dispatch& dispatch = period.dispatch;
  const Conditions& conditions = *period.conditions;
  sums.periods += 1;
  sums.total_cost += hours * dispatch.operating_cost;
  sums.total_penalty += hours * dispatch.penalty;
  sums.total_security_penalty += hours * dispatch.security_penalty;
  sums.demand_mwh += hours * dispatch.total_demand;
  sums.shed_mwh += hours * dispatch.total_shed;
  sums.curtailed_mwh += hours * dispatch.total_curtailed;
  sums.spill_mwh += hours * dispatch.total_spill;
  sums.security_violation_mwh += hours * dispatch.security_violation;
  sums.mean_lines_normal += dispatch.lines_normal;
  sums.mean_lines_lte += dispatch.lines_lte;
  sums.mean_lines_ste += dispatch.lines_ste;
  sums.scarcity_hours += scarce ? hours : 0;
  sums.subproblems += dispatch.counts.subproblems;
  sums.iterations += dispatch.counts.iterations;
  sums.nodes += static_cast<double>(dispatch.counts.nodes);
  sums.unproved_periods += dispatch.proved ? 0 : 1;
  sums.total_start_cost += dispatch.start_cost;
  sums.starts += dispatch.starts;
  sums.quick_starts += dispatch.quick_starts;
  sums.total_reserve_cost += hours * dispatch.reserve_cost;
  sums.total_reserve_penalty += hours * dispatch.reserve_penalty;
  sums.reserve_shortage_mwh += hours * sum_of(dispatch.reserve_shortage);
  sums.charged_mwh += hours * sum_of(dispatch.charge);
  sums.discharged_mwh += hours * sum_of(dispatch.discharge);
  sums.final_stored_mwh = sum_of(dispatch.energy);
  sums.losses_mwh += hours * dispatch.ac.losses;
  sums.excess_losses_mwh += hours * dispatch.ac.excess_losses;
  sums.reactive_shortfall_mvarh += hours * dispatch.ac.total_reactive_shortfall;
  if (sums.parts.has(Part::uncertainty)) {
    sums.shed_hours += is_shedding(dispatch.total_shed) ? hours : 0;
    sums.lte_line_hours += hours * dispatch.lines_lte;
    sums.ste_line_hours += hours * dispatch.lines_ste;
    exposure.add(period, hours);
  }

  const std::vector<double>& carried = sums.parts.has(Part::ac) ? dispatch.ac.loading : dispatch.flow;
  for (std::size_t l = 0; l < lines.size(); ++l) {
    LineUse& use = lines[l];
    use.peak_loading = std::max(use.peak_loading, std::abs(carried[l]) / conditions.ratings[l].normal);
    if (dispatch.zone[l] != 0) (dispatch.zone[l] == 1 ? use.lte_hours : use.ste_hours) += hours;
  }
}

Totals Tally::totals() const {
  Totals totals = sums;
  for (double* mean : {&totals.mean_lines_normal, &totals.mean_lines_lte, &totals.mean_lines_ste})
    *mean /= std::max(sums.periods, 1.0);
  return totals;
}

std::vector<LineUse> Tally::emergency_lines() const {
  const auto hours = [](const LineUse& use) { return use.lte_hours + use.ste_hours; };
  std::vector<LineUse> used;
  std::ranges::copy_if(lines, std::back_inserter(used), [&](const LineUse& use) { return hours(use) > 0; });
  std::ranges::stable_sort(used, std::greater{}, hours);
  return used;
}

}  // namespace redline::io
