#include "formats/rts/start_rules.hpp"

#include <cmath>

namespace redline::io::rts {

StartRules::StartRules(const CsvReader& csv)
    : csv_(csv),
      min_up_(csv, "Min Up Time Hr"),
      min_down_(csv, "Min Down Time Hr"),
      fuel_price_(csv, "Fuel Price $/MMBTU"),
      start_cost_(csv, "Non Fuel Start Cost $"),
      stop_cost_(csv, "Non Fuel Shutdown Cost $"),
      stages_{{{{csv, "Start Time Hot Hr"}, {csv, "Start Heat Hot MBTU"}},
               {{csv, "Start Time Warm Hr"}, {csv, "Start Heat Warm MBTU"}},
               {{csv, "Start Time Cold Hr"}, {csv, "Start Heat Cold MBTU"}}}} {}

CommitmentRules StartRules::read(const Unit& unit) const {
  // An hour's mean output, if it begins or ends at the minimum.
  constexpr double kHalfHour = 30;
  const double limit = std::max(unit.minimum, 0.0) + kHalfHour * unit.ramp;
  return {.min_up = std::ceil(min_up_.amount()),
          .min_down = std::ceil(min_down_.amount()),
          .start_costs = start_costs(),
          .stop_cost = stop_cost_.amount(),
          .start_limit = limit,
          .stop_limit = limit};
}

std::vector<CommitmentRules::StartCost> StartRules::start_costs() const {
  std::vector<CommitmentRules::StartCost> steps;
  std::vector<int> columns;  // of each step's heat
  for (const auto& [hours, heat] : stages_) {
    if (!heat.given()) continue;
    if (!steps.empty() && !hours.given())
      csv_.fail(heat.index(), "the Start Time from which this heat holds is missing; fill it in");
    const double from = steps.empty() ? 0 : std::ceil(hours.amount());
    if (!steps.empty() && from < steps.back().hours_off)
      csv_.fail(hours.index(), "the value is below Start Time Warm Hr; mend either");
    if (!steps.empty() && from == steps.back().hours_off) {  // the warmer stage never holds
      steps.pop_back();
      columns.pop_back();
    }
    steps.push_back(
        {from, (heat.amount() == 0 ? 0 : heat.amount() * fuel_price_.number()) + start_cost_.amount()});
    columns.push_back(heat.index());
  }
  for (std::size_t k = 1; k < steps.size(); ++k) {
    if (steps[k].cost < steps[k - 1].cost)
      csv_.fail(columns[k], "a colder start must not cost less than a warmer one; mend either");
  }
  if (steps.empty() && start_cost_.amount() > 0) steps.push_back({0, start_cost_.amount()});
  return steps;
}

}  // namespace redline::io::rts
