#include "formats/inputs/missing_costs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/brief_list.hpp"
#include "formats/text/text.hpp"

namespace redline::io {
namespace {

/// What a unit does at some time, by the case or by a series.
struct UnitUse {
  bool is_on = false;
  bool has_output = false;
  bool is_renewable = false;
};

std::vector<UnitUse> uses_of_units(const Study& study) {
  std::vector<UnitUse> uses;
  uses.reserve(study.network.units.size());
  for (const Unit& unit : study.network.units)
    uses.push_back({unit.in_service, unit.minimum != 0 || unit.maximum != 0, unit.renewable});
  for (const auto* list : {&study.series, &study.forecast}) {
    for (const Series& series : *list) {
      if (series.quantity == Quantity::available) uses[series.element].is_renewable = true;
      if (std::ranges::all_of(series.values, [](double value) { return value == 0; })) continue;
      if (series.quantity == Quantity::unit_status) uses[series.element].is_on = true;
      if (series.quantity == Quantity::unit_maximum) uses[series.element].has_output = true;
    }
  }
  return uses;
}

std::string want_of_costs(const StudyFiles& files, const std::vector<std::string>& units) {
  if (files.units) {
    return fmt::format(
        "the case has no costs, and --units gives none for {}; fill in their linear_cost, with 0 for a unit "
        "that is free",
        brief_list(units));
  }
  return fmt::format(
      "the case has no costs, so give them with --units FILE; `redline info {} --units-template FILE` writes "
      "a table to fill in",
      files.case_path.string());
}

}  // namespace

void leave_costs_open(matpower::CaseTables& tables, CaseFacts& facts) {
  constexpr std::array<double, 5> kFree = {2, 0, 0, 1, 0};  // a polynomial with the one term 0
  tables.gencost = {tables.gen.rows, kFree.size()};
  for (int row = 0; row < tables.gen.rows; ++row)
    tables.gencost.values.insert(tables.gencost.values.end(), kFree.begin(), kFree.end());
  facts.lacks_cost.assign(tables.gen.rows, true);
}

void settle_missing_costs(const StudyFiles& files, const CaseFacts& facts, Study& study,
                          matpower::DormantFaults& dormant) {
  if (facts.lacks_cost.empty()) return;
  const std::string file = files.case_path.string();
  const std::vector<UnitUse> uses = uses_of_units(study);
  std::vector<std::string> needed;
  IdList free;
  for (int u = 0; u < std::ssize(facts.lacks_cost); ++u) {
    if (!facts.lacks_cost[u]) continue;
    const std::string& id = study.network.units[u].id;
    const auto fault = [&] {
      return complaint_at(file, 0, fmt::format("unit {} has no cost; give it one with --units", id));
    };
    if (uses[u].is_renewable)
      free.add(id);
    else if (!uses[u].is_on)
      dormant.add_out_of_service(Quantity::unit_status, u, id, fault());
    else if (!uses[u].has_output)
      dormant.add_cost_beyond_limits(u, fault());
    else
      needed.push_back(id);
  }
  free.note(study.notes, "Renewable units that are given no cost are free");
  if (needed.empty()) return;
  if (!facts.is_survey) fail_at(file, 0, want_of_costs(files, needed));
  study.notes.push_back(fmt::format("A run would stop: {}.", want_of_costs(files, needed)));
}

}  // namespace redline::io
