#include <algorithm>
#include <cstdint>
#include <numbers>
#include <unordered_map>

#include "formats/matpower/ac_columns.hpp"
#include "formats/matpower/case.hpp"
#include "formats/matpower/costs.hpp"
#include "formats/matpower/dormant_faults.hpp"
#include "formats/matpower/table_row.hpp"
#include "formats/network/network_repairs.hpp"
#include "formats/network/network_traps.hpp"
#include "redline/error.hpp"

namespace redline::io::matpower {
namespace {

constexpr Column kBusNumber{1, "BUS_I"}, kBusType{2, "BUS_TYPE"}, kDemand{3, "PD"}, kShunt{5, "GS"},
    kArea{7, "BUS_AREA"}, kVoltage{8, "VM"};
constexpr Column kGenBus{1, "GEN_BUS"}, kGenStatus{8, "GEN_STATUS"}, kGenMaximum{9, "PMAX"},
    kGenMinimum{10, "PMIN"}, kRampAgc{17, "RAMP_AGC"}, kRamp10{18, "RAMP_10"}, kRamp30{19, "RAMP_30"},
    kParticipation{21, "APF"};
constexpr Column kFromBus{1, "F_BUS"}, kToBus{2, "T_BUS"}, kReactance{4, "BR_X"}, kRateA{6, "RATE_A"},
    kRateB{7, "RATE_B"}, kRateC{8, "RATE_C"}, kTap{9, "TAP"}, kShift{10, "SHIFT"},
    kBranchStatus{11, "BR_STATUS"}, kAngleMinimum{12, "ANGMIN"}, kAngleMaximum{13, "ANGMAX"};
constexpr Column kLinkStatus{3, "BR_STATUS"}, kLinkMinimum{10, "PMIN"}, kLinkMaximum{11, "PMAX"},
    kFixedLoss{16, "LOSS0"}, kLossFactor{17, "LOSS1"};
constexpr Column kSwitchState{5, "state"}, kSwitchRating{6, "thermal_rating"};
constexpr Column kLatitude{2, "the latitude"}, kLongitude{3, "the longitude"};

constexpr int kReferenceBus = 3;
constexpr double kFullTurn = 360;
constexpr double kPandapowerRating = 250;  // what its version 2 leaves in RATE_B and RATE_C

double radians(double degrees) { return degrees * (std::numbers::pi / 180); }

double non_negative(const TableRow& row, Column column) {
  const double value = row.optional_limit(column);
  if (value < 0) row.fail(fmt::format("{} is negative; write 0 for none", column.name));
  return value;
}

bool is_bus_number(double number) {
  constexpr double kLargestExact = 1e15;
  return number >= 0 && number <= kLargestExact && number == std::floor(number);
}

std::int64_t bus_number(const TableRow& row, Column column) {
  const double number = row.number(column);
  if (!is_bus_number(number))
    row.fail(fmt::format("{} is {}; a bus number is whole and not negative", column.name, number));
  return static_cast<std::int64_t>(number);
}

/// 0, which means that the case gives none, in place of NaN.
double emergency_rating(const TableRow& row, Column column) {
  return std::isnan(row.cell(column)) ? 0 : non_negative(row, column);
}

bool limits_angle(double degrees) { return std::abs(degrees) < kFullTurn; }

bool has_angle_limits(const TableRow& row) {
  const double lowest = row.cell(kAngleMinimum), highest = row.cell(kAngleMaximum);
  return (lowest != 0 || highest != 0) && (limits_angle(lowest) || limits_angle(highest));
}

class NetworkBuilder {
 public:
  NetworkBuilder(const CaseTables& tables, DormantFaults* dormant, bool for_dispatch)
      : tables_(tables), dormant_(dormant), for_dispatch_(for_dispatch), version_1_(tables.is_version_1()) {}

  Network build(std::vector<std::string>& notes) {
    network_.base_mva = tables_.base_mva;
    if (for_dispatch_) check_cost_rows();
    bus_indices_.reserve(std::min(tables_.bus.rows, kMaxElements));
    for_rows("bus", tables_.bus, network_.buses, &NetworkBuilder::read_bus);
    for_rows("branch", tables_.branch, network_.lines, &NetworkBuilder::read_line);
    for_rows("switch", tables_.switches, network_.lines, &NetworkBuilder::read_switch);
    for_rows("gen", tables_.gen, network_.units, &NetworkBuilder::read_unit);
    for_rows("dcline", tables_.dcline, network_.links, &NetworkBuilder::read_link);
    read_participation();
    read_coordinates();
    if (!tables_.beyond_ac_model.empty())
      network_.ac_faults.push_back({.message = complaint_at(tables_.name, 0, tables_.beyond_ac_model)});
    validate_case(network_, tables_.name);
    report(notes);
    return std::move(network_);
  }

 private:
  template <typename Element>
  void for_rows(const char* name, const Matrix& table, std::vector<Element>& elements,
                Element (NetworkBuilder::*read)(const TableRow&)) {
    if (table.rows > kMaxElements)
      TableRow{tables_.name, name, table, kMaxElements}.fail(
          fmt::format("more than the limit of {} rows", kMaxElements));
    elements.reserve(elements.size() + table.rows);
    for (int k = 0; k < table.rows; ++k) elements.push_back((this->*read)({tables_.name, name, table, k}));
  }

  /// Calls `fill`, which reads the element's data. If that fails for one that is out of service, the element
  /// stays blank: it can carry and give nothing.
  template <typename Element, typename Fill>
  Element read_or_blank(Element blank, Quantity status, std::size_t index, const Fill& fill) {
    try {
      Element element = blank;
      fill(element);
      return element;
    } catch (const InputError& fault) {
      if (blank.in_service || dormant_ == nullptr) throw;
      dormant_->add_out_of_service(status, static_cast<int>(index), blank.id, fault.what());
      return blank;
    }
  }

  /// A second set of rows holds the costs of reactive power.
  void check_cost_rows() const {
    const int units = tables_.gen.rows;
    const int costs = tables_.gencost.rows;
    if (costs == units || costs == 2 * units) return;
    if (costs == 0) fail_at(tables_.name, 0, "the case has no costs; add gencost, with a row for each unit");
    TableRow{tables_.name, "gencost", tables_.gencost, costs - 1}.fail(
        fmt::format("there are {} cost rows for {} units; give one for each unit, or two", costs, units));
  }

  [[nodiscard]] int bus_index(const TableRow& row, Column column) const {
    const auto found = bus_indices_.find(bus_number(row, column));
    if (found == bus_indices_.end())
      row.fail(fmt::format("{} is {}, which is not in the bus table; add the bus or mend the number",
                           column.name, row.number(column)));
    return found->second;
  }

  /// -1 if the cell is not the number of a bus.
  [[nodiscard]] int find_bus(const TableRow& row, Column column) const {
    const double number = row.cell(column);
    if (!is_bus_number(number)) return -1;
    const auto found = bus_indices_.find(static_cast<std::int64_t>(number));
    return found == bus_indices_.end() ? -1 : found->second;
  }

  [[nodiscard]] bool is_isolated(const TableRow& row, Column column) const {
    const int bus = find_bus(row, column);
    return bus >= 0 && isolated_[bus];
  }

  [[nodiscard]] bool joins_live_buses(const TableRow& row) const {
    return !is_isolated(row, kFromBus) && !is_isolated(row, kToBus);
  }

  Bus read_bus(const TableRow& row) {
    const std::int64_t number = bus_number(row, kBusNumber);
    if (const auto [known, added] = bus_indices_.emplace(number, row.index); !added)
      row.fail(fmt::format("bus {} is already in row {}; give each bus its own number", number,
                           known->second + 1));
    const double type = row.cell(kBusType), voltage = row.cell(kVoltage), area = row.cell(kArea);
    // Only --use-voltages reads the voltage, and it refuses 0.
    Bus bus{.id = fmt::format("{}", number),
            .voltage = std::isfinite(voltage) ? voltage : 0,
            .reference = type == kReferenceBus,
            .area = std::isfinite(area) ? fmt::format("{}", area) : ""};
    if (std::ssize(tables_.bus_names) == tables_.bus.rows) bus.name = trim(tables_.bus_names[row.index]);
    if (!(type >= 1 && type <= kIsolatedBus && type == std::floor(type))) untyped_buses_.add(bus.id);
    isolated_.push_back(type == kIsolatedBus);
    if (isolated_.back()) {
      isolated_ids_.add(bus.id);
      return bus;
    }
    bus.demand = row.number(kDemand);
    bus.shunt = row.number(kShunt);
    read_ac_columns(row, bus, network_.ac_faults);
    return bus;
  }

  Line read_line(const TableRow& row) {
    const Line blank{.id = fmt::format("L{}", row.index + 1),
                     .reactance = 1,
                     .in_service = joins_live_buses(row) && row.number(kBranchStatus) > 0};
    return read_or_blank(blank, Quantity::line_status, row.index, [&](Line& line) {
      line.from = bus_index(row, kFromBus);
      line.to = bus_index(row, kToBus);
      if (const double tap = row.number(kTap); tap != 0) line.tap = tap;
      line.reactance = row.number(kReactance) * line.tap;
      line.shift = radians(row.number(kShift));
      if (for_dispatch_) read_angle_limits(row, line);
      const double normal = non_negative(row, kRateA);
      line.ratings = normal == 0 ? repairs_.ratings(line.id, 0, row.cell(kRateB), row.cell(kRateC))
                                 : repairs_.ratings(line.id, normal, emergency_rating(row, kRateB),
                                                    emergency_rating(row, kRateC));
      if (row.index < std::ssize(tables_.conductances)) line.conductance = tables_.conductances[row.index];
      read_ac_columns(row, line, network_.ac_faults);
    });
  }

  void read_angle_limits(const TableRow& row, Line& line) {
    if (version_1_) {
      // There these columns hold flows, but flows come four at a time.
      const bool meant = tables_.version == 0 || row.table.columns == kAngleMaximum.number;
      if (meant && has_angle_limits(row)) beyond_version_1_.add(line.id);
      return;
    }
    const double lowest = row.cell(kAngleMinimum), highest = row.cell(kAngleMaximum);
    if (std::isnan(lowest) || std::isnan(highest)) unread_limits_.add(line.id);
    if (!has_angle_limits(row)) return;
    if (lowest > highest) row.fail("ANGMIN is above ANGMAX; swap them, or write 0 for both");
    if (limits_angle(lowest)) line.min_angle = radians(lowest);
    if (limits_angle(highest)) line.max_angle = radians(highest);
  }

  /// A closed switch is a tie: a line with no reactance.
  Line read_switch(const TableRow& row) {
    const Column status{row.table.columns, "status"};
    const Line blank{
        .id = fmt::format("S{}", row.index + 1),
        .reactance = 1,
        .in_service = joins_live_buses(row) && row.number(status) > 0 && row.number(kSwitchState) > 0};
    return read_or_blank(blank, Quantity::line_status, network_.lines.size(), [&](Line& line) {
      line.from = bus_index(row, kFromBus);
      line.to = bus_index(row, kToBus);
      line.reactance = 0;
      const double rating = status.number > kSwitchRating.number ? non_negative(row, kSwitchRating) : 0;
      if (rating > 0) line.ratings = {rating, rating, rating};
    });
  }

  Unit read_unit(const TableRow& row) {
    const Unit blank{.id = fmt::format("G{}", row.index + 1),
                     .in_service = !is_isolated(row, kGenBus) && row.number(kGenStatus) > 0};
    return read_or_blank(blank, Quantity::unit_status, row.index, [&](Unit& unit) {
      unit.bus = bus_index(row, kGenBus);
      unit.minimum = row.limit(kGenMinimum);
      unit.maximum = row.limit(kGenMaximum);
      if (!unit.in_service || !for_dispatch_) unit.minimum = std::min(unit.minimum, unit.maximum);
      if (unit.minimum > unit.maximum)
        row.fail(fmt::format("unit {} has PMIN {} above PMAX {}; mend either", unit.id, unit.minimum,
                             unit.maximum));
      if (unit.minimum == unit.maximum && std::isinf(unit.minimum))
        row.fail("PMIN and PMAX are the same infinity; mend either");
      read_ac_columns(row, unit, network_.ac_faults);
      if (!for_dispatch_) return;
      unit.cost = unit_cost({tables_.name, "gencost", tables_.gencost, row.index}, unit);
      unit.ramp = ramp_rate(row, unit.id);
      read_ac_columns(row, unit, network_.ac_faults);
    });
  }

  /// In MW per minute, from the first ramp column that is set.
  double ramp_rate(const TableRow& row, const std::string& unit) {
    bool unreadable = false;
    for (const auto& [column, minutes] : {std::pair{kRampAgc, 1}, {kRamp10, 10}, {kRamp30, 30}}) {
      const double ramp = row.cell(column) / minutes;
      if (ramp > 0 && !version_1_) return ramp;
      unreadable = unreadable || ramp != 0;
    }
    if (unreadable) (version_1_ ? beyond_version_1_ : unread_limits_).add(unit);
    return kInfinity;
  }

  /// The curve's shape does not matter outside the unit's limits.
  CostCurve unit_cost(const TableRow& row, const Unit& unit) {
    try {
      return read_cost(row, unit.id, repairs_);
    } catch (const InputError& fault) {
      if (dormant_ == nullptr) throw;
      dormant_->add_cost_beyond_limits(row.index, fault.what());
      return read_cost_within_limits(row, unit, repairs_);
    }
  }

  Link read_link(const TableRow& row) {
    const Link blank{.id = fmt::format("DC{}", row.index + 1),
                     .in_service = joins_live_buses(row) && row.number(kLinkStatus) > 0};
    return read_or_blank(blank, Quantity::link_status, row.index, [&](Link& link) {
      link.from = bus_index(row, kFromBus);
      link.to = bus_index(row, kToBus);
      link.minimum = row.limit(kLinkMinimum);
      link.maximum = row.limit(kLinkMaximum);
      if (link.minimum > link.maximum) row.fail("PMIN is above PMAX; mend either");
      link.fixed_loss = row.optional_number(kFixedLoss);
      link.loss_factor = row.optional_number(kLossFactor);
      const TableRow cost{tables_.name, "dclinecost", tables_.dclinecost, row.index};
      if (for_dispatch_ && row.index < cost.table.rows && !is_free_of_cost(cost))
        cost.fail("the model lacks costs on HVDC links; remove dclinecost to run without");
      read_ac_columns(row, link, network_.ac_faults);
    });
  }

  /// Most cases leave the column at 0, which says nothing. A fault in it is no reason to stop.
  void read_participation() {
    std::vector<double> factors;
    for (int k = 0; k < tables_.gen.rows && !version_1_; ++k) {
      const double factor = TableRow{tables_.name, "gen", tables_.gen, k}.cell(kParticipation);
      const bool sound = std::isfinite(factor) && factor >= 0;
      if (!sound && network_.units[k].in_service) unread_factors_.add(network_.units[k].id);
      factors.push_back(sound ? factor : 0);
    }
    if (std::ranges::none_of(factors, [](double factor) { return factor > 0; })) {
      unread_factors_ = {};
      return;
    }
    for (std::size_t u = 0; u < factors.size(); ++u) network_.units[u].participation = factors[u];
  }

  /// They serve only the report's map, so a bad row is no reason to stop.
  void read_coordinates() {
    for (int k = 0; k < tables_.bus_coordinates.rows; ++k) {
      const TableRow row{tables_.name, "bus_coordinates", tables_.bus_coordinates, k};
      const Coordinates place{row.cell(kLatitude), row.cell(kLongitude)};
      const int bus = find_bus(row, kBusNumber);
      if (bus >= 0 && row.table.columns >= kLongitude.number &&
          std::isfinite(place.latitude + place.longitude))
        network_.buses[bus].place = place;
      else
        unplaced_rows_.add(std::to_string(k + 1));
    }
  }

  [[nodiscard]] bool has_pandapower_ratings() const {
    bool matters = false;
    for (int k = 0; k < tables_.branch.rows; ++k) {
      const TableRow row{tables_.name, "branch", tables_.branch, k};
      if (row.cell(kRateB) != kPandapowerRating || row.cell(kRateC) != kPandapowerRating) return false;
      matters = matters || (row.cell(kRateA) > 0 && row.cell(kRateA) < kPandapowerRating);
    }
    return matters;
  }

  void report(std::vector<std::string>& notes) const {
    if (for_dispatch_) notes.insert(notes.end(), tables_.notes.begin(), tables_.notes.end());
    isolated_ids_.note(notes,
                       "Isolated buses (type 4) are left out, with their load and all that touches them");
    untyped_buses_.note(notes, "Buses whose type is not 1, 2, 3 or 4 are taken to be in service");
    if (!for_dispatch_) return;
    beyond_version_1_.note(
        notes,
        "As in MATPOWER, the case is read as version 1, which has no angle limits or ramps; "
        "set its version to '2' to use those of");
    unread_limits_.note(notes, "A negative ramp, and NaN for a ramp or an angle limit, count as no limit");
    unread_factors_.note(notes, "An APF that is negative or not finite counts as 0");
    unplaced_rows_.note(notes,
                        "Rows of bus_coordinates that are not a bus, a latitude and a longitude are skipped");
    if (const auto names = std::ssize(tables_.bus_names); names != 0 && names != tables_.bus.rows)
      notes.push_back(
          fmt::format("bus_name has {} names for {} buses, so none is used.", names, tables_.bus.rows));
    if (has_pandapower_ratings()) {
      notes.emplace_back(
          "Every RATE_B and RATE_C is 250, and is used as given. If these are pandapower's placeholders, set "
          "them to 0.");
    }
    if (dormant_ != nullptr) dormant_->report(notes);
    repairs_.report(notes);
    note_network_traps(network_, notes);
  }

  const CaseTables& tables_;
  DormantFaults* dormant_;
  bool for_dispatch_;
  bool version_1_;
  Network network_;
  std::unordered_map<std::int64_t, int> bus_indices_;
  std::vector<bool> isolated_;
  IdList isolated_ids_, untyped_buses_, beyond_version_1_, unread_limits_, unread_factors_, unplaced_rows_;
  NetworkRepairs repairs_;
};

}  // namespace

Network to_network(const CaseTables& tables, std::vector<std::string>& notes, DormantFaults* dormant) {
  return NetworkBuilder(tables, dormant, true).build(notes);
}

Network to_flow_network(const CaseTables& tables, std::vector<std::string>& notes) {
  DormantFaults never_woken;
  return NetworkBuilder(tables, &never_woken, false).build(notes);
}

}  // namespace redline::io::matpower
