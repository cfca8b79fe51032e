// reserves.csv, and the row of simulation_objects.csv that says which market holds which product.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/network/element_ids.hpp"
#include "formats/rts/rts_gmlc.hpp"
#include "formats/rts/unread_data.hpp"
#include "formats/text/text.hpp"

namespace redline::io::rts {
namespace {

/// Of a cell such as "(Gas CT,Coal)".
std::vector<std::string> bracketed_items(std::string_view cell) {
  if (cell.starts_with('(') && cell.ends_with(')')) cell = cell.substr(1, cell.size() - 2);
  return split_list(cell, ",");
}

/// The products of each market. A name such as Spin_Up stands for Spin_Up_R1 too.
struct ReserveMarkets {
  std::vector<std::string> day_ahead, real_time;

  static bool lists(const std::vector<std::string>& names, const std::string& product) {
    return std::ranges::any_of(names, [id = lower_case(product) + "_"](const std::string& name) {
      return id.starts_with(lower_case(name) + "_");
    });
  }
};

std::optional<ReserveMarkets> read_reserve_markets(const std::filesystem::path& source, Study& study) {
  if (!find_path(source, "simulation_objects.csv")) return std::nullopt;
  CsvReader csv(read_source_table(source, "simulation_objects.csv", study), {{"Simulation_Parameters"}});
  const int parameter = csv.column("Simulation_Parameters");
  while (csv.next_row()) {
    if (column_key(csv.text(parameter)) != "reserveproducts") continue;
    return ReserveMarkets{bracketed_items(OptionalColumn(csv, "DAY_AHEAD").text()),
                          bracketed_items(OptionalColumn(csv, "REAL_TIME").text())};
  }
  return std::nullopt;
}

class ReserveProducts {
 public:
  ReserveProducts(const std::filesystem::path& source, const FleetFacts& fleet, Study& study)
      : markets_(read_reserve_markets(source, study)),
        csv_(read_source_table(source, "reserves.csv", study), {{"Reserve Product"}}),
        fleet_(fleet),
        study_(study),
        network_(study.network) {
    for (const Bus& bus : network_.buses) areas_.add(bus.area, 0);
  }

  void read() {
    note_foreign_columns(csv_, SourceTable::reserves, study_.notes);
    const int product = csv_.column("Reserve Product");
    ElementIds ids;
    IdList unscheduled, unplanned;
    while (csv_.next_row()) {
      const std::string id = id_in_cell(csv_, product);
      if (!ids.add(id, 0))
        csv_.fail(product, fmt::format("duplicate id {}; give each row its own", in_quotes(id)));
      const bool day_ahead = !markets_ || ReserveMarkets::lists(markets_->day_ahead, id),
                 real_time = !markets_ || ReserveMarkets::lists(markets_->real_time, id);
      if (!day_ahead) (real_time ? unplanned : unscheduled).add(id);
      if (!day_ahead && !real_time) continue;
      network_.reserves.push_back(read_row(id));
      network_.reserves.back().day_ahead_only = !real_time;
    }
    unscheduled.note(study_.notes, "Reserves that no market of simulation_objects.csv lists are not held");
    unplanned.note(study_.notes, "Reserves of the real-time market alone are held by a day-ahead plan too");
    unmatched_.note(study_.notes,
                    "No unit in gen.csv is of these categories, which reserves.csv makes eligible");
  }

 private:
  [[nodiscard]] OptionalColumn column(const char* name) const { return {csv_, name}; }

  Reserve read_row(const std::string& id) {
    Reserve reserve{.id = id, .direction = direction_of(id)};
    const OptionalColumn seconds = column("Timeframe (sec)"), requirement = column("Requirement (MW)");
    if (seconds.number_or(1) <= 0) csv_.fail(seconds.index(), "the value must be above 0");
    reserve.response = seconds.number_or(kInfinity) / 60;
    requirement.require();
    reserve.requirement = requirement.amount();
    add_offers(reserve);
    return reserve;
  }

  /// Prescient's table has no such column, and tells by the name.
  [[nodiscard]] Reserve::Direction direction_of(const std::string& id) const {
    const OptionalColumn direction = column("Direction");
    const std::vector<std::string> words =
        split_list(lower_case(direction.given() ? direction.text() : id), "_");
    const bool up = std::ranges::count(words, "up") > 0, down = std::ranges::count(words, "down") > 0;
    if (up == down) csv_.fail("the column 'Direction' must say Up or Down");
    return up ? Reserve::Direction::up : Reserve::Direction::down;
  }

  /// In lower case; none for all. Without the column, a name such as Spin_Up_R2 gives the area.
  [[nodiscard]] std::set<std::string> areas_of(const std::string& id) const {
    const OptionalColumn regions = column("Eligible Regions");
    std::vector<std::string> names = bracketed_items(regions.text());
    if (const std::size_t mark = id.rfind("_R"); !regions.exists() && mark != std::string::npos) {
      if (areas_.find(id.substr(mark + 2))) names = {id.substr(mark + 2)};
    }
    std::set<std::string> areas;
    for (const std::string& name : names) {
      if (!areas_.find(plain_id(name))) csv_.fail(regions.index(), unknown_id("area", name, areas_.all()));
      areas.insert(lower_case(plain_id(name)));
    }
    return areas;
  }

  /// Where no subcategory is listed, all but the renewable units are eligible.
  void add_offers(Reserve& reserve) {
    const std::set<std::string> areas = areas_of(reserve.id);
    const std::vector<std::string> categories =
                                       bracketed_items(column("Eligible Device SubCategories").text()),
                                   devices = bracketed_items(column("Eligible Device Categories").text());
    const auto allows = [&devices](const char* device) {
      return devices.empty() || std::ranges::count(devices, device, column_key) > 0;
    };
    const auto is_of = [](const UnitFacts& facts, const std::string& category) {
      return std::ranges::count(facts.categories, column_key(category)) > 0;
    };
    const auto eligible = [&](int bus, const UnitFacts& facts, bool by_default) {
      if (!areas.empty() && !areas.contains(lower_case(network_.buses[bus].area))) return false;
      return categories.empty() ? by_default : std::ranges::any_of(categories, [&](const std::string& each) {
        return is_of(facts, each);
      });
    };
    bool any_in_service = false;
    for (int u = 0; u < std::ssize(network_.units) && allows("generator"); ++u) {
      const Unit& unit = network_.units[u];
      if (unit.maximum <= 0 || !eligible(unit.bus, fleet_.units[u], !unit.renewable)) continue;
      reserve.offers.push_back({.holder = u});
      any_in_service = any_in_service || unit.in_service;
    }
    for (int s = 0; s < std::ssize(network_.stores) && (allows("generator") || allows("storage")); ++s) {
      if (!eligible(network_.stores[s].bus, fleet_.stores[s], true)) continue;
      reserve.offers.push_back({.holder = s, .is_store = true});
      any_in_service = true;
    }
    if (!any_in_service)
      csv_.fail(fmt::format("no unit or store in service is eligible for {}; mend its regions or categories",
                            reserve.id));
    for (const std::string& category : categories) {
      const auto fits = [&](const UnitFacts& facts) { return is_of(facts, category); };
      if (std::ranges::any_of(fleet_.units, fits) || std::ranges::any_of(fleet_.stores, fits)) continue;
      if (noted_.insert(column_key(category)).second) unmatched_.add(in_quotes(category));
    }
  }

  std::optional<ReserveMarkets> markets_;  ///< none if both hold every product
  CsvReader csv_;
  const FleetFacts& fleet_;
  Study& study_;
  Network& network_;
  ElementIds areas_;
  std::set<std::string> noted_;
  IdList unmatched_;
};

}  // namespace

void read_reserves(const std::filesystem::path& source, const FleetFacts& fleet, Study& study) {
  if (find_path(source, "reserves.csv")) ReserveProducts(source, fleet, study).read();
}

}  // namespace redline::io::rts
