#include "formats/contingencies/change_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "formats/contingencies/change_set.hpp"
#include "formats/matpower/script.hpp"

namespace redline::io::contingencies {
namespace {

constexpr matpower::Column kLabel{1, "CT_LABEL"}, kTable{3, "CT_TABLE"}, kRow{4, "CT_ROW"},
    kChangedColumn{5, "CT_COL"}, kHow{6, "CT_CHGTYPE"}, kNewValue{7, "CT_NEWVAL"};

/// The values of CT_TABLE.
enum class Target { bus = 1, gen, branch, area_bus, area_gen, area_branch, load, area_load, cost, area_cost };

int whole_number(const matpower::TableRow& row, matpower::Column column, int least, int most) {
  const double value = row.number(column);
  if (value < least || value > most || value != std::floor(value))
    row.fail(fmt::format("{} is {}; give a whole number from {} to {}", column.name, value, least, most));
  return static_cast<int>(value);
}

class ChangeTable {
 public:
  ChangeTable(const matpower::Matrix& branch, List& list)
      : branch_(branch),
        list_(list),
        network_(list.network()),
        branches_(branch.rows > 0 ? branch.rows : network_.lines.size()) {}

  void add(double label, const std::vector<matpower::TableRow>& rows) {
    if (rows.size() == 1 && opens_one_branch(rows[0]))
      return list_.add_line(in_row(rows[0], "branch", network_.lines.size())[0]);
    ChangeSet set(fmt::format("{}", label), branch_, list_);
    for (const matpower::TableRow& row : rows) apply(row, set);
    list_.add(set.finished());
  }

 private:
  static Target target_of(const matpower::TableRow& row) {
    return static_cast<Target>(whole_number(row, kTable, 1, static_cast<int>(Target::area_cost)));
  }

  static Change change_in(const matpower::TableRow& row) {
    constexpr int kWidestTable = 1000;
    const auto how = static_cast<Change::How>(whole_number(row, kHow, 1, static_cast<int>(Change::How::add)));
    return {row, whole_number(row, kChangedColumn, -kWidestTable, kWidestTable), how, row.limit(kNewValue)};
  }

  static bool opens_one_branch(const matpower::TableRow& row) {
    return target_of(row) == Target::branch && row.number(kRow) != 0 && change_in(row).opens_a_branch();
  }

  void apply(const matpower::TableRow& row, ChangeSet& set) const {
    const Change change = change_in(row);
    switch (target_of(row)) {
      case Target::bus:
        return set.change_buses(change, in_row(row, "bus", network_.buses.size()));
      case Target::area_bus:
        return set.change_buses(change, buses_in_area(row));
      case Target::gen:
        return set.change_units(change, in_row(row, "gen", network_.units.size()));
      case Target::area_gen:
        return set.change_units(change, units_in_area(row));
      case Target::branch:
        return set.change_branches(change, in_row(row, "branch", branches_));
      case Target::area_branch:
        return set.change_branches(change, branches_in_area(row));
      case Target::load:
        return set.change_loads(change, in_row(row, "bus", network_.buses.size()));
      case Target::area_load:
        return set.change_loads(change, buses_in_area(row));
      case Target::cost:
      case Target::area_cost:
        return list_.pass_over("costs");
    }
  }

  /// Row 0 is every row.
  static std::vector<int> in_row(const matpower::TableRow& row, std::string_view table, std::size_t count) {
    const double number = row.number(kRow);
    if (number < 0 || number > static_cast<double>(count) || number != std::floor(number))
      row.fail(fmt::format("the case has no {} {}, only {}; give the table made for this case", table, number,
                           count));
    if (number > 0) return {static_cast<int>(number) - 1};
    std::vector<int> all(count);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  [[nodiscard]] std::vector<int> buses_in_area(const matpower::TableRow& row) const {
    const std::string area = fmt::format("{}", row.number(kRow));
    std::vector<int> buses;
    for (int b = 0; b < std::ssize(network_.buses); ++b) {
      if (network_.buses[b].area == area) buses.push_back(b);
    }
    if (buses.empty())
      row.fail(fmt::format("the case has no area {}; give the table made for this case", area));
    return buses;
  }

  [[nodiscard]] std::vector<int> units_in_area(const matpower::TableRow& row) const {
    const std::vector<int> buses = buses_in_area(row);
    std::vector<int> units;
    for (int u = 0; u < std::ssize(network_.units); ++u) {
      if (std::ranges::binary_search(buses, network_.units[u].bus)) units.push_back(u);
    }
    return units;
  }

  /// With either end there.
  [[nodiscard]] std::vector<int> branches_in_area(const matpower::TableRow& row) const {
    const std::vector<int> buses = buses_in_area(row);
    std::vector<int> lines;
    for (int l = 0; l < static_cast<int>(branches_); ++l) {
      const Line& line = network_.lines[l];
      if (std::ranges::binary_search(buses, line.from) || std::ranges::binary_search(buses, line.to))
        lines.push_back(l);
    }
    return lines;
  }

  const matpower::Matrix& branch_;
  List& list_;
  const Network& network_;
  std::size_t branches_;  ///< switches, which are lines too, come after them
};

}  // namespace

void read_change_table(const TextFile& file, const matpower::Matrix& branch, List& list) {
  const matpower::Script script = matpower::evaluate_script(file, {});
  const auto found = script.variables.find(script.outputs.empty() ? "chgtab" : script.outputs[0]);
  const auto* table =
      found == script.variables.end() ? nullptr : std::get_if<matpower::Matrix>(&found->second);
  if (table == nullptr)
    fail_at(file.name, 0, "there is no change table (chgtab); give a contab file or a list of ids");

  std::vector<double> labels;  // in the order of their first rows
  std::map<double, std::vector<matpower::TableRow>> rows_of;
  for (int k = 0; k < table->rows; ++k) {
    const matpower::TableRow row{file.name, "chgtab", *table, k};
    std::vector<matpower::TableRow>& rows = rows_of[row.number(kLabel)];
    if (rows.empty()) labels.push_back(row.number(kLabel));
    rows.push_back(row);
  }
  ChangeTable changes(branch, list);
  for (const double label : labels) changes.add(label, rows_of[label]);
}

}  // namespace redline::io::contingencies
