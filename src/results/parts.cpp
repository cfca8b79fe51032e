#include "results/parts.hpp"

#include <algorithm>

namespace redline::io {
namespace {

template <class Element>
void append_ids(std::vector<std::string>& columns, const std::vector<Element>& elements,
                const std::string& prefix = "") {
  for (const Element& element : elements) columns.push_back(prefix + element.id);
}

void append_reserve_columns(std::vector<std::string>& columns, const Reserve& reserve,
                            const Network& network) {
  columns.push_back("requirement:" + reserve.id);
  columns.push_back("shortage:" + reserve.id);
  for (const Reserve::Offer& offer : reserve.offers) {
    const std::string& holder =
        offer.is_store ? network.stores[offer.holder].id : network.units[offer.holder].id;
    columns.push_back("held:" + reserve.id + ":" + holder);
  }
}

}  // namespace

Parts::Parts(const Study& study, const Options& options) {
  const Network& network = study.network;
  if (options.commit != Commit::none) add(Part::commitment);
  if (!std::ranges::all_of(network.reserves, &Reserve::day_ahead_only)) add(Part::reserves);
  if (!network.stores.empty()) add(Part::storage);
  if (!network.interfaces.empty()) add(Part::interfaces);
  if (options.dispatch.is_ac()) add(Part::ac);
  if (!study.uncertainty.empty()) add(Part::uncertainty);
}

TableSet Parts::tables_among(TableSet wanted) const {
  for (std::size_t table = 0; table < kTableNames.size(); ++table) {
    if (!has(part_of(static_cast<Table>(table)))) wanted.chosen.reset(table);
  }
  return wanted;
}

Part part_of(Table table) {
  switch (table) {
    case Table::commitment:
      return Part::commitment;
    case Table::storage:
      return Part::storage;
    case Table::reserve_prices:
    case Table::reserves:
      return Part::reserves;
    case Table::interfaces:
      return Part::interfaces;
    case Table::voltages:
    case Table::loadings:
    case Table::reactive_generation:
    case Table::reactive_flows:
    case Table::losses:
    case Table::reactive_losses:
    case Table::reactive_shortfall:
      return Part::ac;
    default:
      return Part::dispatch;
  }
}

std::vector<int> committable_units(const Study& study) {
  std::vector<bool> has_availability(study.network.units.size());
  for (const Series& series : study.series) {
    if (series.quantity == Quantity::available) has_availability[series.element] = true;
  }
  std::vector<int> units;
  for (int u = 0; u < std::ssize(has_availability); ++u) {
    if (is_committable(study.network.units[u]) && !has_availability[u]) units.push_back(u);
  }
  return units;
}

std::vector<std::string> element_columns(Table table, const Study& study) {
  const Network& network = study.network;
  std::vector<std::string> columns;
  switch (table) {
    case Table::generation:
      append_ids(columns, network.units);
      break;
    case Table::reactive_generation:
      append_ids(columns, network.units);
      append_ids(columns, network.stores, "store:");
      for (const char* prefix : {"from:", "to:"}) append_ids(columns, network.links, prefix);
      break;
    case Table::loadings:
    case Table::reactive_flows:
    case Table::losses:
    case Table::reactive_losses:
    case Table::flows:
    case Table::zones:
    case Table::allowed_zones:
      append_ids(columns, network.lines);
      if (table == Table::flows) append_ids(columns, network.links);
      break;
    case Table::commitment:
      for (const int u : committable_units(study)) columns.push_back(network.units[u].id);
      break;
    case Table::storage:
      for (const char* prefix : {"energy:", "charge:", "discharge:"})
        append_ids(columns, network.stores, prefix);
      break;
    case Table::reserve_prices:
    case Table::reserves:
      for (const Reserve& reserve : network.reserves) {
        if (reserve.day_ahead_only) continue;
        if (table == Table::reserves)
          append_reserve_columns(columns, reserve, network);
        else
          columns.push_back(reserve.id);
      }
      break;
    case Table::interfaces:
      append_ids(columns, network.interfaces);
      break;
    default:
      append_ids(columns, network.buses);
  }
  return columns;
}

}  // namespace redline::io
