#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/element_ids.hpp"
#include "io/network_repairs.hpp"
#include "io/readers.hpp"
#include "io/rts/rts_gmlc.hpp"
#include "io/text.hpp"

namespace redline::io::rts {
namespace {

/// `fallback` if the table lacks the column.
double number_or(const CsvReader& csv, std::optional<int> column, double fallback) {
  return column ? csv.number(*column) : fallback;
}

/// A rating or a ramp rate.
double limit_in_cell(const CsvReader& csv, int column) {
  const double value = csv.number_or_infinity(column);
  if (value < 0) csv.fail(column, "the value is negative; write 0 for none");
  return value;
}

enum class UnitRole { committed, weather, idle };

UnitRole role_in_cell(const CsvReader& csv, int column) {
  const std::pair<UnitRole, std::vector<std::string>> roles[] = {
      {UnitRole::committed, {"CT", "CC", "STEAM", "NUCLEAR"}},
      {UnitRole::weather, {"WIND", "PV", "RTPV", "HYDRO", "ROR"}},
      {UnitRole::idle, {"CSP", "STORAGE", "SYNC_COND"}}};
  std::vector<std::string> known;
  for (const auto& [role, types] : roles) {
    for (const std::string& type : types) {
      if (column_key(type) == column_key(csv.text(column))) return role;
      known.push_back(type);
    }
  }
  csv.fail(column, unknown_id("unit type", csv.text(column), known));
}

/// The heat-rate columns of gen.csv.
class HeatRates {
 public:
  explicit HeatRates(const CsvReader& csv)
      : csv_(csv),
        fuel_price_(csv.column("Fuel Price $/MMBTU")),
        average_(csv.column("HR_avg_0")),
        vom_(csv.column("VOM")) {
    for (int k = 1; k == 1 || csv.find_column(fmt::format("HR_incr_{}", k)); ++k) {
      if (k > kMostSegments)
        csv.fail(fmt::format("more than the limit of {} heat-rate segments", kMostSegments));
      segments_.push_back(
          {csv.column(fmt::format("Output_pct_{}", k)), csv.column(fmt::format("HR_incr_{}", k))});
    }
  }

  /// The cost at the unit's minimum and at the end of each segment. The last slope holds up to its maximum.
  [[nodiscard]] std::vector<CostPoint> cost_points(const Unit& unit) const {
    std::vector<CostPoint> points = {{unit.minimum, unit.minimum * price_at(average_)}};
    bool ended = false;
    for (const auto& [share, increment] : segments_) {
      if (csv_.is_missing(share) && csv_.is_missing(increment) && share != segments_[0].share) {
        ended = true;
        continue;
      }
      if (ended) csv_.fail(share, "the segment before this one is missing; fill it in");
      const CostPoint last = points.back();
      const double output = csv_.number(share) * unit.maximum;
      if (csv_.number(share) > kLargestShare)
        csv_.fail(share, "the value is a share of PMax MW, so at most 1");
      const bool padding = output == 0 || (points.size() == 1 && output <= last.output);
      if (!padding) points.push_back({output, last.cost + (output - last.output) * price_at(increment)});
    }
    if (points.size() == 1)
      points.push_back({unit.minimum + 1, points[0].cost + price_at(segments_[0].increment)});
    return points;
  }

 private:
  /// $/MWh from a heat rate in BTU/kWh and a fuel price in $/MMBTU.
  [[nodiscard]] double price_at(int heat_rate) const {
    return csv_.number(heat_rate) * csv_.number(fuel_price_) / 1000 + csv_.number(vom_);
  }

  static constexpr int kMostSegments = 100;
  static constexpr double kLargestShare = 1.001;  // 1, with room for rounding
  struct Segment {
    int share, increment;
  };
  const CsvReader& csv_;
  int fuel_price_, average_, vom_;
  std::vector<Segment> segments_;
};

class SourceTables {
 public:
  SourceTables(const std::filesystem::path& source, Study& study) : source_(source), study_(study) {}

  Network read(const std::set<std::string>& renewables) {
    read_buses();
    read_lines();
    read_units(renewables);
    if (find_path(source_, "dc_branch.csv")) read_links();
    validate_case(network_, source_.string());
    repairs_.report(study_.notes);
    return std::move(network_);
  }

 private:
  /// The id of the next element of a table.
  static std::string new_id(const CsvReader& csv, int column, ElementIds& ids) {
    const int index = static_cast<int>(ids.all().size());
    if (index >= kMaxElements) csv.fail(fmt::format("more than the limit of {} rows", kMaxElements));
    std::string id = id_in_cell(csv, column);
    if (const std::string key = column_key(id);
        key == "total" || key == "totals" || key == "sum" || key == "grandtotal")
      csv.fail(column, "this is a row of totals; remove it");
    if (!ids.add(id, index))
      csv.fail(column, fmt::format("duplicate id {}; give each row its own", in_quotes(id)));
    return id;
  }

  [[nodiscard]] int bus_in_cell(const CsvReader& csv, int column) const {
    const std::string id = id_in_cell(csv, column);
    if (const auto index = bus_ids_.find(id)) return *index;
    csv.fail(column, unknown_id("bus", id, bus_ids_.all()));
  }

  void read_buses() {
    CsvReader csv(read_source_table(source_, "bus.csv", study_), {{"Bus ID"}});
    const int id = csv.column("Bus ID"), load = csv.column("MW Load"), area = csv.column("Area");
    const auto name = csv.find_column("Bus Name"), type = csv.find_column("Bus Type"),
               shunt = csv.find_column("MW Shunt G"), voltage = csv.find_column("V Mag"),
               latitude = csv.find_column("lat"), longitude = csv.find_column("lng");
    while (csv.next_row()) {
      Bus bus{.id = new_id(csv, id, bus_ids_),
              .demand = csv.number(load),
              .shunt = number_or(csv, shunt, 0),
              .voltage = number_or(csv, voltage, 1),
              .reference = type && lower_case(csv.text(*type)) == "ref",
              .area = id_in_cell(csv, area),
              .name = name ? std::string(csv.text(*name)) : ""};
      if (latitude && longitude && !csv.is_missing(*latitude) && !csv.is_missing(*longitude))
        bus.place = {csv.number(*latitude), csv.number(*longitude)};
      network_.buses.push_back(std::move(bus));
    }
  }

  void read_lines() {
    CsvReader csv(read_source_table(source_, "branch.csv", study_), {{"UID"}});
    const int id = csv.column("UID"), from = csv.column("From Bus"), to = csv.column("To Bus"),
              reactance = csv.column("X"), normal = csv.column("Cont Rating"), lte = csv.column("LTE Rating"),
              ste = csv.column("STE Rating"), ratio = csv.column("Tr Ratio");
    while (csv.next_row()) {
      Line line{
          .id = new_id(csv, id, branch_ids_), .from = bus_in_cell(csv, from), .to = bus_in_cell(csv, to)};
      line.reactance = csv.number(reactance) * (csv.number(ratio) == 0 ? 1 : csv.number(ratio));
      line.ratings = repairs_.ratings(line.id, limit_in_cell(csv, normal), limit_in_cell(csv, lte),
                                      limit_in_cell(csv, ste));
      network_.lines.push_back(std::move(line));
    }
  }

  void read_links() {
    CsvReader csv(read_source_table(source_, "dc_branch.csv", study_), {{"UID"}});
    const int id = csv.column("UID"), from = csv.column("From Bus"), to = csv.column("To Bus"),
              load = csv.column("MW Load");
    while (csv.next_row()) {
      const double capacity = std::abs(csv.number(load));
      network_.links.push_back(
          {new_id(csv, id, branch_ids_), bus_in_cell(csv, from), bus_in_cell(csv, to), -capacity, capacity});
    }
  }

  void read_units(const std::set<std::string>& renewables) {
    CsvReader csv(read_source_table(source_, "gen.csv", study_), {{"GEN UID"}});
    const int id = csv.column("GEN UID"), bus = csv.column("Bus ID"), type = csv.column("Unit Type"),
              maximum = csv.column("PMax MW"), minimum = csv.column("PMin MW"),
              ramp = csv.column("Ramp Rate MW/Min");
    const HeatRates heat_rates(csv);
    ElementIds ids;
    IdList idle;
    while (csv.next_row()) {
      Unit unit{.id = new_id(csv, id, ids), .bus = bus_in_cell(csv, bus), .maximum = csv.number(maximum)};
      unit.renewable = renewables.contains(lower_case(unit.id));
      const UnitRole role = unit.renewable ? UnitRole::weather : role_in_cell(csv, type);
      if (role == UnitRole::committed) {
        unit.minimum = csv.number(minimum);
        if (unit.minimum > unit.maximum) csv.fail(minimum, "the value is above PMax MW; mend either");
        if (!csv.is_missing(ramp) && limit_in_cell(csv, ramp) > 0) unit.ramp = limit_in_cell(csv, ramp);
        unit.cost = repairs_.cost_through(unit.id, heat_rates.cost_points(unit),
                                          [&csv](std::string_view cause) { csv.fail(cause); });
      } else if (role == UnitRole::idle) {
        unit.in_service = false;
        idle.add(unit.id);
      } else if (!unit.renewable) {
        csv.fail(fmt::format(
            "unit {} has no 'PMax MW' series; add it to timeseries_pointers.csv, or remove the unit",
            unit.id));
      }
      network_.units.push_back(std::move(unit));
    }
    idle.note(study_.notes, "CSP, storage and synchronous condensers stay idle");
  }

  const std::filesystem::path& source_;
  Study& study_;
  Network network_;
  ElementIds bus_ids_, branch_ids_;
  NetworkRepairs repairs_;
};

}  // namespace

std::string plain_id(std::string_view text) {
  const std::size_t mark = text.find_first_not_of("0123456789");
  const bool whole =
      mark > 0 && mark != std::string_view::npos && (text.substr(mark) == ".0" || text.substr(mark) == ",0");
  return std::string(whole ? text.substr(0, mark) : text);
}

std::string id_in_cell(const CsvReader& csv, int column) {
  if (csv.text(column).empty()) csv.fail(column, "the cell is empty; fill it in");
  return plain_id(csv.text(column));
}

Network read_network(const std::filesystem::path& source, const std::set<std::string>& renewables,
                     Study& study) {
  return SourceTables(source, study).read(renewables);
}

}  // namespace redline::io::rts
