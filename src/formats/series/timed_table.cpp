#include "formats/series/timed_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

using namespace std::chrono_literals;

constexpr Duration kWholeDay = 24h;

/// The ways to give time, the first that fits winning.
const std::vector<std::vector<std::string>>& time_signatures() {
  static const std::vector<std::vector<std::string>> signatures = {
      {"time", "date"}, {"time"}, {"year", "month", "day", "period"}, {"timestamp"}, {"datetime"}};
  return signatures;
}

CsvReader::Signatures header_signatures(bool allow_days) {
  CsvReader::Signatures signatures(time_signatures().begin() + 1, time_signatures().end());
  if (allow_days) signatures.push_back({"year", "month", "day", "1"});
  return signatures;
}

/// Names that hold the time only where no other column does. pandas writes the last three for its index.
const std::vector<std::vector<std::string>>& time_fallbacks() {
  static const std::vector<std::vector<std::string>> names = {
      {"date"}, {"snapshot"}, {"index"}, {"Unnamed: 0"}, {""}};
  return names;
}

bool names_an_index(std::string_view name) {
  const std::string key = column_key(name);
  return key.empty() || key == "index" || key == "unnamed:0";
}

/// Collects times that are written as text. Whether the day or the month comes first is settled at the end.
class StampColumn {
 public:
  void add(const CsvReader& csv, const std::vector<int>& columns) {
    std::string_view text = csv.text(columns[0]);
    if (text.empty()) csv.fail(columns[0], "the cell is empty; fill in the time, or remove the row");
    if (columns.size() > 1) text = joined_.assign(csv.text(columns[1])).append(" ").append(text);
    TimeStamp stamp;
    try {
      stamp = parse_time_stamp(text);
    } catch (const InputError& error) {
      csv.fail(columns[0], error.what());
    }
    if (rows_++ > 0 && stamp.offset.has_value() == offsets_.empty())
      csv.fail(columns[0], "some times have a UTC offset and some have none; write them all alike");
    if (stamp.offset) offsets_.push_back(*stamp.offset);
    if (stamp.month_first) month_first_.push_back(*stamp.month_first);
    if (stamp.day_first) day_first_.push_back(*stamp.day_first);
    if (month_first_.size() < rows_ && day_first_.size() < rows_)
      csv.fail(columns[0],
               "some dates have the day first and some the month; write them all like 2020-07-15");
    ends_at_24_ = stamp.end_of_day;
  }

  std::vector<Time> finish(const RowPlaces& places, StudyClock& clock) {
    std::vector<Time> times = std::move(uses_day_first(places) ? day_first_ : month_first_);
    if (ends_at_24_ && times[0] != std::chrono::floor<std::chrono::days>(times[0])) {
      clock.note(
          fmt::format("{} ends at 24:00. Its times are read as the starts of their intervals; if they are "
                      "the ends, move them back by one step.",
                      places.name));
    }
    if (offsets_.empty()) {
      clock.adopt_local(times, places.name);
    } else {
      clock.adopt_zoned(times, offsets_, places.name);
    }
    return times;
  }

 private:
  /// Where every date has both readings, only rows that run on over midnight can tell them apart.
  [[nodiscard]] bool uses_day_first(const RowPlaces& places) const {
    if (month_first_.size() != day_first_.size()) return day_first_.size() == rows_;
    const auto differing = std::mismatch(month_first_.begin(), month_first_.end(), day_first_.begin());
    if (differing.first == month_first_.end()) return false;
    const auto unbroken = [](const std::vector<Time>& times) {
      const auto breaks = [](Time a, Time b) { return std::chrono::abs(b - a) >= kWholeDay; };
      return std::adjacent_find(times.begin(), times.end(), breaks) == times.end();
    };
    if (unbroken(month_first_) != unbroken(day_first_)) return unbroken(day_first_);
    places.fail(
        static_cast<int>(differing.first - month_first_.begin()),
        fmt::format("the date is ambiguous: it may be {} or {}, and no other row settles it; write the "
                    "dates like 2020-07-15",
                    format_time(*differing.first), format_time(*differing.second)));
  }

  std::size_t rows_ = 0;
  std::vector<Time> month_first_, day_first_;  ///< a reading that some row rules out falls short of `rows_`
  std::vector<Duration> offsets_;
  bool ends_at_24_ = false;
  std::string joined_;
};

/// Collects times given as Year, Month, Day and Period. A day's highest Period tells their length.
class PeriodColumns {
 public:
  void add(const CsvReader& csv, const std::vector<int>& columns, const std::vector<double>& row) {
    const std::array date = {row[columns[0]], row[columns[1]], row[columns[2]]};
    if (date != date_ || midnights_.empty()) {
      const auto midnight = midnight_of(whole(date[0]), whole(date[1]), whole(date[2]));
      if (!midnight)
        csv.fail(fmt::format("year {}, month {}, day {} is no date; mend it", date[0], date[1], date[2]));
      several_days_ = !midnights_.empty();
      date_ = date;
      midnight_ = *midnight;
    }
    midnights_.push_back(midnight_);
    periods_.push_back(whole(row[columns[3]]));
    if (periods_.back() < 1) csv.fail(columns[3], "periods are whole numbers that count from 1 each day");
  }

  std::vector<Time> finish(const RowPlaces& places, StudyClock& clock,
                           std::optional<Duration> period_length) {
    if (periods_.empty()) return {};
    const auto highest = std::max_element(periods_.begin(), periods_.end());
    const bool stated = !several_days_ && period_length && *highest * *period_length <= kWholeDay;
    constexpr std::array kUsualCounts = {24, 48, 96, 144, 288, 1440};
    const bool whole_days = several_days_
                                ? kWholeDay % *highest == 0s
                                : std::count(kUsualCounts.begin(), kUsualCounts.end(), *highest) > 0;
    if (!stated && !whole_days) {
      places.fail(
          static_cast<int>(highest - periods_.begin()),
          fmt::format("the highest Period is {}, which does not tell how long a period is; give whole "
                      "days, or a 'time' column",
                      *highest));
    }
    const Duration length = stated ? *period_length : kWholeDay / *highest;
    if (!stated && !several_days_)
      clock.note(fmt::format("{} is taken to be one whole day, in periods of {}.", places.name,
                             format_duration(length)));
    if (several_days_ && period_length && *period_length != length)
      clock.note(
          fmt::format("{} has {} periods a day, so each lasts {}, not the {} of simulation_objects.csv.",
                      places.name, *highest, format_duration(length), format_duration(*period_length)));
    for (std::size_t k = 0; k < periods_.size(); ++k) midnights_[k] += (periods_[k] - 1) * length;
    return std::move(midnights_);
  }

 private:
  /// 0, which no field may be, for anything but a small whole number.
  static int whole(double value) {
    return value >= 1 && value <= kWholeDay.count() && value == std::floor(value) ? static_cast<int>(value)
                                                                                  : 0;
  }

  std::array<double, 3> date_{};
  Time midnight_{};
  bool several_days_ = false;
  std::vector<Time> midnights_;
  std::vector<int> periods_;
};

/// A number, or TRUE or FALSE as spreadsheets write a status.
double cell_value(const CsvReader& csv, int column) {
  const std::string_view cell = csv.text(column);
  if (!cell.empty() && is_letter(cell[0]) && lower_case(csv.header()[column]).starts_with("status")) {
    if (const std::string word = lower_case(cell); word == "true" || word == "false")
      return word == "true" ? 1 : 0;
  }
  return csv.number_or_infinity(column);
}

std::string format_offset(Duration offset) {
  const std::chrono::hh_mm_ss parts{offset};
  return fmt::format("UTC{}{:02}:{:02}", parts.is_negative() ? '-' : '+', parts.hours().count(),
                     parts.minutes().count());
}

}  // namespace

void StudyClock::adopt_zoned(std::vector<Time>& times, const std::vector<Duration>& offsets,
                             const std::string& file) {
  for (std::size_t k = 0; k < times.size(); ++k) times[k] -= offsets[k];
  if (!offset_) {
    offset_ = offsets[std::min_element(times.begin(), times.end()) - times.begin()];
    note(fmt::format("All times are on the clock {}, on which {} begins, with no daylight saving.",
                     format_offset(*offset_), file));
  }
  const Duration offset = *offset_;
  for (Time& time : times) time += offset;
}

void StudyClock::adopt_local(std::vector<Time>& times, const std::string& file) {
  if (times.empty()) return;
  LocalFile added{file, times[0], remove_daylight_saving(times)};
  if (!added.changes.empty()) {
    note(fmt::format("{} has a daylight-saving change at {}. All times stay on the clock of its first row.",
                     file, format_time(added.changes[0].at)));
  }
  for (const LocalFile& earlier : local_files_) {
    require_same_clock(earlier, added);
    require_same_clock(added, earlier);
  }
  local_files_.push_back(std::move(added));
}

void StudyClock::require_same_clock(const LocalFile& changing, const LocalFile& other) {
  const auto passed = [&](const ClockChange& change) { return change.at <= other.start; };
  if (std::count_if(changing.changes.begin(), changing.changes.end(), passed) % 2 == 0) return;
  fail_at(other.name, 0,
          fmt::format(
              "it begins after a daylight-saving change in {}, so the two may be an hour apart; give both "
              "UTC offsets, or the same first time",
              changing.name));
}

TimedTable::TimedTable(TextFile file, bool allow_days)
    : csv_(std::move(file), header_signatures(allow_days), time_fallbacks()) {
  for (const auto& names : time_signatures()) {
    time_columns_.clear();
    for (const std::string& name : names) {
      if (const auto column = csv_.find_column(name)) time_columns_.push_back(*column);
    }
    if (time_columns_.size() == names.size()) return;
  }
  if (allow_days && csv_.find_column("day") && csv_.find_column("1")) {
    time_columns_ = {csv_.column("year"), csv_.column("month"), csv_.column("day")};
    by_day_ = true;
    return;
  }
  for (const auto& names : time_fallbacks()) {
    if (const auto column = names[0].empty() ? 0 : csv_.find_column(names[0])) {
      time_columns_ = {*column};
      return;
    }
  }
}

std::vector<int> TimedTable::value_columns() const {
  std::vector<int> columns;
  for (int k = names_an_index(csv_.header()[0]) ? 1 : 0; k < std::ssize(csv_.header()); ++k) {
    if (std::count(time_columns_.begin(), time_columns_.end(), k) == 0) columns.push_back(k);
  }
  return columns;
}

TimedTable::Contents TimedTable::read(const std::vector<int>& wanted, StudyClock& clock,
                                      std::optional<Duration> period_length) {
  const std::size_t most_rows = csv_.most_rows_left();
  if (most_rows > kMaxSeriesRows)
    csv_.fail(fmt::format("more than the limit of {} rows; split the file", kMaxSeriesRows));
  if (most_rows * wanted.size() > kMaxValues)
    csv_.fail(fmt::format("more than the limit of {} values; split the file", kMaxValues));
  std::vector<std::vector<double>> values(wanted.size());
  for (auto& column : values) column.reserve(most_rows);
  RowPlaces places{csv_.file().name};
  places.lines.reserve(most_rows);

  const bool by_period = time_columns_.size() > 2;
  StampColumn stamps;
  PeriodColumns periods;
  std::vector<double> row(csv_.header().size());
  for (;;) {
    if (!by_period || !csv_.next_plain_row(row)) {
      if (!csv_.next_row()) break;
      if (by_period) {
        for (const int column : time_columns_) row[column] = csv_.number(column);
      } else {
        stamps.add(csv_, time_columns_);
      }
      for (const int column : wanted) row[column] = cell_value(csv_, column);
    }
    if (by_period) periods.add(csv_, time_columns_, row);
    for (std::size_t k = 0; k < wanted.size(); ++k) values[k].push_back(row[wanted[k]]);
    places.lines.push_back(csv_.line());
  }
  std::vector<Time> times =
      by_period ? periods.finish(places, clock, period_length) : stamps.finish(places, clock);
  return {even_time_axis(std::move(times), std::move(places)), std::move(values)};
}

TimedTable::Contents TimedTable::read_days(StudyClock& clock, std::optional<Duration> period_length) {
  const std::vector<int> columns = value_columns();
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (csv_.header()[columns[k]] != std::to_string(k + 1))
      csv_.fail(columns[k], "with a day to a row, the columns after Day are its periods 1, 2, 3 and so on");
  }
  if (csv_.most_rows_left() * columns.size() > kMaxSeriesRows)
    csv_.fail(fmt::format("more than the limit of {} periods; split the file", kMaxSeriesRows));
  RowPlaces places{csv_.file().name};
  PeriodColumns periods;
  std::vector<double> values, row(csv_.header().size());
  std::vector<int> date_and_period = time_columns_;
  date_and_period.push_back(columns.at(0));
  while (csv_.next_row()) {
    for (const int column : time_columns_) row[column] = csv_.number(column);
    row[columns[0]] = 0;
    for (const int column : columns) {
      ++row[columns[0]];
      periods.add(csv_, date_and_period, row);
      values.push_back(csv_.number(column));
      places.lines.push_back(csv_.line());
    }
  }
  std::vector<Time> times = periods.finish(places, clock, period_length);
  return {even_time_axis(std::move(times), std::move(places)), {std::move(values)}};
}

}  // namespace redline::io
