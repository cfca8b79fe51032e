// The two tables that have a row for each line: time limits and contingencies.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "formats/inputs/readers.hpp"
#include "formats/matpower/script.hpp"
#include "formats/matpower/table_row.hpp"
#include "formats/network/network_repairs.hpp"
#include "formats/text/suggest.hpp"
#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

int line_in_cell(const CsvReader& csv, int column, const ElementIds& lines) {
  if (const auto index = lines.find(csv.text(column))) return *index;
  csv.fail(unknown_id("line", csv.text(column), lines.all()));
}

using TimeLimitField = std::optional<Duration> LineTimeLimits::*;

TimeLimitField time_limit_field(const CsvReader& csv, int column) {
  std::string key = column_key(csv.header()[column]);
  std::erase(key, '-');
  if (key == "ltelimit") return &LineTimeLimits::lte_limit;
  if (key == "stelimit") return &LineTimeLimits::ste_limit;
  if (key == "cooling") return &LineTimeLimits::cooling;
  const std::string advice = did_you_mean(csv.header()[column], {"lte_limit", "ste_limit", "cooling"});
  csv.fail(column, "unknown column" + (advice.empty() ? "; give lte_limit, ste_limit or cooling" : advice));
}

Duration time_limit_in_cell(const CsvReader& csv, int column, TimeLimitField field) {
  if (field == &LineTimeLimits::cooling && lower_case(csv.text(column)) == "once") return kCoolOnce;
  try {
    return parse_duration(csv.text(column));
  } catch (const InputError& error) {
    csv.fail(column, error.what());
  }
}

/// The column of line ids, if this row is a header.
std::optional<int> line_heading(const CsvReader& csv, const ElementIds& ids) {
  for (int column = 0; column < std::ssize(csv.cells()); ++column) {
    const std::string key = column_key(csv.text(column));
    if ((key == "line" || key == "id" || key == "uid") && !ids.find(key)) return column;
  }
  return std::nullopt;
}

/// A table with a column "line"; or else one id a row, or all in one row.
std::vector<int> listed_lines(const TextFile& file, const Network& network) {
  const ElementIds ids(network.lines);
  std::vector<int> lines;
  CsvReader table(file, {});
  while (table.next_row() && table.line() <= kMaxTitleRows + 1 && !ids.find(table.text(0))) {
    const auto column = line_heading(table, ids);
    if (!column) continue;
    while (table.next_row()) {
      if (*column >= std::ssize(table.cells())) table.fail("the row ends before its line id; complete it");
      lines.push_back(line_in_cell(table, *column, ids));
    }
    return lines;
  }
  CsvReader list(file, {});
  for (std::size_t rows = 1; list.next_row(); ++rows) {
    for (int column = 0; column < std::ssize(list.cells()); ++column) {
      if (!list.text(column).empty()) lines.push_back(line_in_cell(list, column, ids));
    }
    if (rows > 1 && lines.size() > rows)
      list.fail("a contingency is the loss of one line; give one id a row");
  }
  return lines;
}

/// The contingencies of a MATPOWER change table that take out one branch and do nothing else.
std::vector<int> contab_lines(const TextFile& file, const Network& network, std::vector<std::string>& notes) {
  using matpower::Column;
  constexpr Column kLabel{1, "CT_LABEL"}, kTable{3, "CT_TABLE"}, kRow{4, "CT_ROW"}, kColumn{5, "CT_COL"},
      kChange{6, "CT_CHGTYPE"}, kNewValue{7, "CT_NEWVAL"};
  constexpr int kBranchTable = 3, kStatusColumn = 11, kReplace = 1, kMultiply = 2;

  const matpower::Script script = matpower::evaluate_script(file, {});
  const auto found = script.variables.find(script.outputs.empty() ? "chgtab" : script.outputs[0]);
  const auto* table =
      found == script.variables.end() ? nullptr : std::get_if<matpower::Matrix>(&found->second);
  if (table == nullptr)
    fail_at(file.name, 0, "there is no change table (chgtab); give a contab file or a list of line ids");

  std::map<double, int> changes_by_label;
  std::vector<std::pair<double, int>> outages;
  for (int k = 0; k < table->rows; ++k) {
    const matpower::TableRow row{file.name, "chgtab", *table, k};
    ++changes_by_label[row.number(kLabel)];
    const bool to_zero =
        row.limit(kNewValue) == 0 && (row.number(kChange) == kReplace || row.number(kChange) == kMultiply);
    const double branch = row.number(kRow);  // 0 means every branch
    if (row.number(kTable) != kBranchTable || row.number(kColumn) != kStatusColumn || !to_zero || branch == 0)
      continue;
    if (branch < 1 || branch > std::ssize(network.lines) || branch != std::floor(branch))
      row.fail(fmt::format("the case has no branch {}, only {}; give the table made for this case", branch,
                           network.lines.size()));
    outages.emplace_back(row.number(kLabel), static_cast<int>(branch) - 1);
  }
  std::vector<int> lines;
  for (const auto& [label, line] : outages) {
    if (changes_by_label[label] != 1) continue;
    lines.push_back(line);
    changes_by_label.erase(label);
  }
  IdList skipped;
  for (const auto& [label, changes] : changes_by_label) skipped.add(fmt::format("{}", label));
  skipped.note(notes,
               fmt::format("Contingencies in {} that are not the loss of one line are skipped", file.name));
  return lines;
}

bool is_matlab_file(const TextFile& file) {
  const std::string name = lower_case(file.name);
  return name.ends_with(".m") || name.ends_with(".m.gz") || file.text.find("chgtab") != std::string::npos;
}

}  // namespace

std::vector<LineTimeLimits> parse_time_limits(TextFile file, const Network& network) {
  CsvReader csv(std::move(file), {{"line"}});
  csv.allow_short_rows();
  const int line_column = csv.column("line");
  std::vector<std::pair<int, TimeLimitField>> fields;
  for (int column = 0; column < std::ssize(csv.header()); ++column) {
    if (column == line_column) continue;
    const TimeLimitField field = time_limit_field(csv, column);
    if (std::any_of(fields.begin(), fields.end(),
                    [&](const auto& earlier) { return earlier.second == field; }))
      csv.fail(column, "duplicate column; keep one");
    fields.emplace_back(column, field);
  }
  if (fields.empty()) csv.fail("the header names no limit; add lte_limit, ste_limit or cooling");

  const ElementIds ids(network.lines);
  std::map<int, int> row_of_line;
  std::vector<LineTimeLimits> table;
  while (csv.next_row()) {
    LineTimeLimits limits{line_in_cell(csv, line_column, ids)};
    if (const auto [earlier, added] = row_of_line.emplace(limits.line, csv.line()); !added)
      csv.fail(fmt::format("duplicate row: {} is on line {} too; keep one", csv.text(line_column),
                           earlier->second));
    for (const auto& [column, field] : fields) {
      if (!csv.text(column).empty()) limits.*field = time_limit_in_cell(csv, column, field);
    }
    table.push_back(limits);
  }
  if (table.empty()) fail_at(csv.file().name, 0, "the table has no rows of data; add some");
  return table;
}

std::vector<int> parse_contingencies(const TextFile& file, const Network& network,
                                     std::vector<std::string>& notes) {
  std::vector<int> lines =
      is_matlab_file(file) ? contab_lines(file, network, notes) : listed_lines(file, network);
  if (lines.empty()) fail_at(file.name, 0, "the file names no outage of a single line; list at least one");
  std::set<int> seen;
  std::erase_if(lines, [&seen](int line) { return !seen.insert(line).second; });
  return lines;
}

}  // namespace redline::io
