#include "formats/series/series_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/text/suggest.hpp"
#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

/// Takes "word:" off the front, whatever its letter case and spaces.
bool take_column_word(std::string_view& name, std::string_view word) {
  const std::size_t colon = name.find(':');
  if (colon == std::string_view::npos || lower_case(trim(name.substr(0, colon))) != word) return false;
  name = trim(name.substr(colon + 1));
  return true;
}

int require_element(const ElementIds& ids, std::string_view kind, std::string_view id) {
  if (const auto index = ids.find(id)) return *index;
  throw InputError(unknown_id(kind, id, ids.all()));
}

[[noreturn]] void fail_unknown_column(std::string_view column) {
  const std::size_t colon = column.rfind(':');
  std::vector<std::string> known = {"load"};
  if (colon != std::string_view::npos) {
    const std::string id(trim(column.substr(colon + 1)));
    known = {"load:bus:" + id, "load:area:" + id};
    if (!lower_case(column).starts_with("load")) {
      for (const char* kind : {"available:", "pmin:", "pmax:", "cost:", "status:", "normal:", "lte:", "ste:",
                               "reserve:", "inflow:"})
        known.push_back(kind + id);
    }
  }
  std::string advice = did_you_mean(column, known);
  if (advice.empty()) {
    advice =
        "; remove it, or name it load, load:bus:ID, load:area:ID, available:UNIT, pmin:UNIT, pmax:UNIT, "
        "cost:UNIT, status:ID, normal:LINE, lte:LINE, ste:LINE, reserve:ID or inflow:STORE";
  }
  throw InputError("unknown column" + advice);
}

bool is_rating_quantity(Quantity quantity) {
  return quantity == Quantity::normal_rating || quantity == Quantity::lte_rating ||
         quantity == Quantity::ste_rating;
}

/// The values that a quantity may take.
struct ValueRule {
  double lowest;
  double highest;
  bool whole;
  const char* requirement;

  [[nodiscard]] bool allows(double value) const {
    return value >= lowest && value <= highest && (!whole || value == lowest || value == highest);
  }
};

ValueRule rule_for(Quantity quantity) {
  constexpr double kFinite = std::numeric_limits<double>::max();
  switch (quantity) {
    case Quantity::bus_load:
    case Quantity::area_load:
      return {-kFinite, kFinite, false, "a load must be a finite number"};
    case Quantity::load_factor:
      return {0, kFinite, false, "a load factor must be finite and 0 or more"};
    case Quantity::available:
      return {0, kFinite, false, "available power must be finite and 0 or more"};
    case Quantity::unit_minimum:
    case Quantity::unit_maximum:
      return {-kFinite, kFinite, false, "a unit's limit must be a finite number"};
    case Quantity::cost_factor:
      return {0, kFinite, false, "a cost factor must be finite and 0 or more"};
    case Quantity::reserve_requirement:
      return {0, kFinite, false, "a requirement must be finite and 0 or more"};
    case Quantity::store_inflow:
      return {0, kFinite, false, "an inflow must be finite and 0 or more"};
    case Quantity::unit_status:
    case Quantity::line_status:
    case Quantity::link_status:
    case Quantity::store_status:
      return {0, 1, true, "a status must be 0 or 1"};
    default:
      return {0, kInfinity, false, "a rating must be positive, or 0 for unlimited"};
  }
}

}  // namespace

void SeriesColumns::index_elements() {
  buses_ = ElementIds(network_.buses);
  units_ = ElementIds(network_.units);
  lines_ = ElementIds(network_.lines);
  links_ = ElementIds(network_.links);
  reserves_ = ElementIds(network_.reserves);
  stores_ = ElementIds(network_.stores);
  area_size_.assign(network_.buses.size(), 0);
  area_demand_.assign(network_.buses.size(), 0);
  for (int k = 0; k < std::ssize(network_.buses); ++k) {
    const Bus& bus = network_.buses[k];
    areas_.add(bus.area, k);
    const int first = areas_.find(bus.area).value_or(k);
    area_demand_[first] += bus.demand;
    ++area_size_[first];
  }
}

SeriesTarget SeriesColumns::resolve(std::string_view column) {
  std::string_view name = trim(column);
  if (lower_case(name) == "load") return {Quantity::load_factor};
  if (area_demand_.empty()) index_elements();
  if (take_column_word(name, "load")) {
    if (take_column_word(name, "bus")) return {Quantity::bus_load, require_element(buses_, "bus", name)};
    if (take_column_word(name, "area")) return resolve_area(name);
    fail_unknown_column(column);
  }
  constexpr std::pair<std::string_view, Quantity> kUnitColumns[] = {{"available", Quantity::available},
                                                                    {"pmin", Quantity::unit_minimum},
                                                                    {"pmax", Quantity::unit_maximum},
                                                                    {"cost", Quantity::cost_factor}};
  for (const auto& [word, quantity] : kUnitColumns) {
    if (take_column_word(name, word)) return {quantity, require_element(units_, "unit", name)};
  }
  if (take_column_word(name, "status")) return resolve_status(name);
  if (take_column_word(name, "reserve")) {
    if (network_.reserves.empty())
      throw InputError("the run has no reserve; add --reserves, or remove the column");
    return {Quantity::reserve_requirement, require_element(reserves_, "reserve", name)};
  }
  if (take_column_word(name, "inflow")) {
    if (network_.stores.empty())
      throw InputError("the run has no store; add --storage, or remove the column");
    return {Quantity::store_inflow, require_element(stores_, "store", name)};
  }
  if (take_column_word(name, "normal"))
    return {Quantity::normal_rating, require_element(lines_, "line", name)};
  if (take_column_word(name, "lte")) return {Quantity::lte_rating, require_element(lines_, "line", name)};
  if (take_column_word(name, "ste")) return {Quantity::ste_rating, require_element(lines_, "line", name)};
  fail_unknown_column(column);
}

SeriesTarget SeriesColumns::resolve_area(std::string_view id) const {
  const int bus = require_element(areas_, "area", id);
  if (area_demand_[bus] <= 0 && area_size_[bus] == 1) return {Quantity::bus_load, bus};  // nothing to share
  if (area_demand_[bus] == 0) {
    throw InputError(
        fmt::format("area {} has no demand in the case, by which to share its load; give "
                    "load:bus:ID columns",
                    id));
  }
  return {Quantity::area_load, bus};
}

SeriesTarget SeriesColumns::resolve_status(std::string_view id) const {
  const std::pair<Quantity, const ElementIds*> kinds[] = {{Quantity::unit_status, &units_},
                                                          {Quantity::line_status, &lines_},
                                                          {Quantity::link_status, &links_},
                                                          {Quantity::store_status, &stores_}};
  std::vector<SeriesTarget> found;
  for (const auto& [quantity, ids] : kinds) {
    if (const auto index = ids->find(id)) found.push_back({quantity, *index});
  }
  if (found.size() == 1) return found[0];
  if (found.size() > 1)
    throw InputError(in_quotes(id) + " names several elements; give them different ids in the case");
  std::vector<std::string> known;
  for (const auto& [quantity, ids] : kinds) known.insert(known.end(), ids->all().begin(), ids->all().end());
  throw InputError(
      unknown_id(network_.stores.empty() ? "unit, line or link" : "unit, line, link or store", id, known));
}

Series make_series(SeriesTarget target, std::string_view column, const TimeAxis& axis,
                   std::vector<double> values) {
  const ValueRule rule = rule_for(target.quantity);
  const auto bad =
      std::find_if(values.begin(), values.end(), [&](double value) { return !rule.allows(value); });
  if (bad != values.end()) {
    axis.places.fail(static_cast<int>(bad - values.begin()),
                     fmt::format("column {}: {}, not {}", in_quotes(column), rule.requirement, *bad));
  }
  if (is_rating_quantity(target.quantity)) std::replace(values.begin(), values.end(), 0.0, kInfinity);
  if (!axis.order.empty()) {
    const std::vector<double> unordered = values;
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = unordered[axis.order[k]];
  }
  return {target.quantity,   target.element,
          axis.start,        axis.step,
          std::move(values), fmt::format("{}, column {}", axis.places.name, in_quotes(column))};
}

}  // namespace redline::io
