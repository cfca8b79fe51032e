#include <algorithm>
#include <cstdint>
#include <numbers>
#include <unordered_map>

#include "io/matpower/case.hpp"
#include "io/matpower/table_row.hpp"
#include "io/network_repairs.hpp"

namespace redline::io::matpower {
namespace {

constexpr Column kBusNumber{1, "BUS_I"}, kBusType{2, "BUS_TYPE"}, kDemand{3, "PD"}, kShunt{5, "GS"},
    kArea{7, "BUS_AREA"}, kVoltage{8, "VM"};
constexpr Column kGenBus{1, "GEN_BUS"}, kGenStatus{8, "GEN_STATUS"}, kGenMaximum{9, "PMAX"},
    kGenMinimum{10, "PMIN"}, kRampAgc{17, "RAMP_AGC"}, kRamp10{18, "RAMP_10"}, kRamp30{19, "RAMP_30"};
constexpr Column kFromBus{1, "F_BUS"}, kToBus{2, "T_BUS"}, kReactance{4, "BR_X"}, kRateA{6, "RATE_A"},
    kRateB{7, "RATE_B"}, kRateC{8, "RATE_C"}, kTap{9, "TAP"}, kShift{10, "SHIFT"},
    kBranchStatus{11, "BR_STATUS"}, kAngleMinimum{12, "ANGMIN"}, kAngleMaximum{13, "ANGMAX"};
constexpr Column kLinkStatus{3, "BR_STATUS"}, kLinkMinimum{10, "PMIN"}, kLinkMaximum{11, "PMAX"},
    kFixedLoss{16, "LOSS0"}, kLossFactor{17, "LOSS1"};
constexpr Column kCostModel{1, "MODEL"}, kCostCount{4, "NCOST"};
constexpr Column kLatitude{2, "the latitude"}, kLongitude{3, "the longitude"};

constexpr int kReferenceBus = 3;
constexpr int kIsolatedBus = 4;
constexpr int kPiecewiseLinearCost = 1;
constexpr int kPolynomialCost = 2;
constexpr double kFullTurn = 360;

double radians(double degrees) { return degrees * (std::numbers::pi / 180); }

double non_negative(const TableRow& row, Column column) {
  const double value = row.optional_limit(column);
  if (value < 0) row.fail(fmt::format("{} is negative; write 0 for none", column.name));
  return value;
}

std::int64_t bus_number(const TableRow& row, Column column) {
  constexpr double kLargestExact = 1e15;
  const double number = row.number(column);
  if (number < 0 || number > kLargestExact || number != std::floor(number))
    row.fail(fmt::format("{} is {}; a bus number is whole and not negative", column.name, number));
  return static_cast<std::int64_t>(number);
}

/// In MW per minute, from the first ramp column that is set.
double ramp_rate(const TableRow& row) {
  for (const auto& [column, minutes] : {std::pair{kRampAgc, 1}, {kRamp10, 10}, {kRamp30, 30}}) {
    if (const double ramp = non_negative(row, column) / minutes; ramp > 0) return ramp;
  }
  return kInfinity;
}

CostCurve polynomial_cost(const TableRow& row, const std::vector<double>& falling_powers,
                          const std::string& unit) {
  std::vector<double> rising(falling_powers.rbegin(), falling_powers.rend());
  while (!rising.empty() && rising.back() == 0) rising.pop_back();
  if (rising.size() > 3) {
    row.fail(fmt::format("the cost of unit {} is {}; give a quadratic or piecewise-linear one", unit,
                         rising.size() == 4 ? "cubic" : fmt::format("of degree {}", rising.size() - 1)));
  }
  rising.resize(3);
  if (rising[2] < 0)
    row.fail(fmt::format("the cost of unit {} is not convex: its quadratic term is {}; make it 0 or more",
                         unit, rising[2]));
  return {rising[0], rising[1], rising[2]};
}

class NetworkBuilder {
 public:
  explicit NetworkBuilder(const CaseTables& tables) : tables_(tables) {}

  Network build(std::vector<std::string>& notes) {
    network_.base_mva = tables_.base_mva;
    check_cost_rows();
    bus_indices_.reserve(std::min(tables_.bus.rows, kMaxElements));
    for_rows("bus", tables_.bus, network_.buses, &NetworkBuilder::read_bus);
    for_rows("branch", tables_.branch, network_.lines, &NetworkBuilder::read_line);
    for_rows("gen", tables_.gen, network_.units, &NetworkBuilder::read_unit);
    for_rows("dcline", tables_.dcline, network_.links, &NetworkBuilder::read_link);
    read_coordinates();
    validate_case(network_, tables_.name);
    isolated_ids_.note(notes,
                       "Isolated buses (type 4) are left out, with their load and all that touches them");
    repairs_.report(notes);
    return std::move(network_);
  }

 private:
  template <typename Element>
  void for_rows(const char* name, const Matrix& table, std::vector<Element>& elements,
                Element (NetworkBuilder::*read)(const TableRow&)) {
    if (table.rows > kMaxElements)
      TableRow{tables_.name, name, table, kMaxElements}.fail(
          fmt::format("more than the limit of {} rows", kMaxElements));
    elements.reserve(table.rows);
    for (int k = 0; k < table.rows; ++k) elements.push_back((this->*read)({tables_.name, name, table, k}));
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

  Bus read_bus(const TableRow& row) {
    const std::int64_t number = bus_number(row, kBusNumber);
    if (const auto [known, added] = bus_indices_.emplace(number, row.index); !added)
      row.fail(fmt::format("bus {} is already in row {}; give each bus its own number", number,
                           known->second + 1));
    const double type = row.number(kBusType);
    if (type < 1 || type > kIsolatedBus || type != std::floor(type))
      row.fail("BUS_TYPE must be 1, 2, 3 or 4");

    Bus bus{.id = fmt::format("{}", number),
            .demand = row.number(kDemand),
            .shunt = row.number(kShunt),
            .voltage = row.number(kVoltage),
            .reference = type == kReferenceBus,
            .area = fmt::format("{}", row.number(kArea))};
    if (std::ssize(tables_.bus_names) == tables_.bus.rows) bus.name = trim(tables_.bus_names[row.index]);
    isolated_.push_back(type == kIsolatedBus);
    if (isolated_.back()) {
      bus.demand = bus.shunt = 0;
      isolated_ids_.add(bus.id);
    }
    return bus;
  }

  Line read_line(const TableRow& row) {
    Line line{.id = fmt::format("L{}", row.index + 1),
              .from = bus_index(row, kFromBus),
              .to = bus_index(row, kToBus)};
    const double tap = row.number(kTap);
    line.reactance = row.number(kReactance) * (tap == 0 ? 1 : tap);
    line.shift = radians(row.number(kShift));
    line.ratings = repairs_.ratings(line.id, non_negative(row, kRateA), non_negative(row, kRateB),
                                    non_negative(row, kRateC));
    line.in_service = row.number(kBranchStatus) > 0 && !isolated_[line.from] && !isolated_[line.to];

    const double lowest = row.optional_limit(kAngleMinimum);
    const double highest = row.optional_limit(kAngleMaximum);
    if (lowest == 0 && highest == 0) return line;
    if (lowest > highest) row.fail("ANGMIN is above ANGMAX; swap them, or write 0 for both");
    if (std::abs(lowest) < kFullTurn) line.min_angle = radians(lowest);
    if (std::abs(highest) < kFullTurn) line.max_angle = radians(highest);
    return line;
  }

  Unit read_unit(const TableRow& row) {
    Unit unit{.id = fmt::format("G{}", row.index + 1),
              .bus = bus_index(row, kGenBus),
              .minimum = row.limit(kGenMinimum),
              .maximum = row.limit(kGenMaximum),
              .ramp = ramp_rate(row)};
    unit.in_service = row.number(kGenStatus) > 0 && !isolated_[unit.bus];
    if (!unit.in_service) unit.minimum = std::min(unit.minimum, unit.maximum);
    if (unit.minimum > unit.maximum)
      row.fail(
          fmt::format("unit {} has PMIN {} above PMAX {}; mend either", unit.id, unit.minimum, unit.maximum));
    unit.cost = read_cost({tables_.name, "gencost", tables_.gencost, row.index}, unit.id);
    return unit;
  }

  CostCurve read_cost(const TableRow& row, const std::string& unit) {
    const double model = row.number(kCostModel);
    if (model != kPiecewiseLinearCost && model != kPolynomialCost)
      row.fail("MODEL must be 1 (piecewise linear) or 2 (polynomial)");
    const double count = row.number(kCostCount);
    const double needed = model == kPolynomialCost ? count : 2 * count;
    if (count < 0 || count != std::floor(count) || needed > row.table.columns - kCostCount.number)
      row.fail(fmt::format("NCOST is {}, which does not fit the numbers that follow it; mend either", count));
    std::vector<double> terms(static_cast<std::size_t>(needed));
    for (int k = 0; k < std::ssize(terms); ++k)
      terms[k] = row.number({kCostCount.number + 1 + k, "a cost term"});
    if (model == kPolynomialCost) return polynomial_cost(row, terms, unit);

    std::vector<CostPoint> points;
    for (std::size_t k = 0; k < terms.size(); k += 2) points.push_back({terms[k], terms[k + 1]});
    return repairs_.cost_through(unit, points, [&row](std::string_view cause) { row.fail(cause); });
  }

  Link read_link(const TableRow& row) {
    Link link{.id = fmt::format("DC{}", row.index + 1),
              .from = bus_index(row, kFromBus),
              .to = bus_index(row, kToBus),
              .minimum = row.limit(kLinkMinimum),
              .maximum = row.limit(kLinkMaximum),
              .fixed_loss = row.optional_limit(kFixedLoss),
              .loss_factor = row.optional_limit(kLossFactor)};
    link.in_service = row.number(kLinkStatus) > 0 && !isolated_[link.from] && !isolated_[link.to];
    if (link.minimum > link.maximum) row.fail("PMIN is above PMAX; mend either");
    return link;
  }

  void read_coordinates() {
    for (int k = 0; k < tables_.bus_coordinates.rows; ++k) {
      const TableRow row{tables_.name, "bus_coordinates", tables_.bus_coordinates, k};
      const Coordinates place{row.number(kLatitude), row.number(kLongitude)};
      network_.buses[bus_index(row, kBusNumber)].place = place;
    }
  }

  const CaseTables& tables_;
  Network network_;
  std::unordered_map<std::int64_t, int> bus_indices_;
  std::vector<bool> isolated_;
  IdList isolated_ids_;
  NetworkRepairs repairs_;
};

}  // namespace

Network to_network(const CaseTables& tables, std::vector<std::string>& notes) {
  return NetworkBuilder(tables).build(notes);
}

}  // namespace redline::io::matpower
