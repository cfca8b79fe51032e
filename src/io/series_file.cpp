#include <fmt/core.h>

#include <map>
#include <set>

#include "io/readers.hpp"
#include "io/text.hpp"
#include "redline/error.hpp"

namespace redline::io {

std::vector<Series> parse_series(TextFile file, SeriesColumns& columns, StudyClock& clock) {
  TimedTable table(std::move(file));
  const CsvReader& csv = table.csv();
  std::vector<int> wanted;
  std::vector<SeriesTarget> targets;
  std::map<SeriesTarget, int> column_of;
  for (const int column : table.value_columns()) {
    const std::string& name = csv.header()[column];
    if (name.empty() && column == 0) continue;  // the row numbers that pandas and R write
    if (name.empty()) csv.fail(column, "the column has no name; name it or remove it");
    try {
      targets.push_back(columns.resolve(name));
    } catch (const InputError& error) {
      csv.fail(column, error.what());
    }
    if (const auto [earlier, added] = column_of.emplace(targets.back(), column); !added)
      csv.fail(column, fmt::format("duplicate of column {}; keep one", earlier->second + 1));
    wanted.push_back(column);
  }
  if (wanted.empty()) csv.fail("the header names nothing but the time; add a column such as 'load'");

  auto [axis, values] = table.read(wanted, clock);
  std::vector<Series> series;
  series.reserve(wanted.size());
  for (std::size_t k = 0; k < wanted.size(); ++k)
    series.push_back(make_series(targets[k], csv.header()[wanted[k]], axis, std::move(values[k])));
  return series;
}

std::vector<Series> series_in(const SeriesTable& table, const std::string& name, SeriesColumns& columns,
                              StudyClock& clock) {
  if (table.times.empty() || table.columns.empty()) fail_at(name, 0, "the table is empty");
  std::vector<Time> times = table.times;
  if (table.offsets.empty()) {
    clock.adopt_local(times, name);
  } else {
    clock.adopt_zoned(times, table.offsets, name);
  }
  const TimeAxis axis = even_time_axis(std::move(times), {name});
  std::vector<Series> series;
  std::set<SeriesTarget> taken;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    SeriesTarget target;
    try {
      target = columns.resolve(table.columns[k]);
      if (!taken.insert(target).second) throw InputError("an earlier column sets the same; keep one");
    } catch (const InputError& error) {
      fail_at(name, 0, fmt::format("column {}: {}", in_quotes(table.columns[k]), error.what()));
    }
    series.push_back(make_series(target, table.columns[k], axis, table.values[k]));
  }
  return series;
}

}  // namespace redline::io
