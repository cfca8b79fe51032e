#include "formats/contingencies/change_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace redline::io::contingencies {
namespace {

// The columns that apply_changes lets a table change.
constexpr int kPd = 3, kQd = 4, kGs = 5, kBs = 6, kVmax = 12, kVmin = 13;
constexpr int kQmax = 4, kQmin = 5, kGenStatus = 8, kPmax = 9, kPmin = 10, kPc1 = 11, kQc2Max = 16,
              kRampAgc = 17, kRampQ = 20, kApf = 21;
constexpr int kBrR = 3, kBrX = 4, kBrB = 5, kRateA = 6, kRateC = 8, kTap = 9, kShift = 10, kBrStatus = 11,
              kAngMin = 12, kAngMax = 13;

[[noreturn]] void refuse_column(const Change& change, std::string_view table) {
  change.row.fail(fmt::format("MATPOWER cannot change column {} of {}; mend CT_COL", change.column, table));
}

void require_finite(const Change& change) {
  if (std::isinf(change.value)) change.row.fail("CT_NEWVAL is infinite; give a finite number");
}

bool is_dispatchable_load(const Unit& unit) { return unit.minimum < 0 && unit.maximum == 0; }

}  // namespace

bool Change::opens_a_branch() const { return column == kBrStatus && how != How::add && value == 0; }

void ChangeSet::change_buses(const Change& change, const std::vector<int>& buses) {
  if (change.column == kQd || change.column == kBs) return list_.pass_over("reactive power");
  if (change.column == kVmax || change.column == kVmin) return list_.pass_over("voltage limits");
  if (change.column != kPd && change.column != kGs) refuse_column(change, "bus");
  require_finite(change);
  for (const int b : buses) {
    const Bus& bus = network_.buses[b];
    if (change.column == kPd)
      change_demand(change, b);
    else if (change.applied_to(bus.shunt) != bus.shunt)
      draft_.rule_out("they change a shunt's conductance", "bus " + bus.id);
  }
}

void ChangeSet::change_demand(const Change& change, int bus) {
  if (change.how == Change::How::scale) return draft_.scale_load(bus, change.value);
  if (change.how == Change::How::replace) draft_.scale_load(bus, 0);
  draft_.add_load(bus, change.value);
}

void ChangeSet::change_loads(const Change& change, const std::vector<int>& buses) {
  // CT_LOAD_ALL_PQ, FIX_PQ and DIS_PQ, and the same again for P alone. A minus sign scales the costs too.
  constexpr int kKinds = 3, kFixed = 1, kDispatchable = 2;
  if (change.column == 0 || std::abs(change.column) > 2 * kKinds) refuse_column(change, "the loads");
  require_finite(change);
  const int kind = (std::abs(change.column) - 1) % kKinds;
  const auto load_at = [this](int bus) { return draft_.load_at(bus, network_.buses[bus].demand); };

  double fixed = 0, dispatchable = 0;
  std::vector<int> units;
  for (const int bus : buses) fixed += load_at(bus);
  for (int u = 0; u < std::ssize(network_.units); ++u) {
    const Unit& unit = network_.units[u];
    if (!unit.in_service || !is_dispatchable_load(unit) || !std::ranges::binary_search(buses, unit.bus))
      continue;
    dispatchable -= unit.minimum * columns_of_unit(u).capacity;
    if (kind != kFixed) units.push_back(u);
  }

  double factor = change.value;
  if (change.how != Change::How::scale) {
    const double rise = change.applied_to(fixed + dispatchable) - (fixed + dispatchable);
    const double scaled = (kind == kDispatchable ? 0 : fixed) + (kind == kFixed ? 0 : dispatchable);
    factor = rise == 0 ? 1 : 1 + rise / scaled;
    if (!std::isfinite(factor))
      return draft_.rule_out("they scale a load of 0 to some other total",
                             fmt::format("row {}", change.row.index + 1));
  }
  for (const int u : units) columns_of_unit(u).capacity *= factor;
  if (kind == kDispatchable) return;
  // A total is in MW whatever the period's demand, and is shared as the case's demand is.
  for (const int bus : buses) {
    const double megawatts = load_at(bus) * (change.how == Change::How::add ? factor - 1 : factor);
    change_demand({change.row, kPd, change.how, change.how == Change::How::scale ? factor : megawatts}, bus);
  }
}

ChangeSet::UnitColumns& ChangeSet::columns_of_unit(int unit) {
  return units_.try_emplace(unit, UnitColumns{.status = network_.units[unit].in_service ? 1.0 : 0.0})
      .first->second;
}

void ChangeSet::change_units(const Change& change, const std::vector<int>& units) {
  const int column = change.column;
  if (column == kQmax || column == kQmin || (column >= kPc1 && column <= kQc2Max) || column == kRampQ)
    return list_.pass_over("reactive power");
  if (column >= kRampAgc && column < kRampQ) return list_.pass_over("ramps");
  if (column != kGenStatus && column != kPmax && column != kPmin && column != kApf)
    refuse_column(change, "gen");
  for (const int u : units) {
    const Unit& unit = network_.units[u];
    if (column == kGenStatus) {
      UnitColumns& now = columns_of_unit(u);
      now.status = change.applied_to(now.status);
      now.switched = true;
    } else if (column == kApf) {
      const double factor = unit.participation.value_or(0);
      if (change.applied_to(factor) != factor) draft_.rule_out("they change a participation factor", unit.id);
    } else if ((column == kPmin) == is_dispatchable_load(unit)) {
      change_capacity(change, u);
    } else {
      list_.pass_over("minimum outputs");
    }
  }
}

/// A unit's capacity is its PMAX, and a dispatchable load's its PMIN.
void ChangeSet::change_capacity(const Change& change, int u) {
  const Unit& unit = network_.units[u];
  const double in_case = is_dispatchable_load(unit) ? unit.minimum : unit.maximum;
  double& share = columns_of_unit(u).capacity;
  if (change.how == Change::How::scale && in_case != 0) {
    share *= change.value;
    return;
  }
  const double before = share == 0 ? 0 : share * in_case, after = change.applied_to(before);
  if (after == before) return;
  if (std::isinf(in_case) && after != 0)
    draft_.rule_out("they cut an unlimited unit, of which no share can be told", unit.id);
  else
    share = after / in_case;
}

void ChangeSet::finish_unit(int u, const UnitColumns& now) {
  const Unit& unit = network_.units[u];
  if (now.switched && !(now.status > 0)) return draft_.lose({Element::Kind::unit, u});
  if (now.switched && !unit.in_service) return draft_.rule_out("they start a unit", unit.id);
  if (!(now.capacity >= 0)) return draft_.rule_out("they turn a unit's output round", unit.id);
  if (now.capacity < 1) draft_.scale_output(u, now.capacity);
  if (now.capacity > 1) list_.pass_over("higher limits of units");
}

ChangeSet::BranchColumns ChangeSet::branch_in_case(int l) const {
  const Line& line = network_.lines[l];
  BranchColumns columns{.status = line.in_service ? 1.0 : 0.0};
  if (l < branch_.rows && branch_.columns >= kShift) {
    const auto cell = [&](int column) {
      return std::isnan(branch_.at(l, column - 1)) ? 0 : branch_.at(l, column - 1);
    };
    columns.reactance = cell(kBrX);
    columns.tap = cell(kTap);
    columns.shift = cell(kShift);
    for (int tier = 0; tier < 3; ++tier) columns.ratings[tier] = cell(kRateA + tier);
    return columns;
  }
  columns.reactance = line.reactance / line.tap;
  columns.tap = line.tap == 1 ? 0 : line.tap;
  columns.shift = line.shift * 180 / std::numbers::pi;
  for (int tier = 0; tier < 3; ++tier)
    columns.ratings[tier] = std::isinf(line.ratings.top_of(tier)) ? 0 : line.ratings.top_of(tier);
  return columns;
}

void ChangeSet::change_branches(const Change& change, const std::vector<int>& lines) {
  const int column = change.column;
  if (column == kBrR || column == kBrB) return list_.pass_over("resistance and charging");
  if (column == kAngMin || column == kAngMax) return list_.pass_over("angle limits");
  if (column < kBrX || column > kBrStatus) refuse_column(change, "branch");
  const bool is_rating = column >= kRateA && column <= kRateC;
  for (const int l : lines) {
    BranchColumns& now = branches_.try_emplace(l, branch_in_case(l)).first->second;
    double& cell = is_rating          ? now.ratings[column - kRateA]
                   : column == kBrX   ? now.reactance
                   : column == kTap   ? now.tap
                   : column == kShift ? now.shift
                                      : now.status;
    cell = change.applied_to(cell);
    now.switched = now.switched || column == kBrStatus;
    if (is_rating && !(cell >= 0))
      change.row.fail(
          fmt::format("a rating of {} becomes {}; keep it at 0 or more", network_.lines[l].id, cell));
  }
}

void ChangeSet::finish_branch(int l, const BranchColumns& now) {
  const Line& line = network_.lines[l];
  const BranchColumns before = branch_in_case(l);
  if (now.switched && !(now.status > 0)) return draft_.lose({Element::Kind::line, l});
  if (now.switched && !line.in_service) return draft_.rule_out("they close a line", line.id);
  if (now.shift != before.shift) return draft_.rule_out("they change a phase shift", line.id);

  const auto reactance_of = [](const BranchColumns& columns) {
    return columns.reactance * (columns.tap == 0 ? 1 : columns.tap);
  };
  Contingency::LineChange change{.line = l};
  if (reactance_of(now) != reactance_of(before))
    change.reactance_factor = reactance_of(now) / reactance_of(before);
  if (!(change.reactance_factor > 0) || std::isinf(change.reactance_factor))
    return draft_.rule_out("they take a reactance to or from 0, or change its sign", line.id);
  if (now.ratings != before.ratings)
    change.ratings = NetworkRepairs().ratings(line.id, now.ratings[0], now.ratings[1], now.ratings[2]);
  if (change.reactance_factor != 1 || change.ratings) draft_.change_line(change);
}

const Draft& ChangeSet::finished() {
  for (const auto& [unit, columns] : units_) finish_unit(unit, columns);
  for (const auto& [line, columns] : branches_) finish_branch(line, columns);
  return draft_;
}

}  // namespace redline::io::contingencies
