// --units: a row for each unit whose data is to change. An empty cell keeps the case's value.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/network/element_ids.hpp"
#include "formats/tables/element_table.hpp"
#include "formats/tables/fleet_tables.hpp"
#include "formats/tables/reactive_columns.hpp"
#include "formats/text/text.hpp"

namespace redline::io {
namespace {

constexpr std::array<const char*, 8> kCommitmentColumns = {
    "min_up", "min_down", "start_cost", "stop_cost", "start_limit", "stop_limit", "must_run", "quick_start"};

std::vector<std::string> unit_columns() {
  std::vector<std::string> names = {
      "pmin",         "pmax",        "ramp",           "fuel",    "renewable",    "in_service",
      "no_load_cost", "linear_cost", "quadratic_cost", "mw_#",    "cost_#",       "start_after_#",
      "start_cost_#", "qmin",        "qmax",           "voltage", "participation"};
  names.insert(names.end(), kCommitmentColumns.begin(), kCommitmentColumns.end());
  return names;
}

class UnitOverrides {
 public:
  UnitOverrides(TextFile file, const matpower::DormantFaults& dormant, Study& study)
      : table_(std::move(file), "unit", unit_columns()), dormant_(dormant), study_(study) {}

  void apply(bool committed) {
    const ElementIds ids(study_.network.units);
    std::map<int, int> line_of;
    while (table_.next_row()) {
      const std::optional<int> u = ids.find(table_.id());
      if (!u) table_.csv().fail(unknown_id("unit", table_.id(), ids.all()));
      if (const auto [earlier, added] = line_of.emplace(*u, table_.csv().line()); !added)
        table_.csv().fail(fmt::format("duplicate of line {}; give each unit one row", earlier->second));
      apply_row(*u);
    }
    const std::string& file = table_.csv().file().name;
    if (line_of.empty()) study_.notes.push_back(fmt::format("--units has no effect: {} has no rows.", file));
    repairs_.report(study_.notes);
    unlimited_.note(study_.notes,
                    "A renewable unit has no pmin or ramp, so those of --units are not used for");
    if (committed) {
      uncommitted_.note(study_.notes,
                        "Renewable units and loads are not committed, so --units' rules for starts and stops "
                        "are not used for");
      return;
    }
    IdList columns;
    for (const char* name : kCommitmentColumns) {
      if (used_.contains(name)) columns.add(name);
    }
    columns.note(study_.notes, "Without --commit day-ahead, these columns of --units have no effect");
  }

  [[nodiscard]] const std::vector<int>& costed() const { return costed_; }

 private:
  void apply_row(int u) {
    Unit& unit = study_.network.units[u];
    const Unit before = unit;
    unit.minimum = table_.number("pmin").value_or(unit.minimum);
    unit.maximum = table_.number("pmax").value_or(unit.maximum);
    if (unit.minimum > unit.maximum)
      table_.csv().fail(fmt::format("unit {} would have a pmin of {} above its pmax of {}; mend either",
                                    unit.id, unit.minimum, unit.maximum));
    if (table_.limit("ramp") == 0.0) table_.fail("ramp", "a ramp must be above 0; write inf for no limit");
    unit.ramp = table_.limit("ramp").value_or(unit.ramp);
    unit.fuel = table_.text("fuel").value_or(unit.fuel);
    unit.renewable = table_.flag("renewable").value_or(unit.renewable);
    unit.in_service = table_.flag("in_service").value_or(unit.in_service);
    if (table_.given("participation")) unit.participation = table_.amount("participation");
    if (table_.given("in_service")) unit.condenser = false;
    read_reactive_columns(table_, "unit", unit.id, unit.reactive, study_.network);
    if (table_.given("voltage")) study_.network.buses[unit.bus].regulated = true;
    if (unit.renewable && (table_.number("pmin").value_or(0) != 0 || table_.given("ramp")))
      unlimited_.add(unit.id);
    const bool has_own_cost = read_cost(unit);
    if (has_own_cost || table_.given("linear_cost") || table_.given("quadratic_cost")) costed_.push_back(u);
    read_rules(unit);
    validate_at(unit, table_.csv().file().name, table_.csv().line());
    require_no_fault_woken(u, before, has_own_cost);
    if (unit.renewable != before.renewable) retitle_series(u);
  }

  /// The numbered pairs of cells, from `first`. None may be half given, or follow a gap.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> pairs(const char* left, const char* right,
                                                                       int first) const {
    std::vector<std::pair<std::string, std::string>> names;
    for (int k = 1; k <= table_.highest_number(); ++k) {
      const std::string one = left + std::to_string(k), other = right + std::to_string(k);
      if (!table_.given(one) && !table_.given(other)) continue;
      if (k != first + std::ssize(names))
        table_.fail(table_.given(one) ? one : other,
                    fmt::format("number these cells from {}, with no gap", first));
      table_.require(one);
      table_.require(other);
      names.emplace_back(one, other);
    }
    return names;
  }

  /// Returns whether nothing is left of the case's curve.
  bool read_cost(Unit& unit) {
    std::vector<CostPoint> points;
    for (const auto& [output, cost] : pairs("mw_", "cost_", 1))
      points.push_back({table_.number(output).value_or(0), table_.number(cost).value_or(0)});
    const std::optional<double> constant = table_.number("no_load_cost"),
                                linear = table_.number("linear_cost"),
                                quadratic = table_.amount("quadratic_cost");
    if (!points.empty()) {
      if (constant || linear || quadratic)
        table_.csv().fail("the cost has both points and terms; give it one way");
      unit.cost = repairs_.cost_through(unit.id, points,
                                        [this](std::string_view cause) { table_.csv().fail(cause); });
      return true;
    }
    // A piecewise curve has no terms to keep.
    const bool replaces = (linear || quadratic) && !unit.cost.kinks.empty();
    if (replaces) unit.cost = {};
    unit.cost.constant = constant.value_or(unit.cost.constant);
    unit.cost.linear = linear.value_or(unit.cost.linear);
    unit.cost.quadratic = quadratic.value_or(unit.cost.quadratic);
    return replaces || (constant && linear && quadratic);
  }

  void read_rules(Unit& unit) {
    CommitmentRules& rules = unit.commitment;
    rules.min_up = table_.hours("min_up").value_or(rules.min_up);
    rules.min_down = table_.hours("min_down").value_or(rules.min_down);
    rules.stop_cost = table_.amount("stop_cost").value_or(rules.stop_cost);
    rules.start_limit = table_.limit("start_limit").value_or(rules.start_limit);
    rules.stop_limit = table_.limit("stop_limit").value_or(rules.stop_limit);
    rules.must_run = table_.flag("must_run").value_or(rules.must_run);
    rules.quick_start = table_.flag("quick_start").value_or(rules.quick_start);
    if (rules.must_run && !unit.in_service)
      table_.fail(
          "must_run",
          fmt::format("unit {} must run, but is out of service; set in_service to 1, or must_run to 0",
                      unit.id));
    read_start_costs(rules);
    bool has_rule = false;
    for (const char* name : kCommitmentColumns) {
      if (!table_.given(name)) continue;
      used_.insert(name);
      has_rule = has_rule || table_.text(name) != "0";
    }
    if (has_rule && !is_committable(unit)) uncommitted_.add(unit.id);
  }

  /// A row's steps replace all of the case's.
  void read_start_costs(CommitmentRules& rules) const {
    const auto later = pairs("start_after_", "start_cost_", 2);
    if (!later.empty()) table_.require("start_cost");
    if (const std::optional<double> first = table_.amount("start_cost")) rules.start_costs = {{0, *first}};
    for (const auto& [after, cost] : later) {
      const CommitmentRules::StartCost step{table_.hours(after).value_or(0), table_.amount(cost).value_or(0)};
      if (step.hours_off <= rules.start_costs.back().hours_off)
        table_.fail(after, "each step must begin after the one before");
      if (step.cost < rules.start_costs.back().cost)
        table_.fail(cost, "a colder start must not cost less than a warmer one");
      rules.start_costs.push_back(step);
    }
  }

  /// The case may have bad data that did not matter before this row.
  void require_no_fault_woken(int u, const Unit& before, bool has_own_cost) const {
    const Unit& unit = study_.network.units[u];
    const std::string origin = fmt::format("{}:{}", table_.csv().file().name, table_.csv().line());
    std::vector<Series> changes;
    if (unit.in_service && !before.in_service)
      changes.push_back({Quantity::unit_status, u, {}, {}, {1}, origin});
    const bool widens =
        unit.minimum < before.minimum || unit.maximum > before.maximum || unit.renewable != before.renewable;
    if (widens && !has_own_cost)
      changes.push_back({Quantity::unit_maximum, u, {}, {}, {unit.maximum}, origin});
    dormant_.require_dormant(changes);
  }

  /// The case's series is what a renewable unit has available, and what derates any other.
  void retitle_series(int u) {
    const bool renewable = study_.network.units[u].renewable;
    for (auto* list : {&study_.series, &study_.forecast, &study_.day_ahead}) {
      for (Series& series : *list) {
        if (series.element == u &&
            series.quantity == (renewable ? Quantity::unit_maximum : Quantity::available))
          series.quantity = renewable ? Quantity::available : Quantity::unit_maximum;
      }
    }
  }

  ElementTable table_;
  const matpower::DormantFaults& dormant_;
  Study& study_;
  NetworkRepairs repairs_;
  std::vector<int> costed_;
  std::set<std::string> used_;  ///< of kCommitmentColumns
  IdList unlimited_, uncommitted_;
};

}  // namespace

std::vector<int> apply_unit_table(TextFile file, bool committed, const matpower::DormantFaults& dormant,
                                  Study& study) {
  UnitOverrides overrides(std::move(file), dormant, study);
  overrides.apply(committed);
  return overrides.costed();
}

}  // namespace redline::io
