// --time-limits: a row for each line with limits of its own.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "formats/inputs/readers.hpp"
#include "formats/network/element_ids.hpp"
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

}  // namespace redline::io
