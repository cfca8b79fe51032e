#include <fmt/core.h>

#include <map>
#include <set>

#include "formats/inputs/readers.hpp"
#include "formats/network/network_repairs.hpp"
#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

/// Tells a column of remarks from a misnamed series.
class RemarkColumns {
 public:
  explicit RemarkColumns(CsvReader& csv) : csv_(csv) {}

  /// Whether a column that names no series may be skipped: it has no colon in its name, as most series have,
  /// and holds more words than numbers, or nothing.
  bool skip(int column) {
    const std::string& name = csv_.header()[column];
    if (name.find(':') != std::string::npos && !name.starts_with("Unnamed:")) return false;
    if (census_.empty()) census_ = csv_.take_census();
    if (census_.empty()) return false;
    const auto [numbers, words] = census_[column];
    if (numbers > 0 && numbers >= words) return false;
    if (words > 0 || !name.empty())
      skipped_.add(name.empty() ? fmt::format("column {}", column + 1) : in_quotes(name));
    // A row may leave out its remark. If it loses another cell, a number is missed and the row refused.
    if (column + 1 == std::ssize(csv_.header())) csv_.allow_short_rows();
    return true;
  }

  void report(StudyClock& clock) const {
    std::vector<std::string> notes;
    skipped_.note(notes, "Columns of " + csv_.file().name + " that hold no series are skipped");
    for (std::string& note : notes) clock.note(std::move(note));
  }

 private:
  CsvReader& csv_;
  std::vector<CsvReader::Census> census_;
  IdList skipped_;
};

}  // namespace

std::vector<Series> parse_series(TextFile file, SeriesColumns& columns, StudyClock& clock) {
  TimedTable table(std::move(file));
  const CsvReader& csv = table.csv();
  RemarkColumns remarks(table.csv());
  std::vector<int> wanted;
  std::vector<SeriesTarget> targets;
  std::map<SeriesTarget, int> column_of;
  for (const int column : table.value_columns()) {
    const std::string& name = csv.header()[column];
    try {
      targets.push_back(columns.resolve(name));
    } catch (const InputError& error) {
      if (remarks.skip(column)) continue;
      csv.fail(column, name.empty() ? "the column has no name; name it or remove it" : error.what());
    }
    if (const auto [earlier, added] = column_of.emplace(targets.back(), column); !added)
      csv.fail(column, fmt::format("duplicate of column {}; keep one", earlier->second + 1));
    wanted.push_back(column);
  }
  if (wanted.empty())
    csv.fail("the header names nothing but the time, or remarks; add a column such as 'load'");
  remarks.report(clock);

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
