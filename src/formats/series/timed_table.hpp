// A table of numbers against time: a series file, or one of RTS-GMLC's.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/series/time_axis.hpp"
#include "formats/text/csv_reader.hpp"

namespace redline::io {

/// Keeps all the files of a study on one clock, which has no daylight saving.
class StudyClock {
 public:
  explicit StudyClock(std::vector<std::string>& notes) : notes_(notes) {}

  /// Moves times to the first UTC offset that the study has seen.
  void adopt_zoned(std::vector<Time>& times, const std::vector<Duration>& offsets, const std::string& file);
  /// Removes daylight saving from local times. Refuses a file that starts on another clock than the others.
  void adopt_local(std::vector<Time>& times, const std::string& file);

  void note(std::string text) { notes_.push_back(std::move(text)); }

 private:
  struct LocalFile {
    std::string name;
    Time start;
    std::vector<ClockChange> changes;
  };
  static void require_same_clock(const LocalFile& changing, const LocalFile& other);

  std::vector<std::string>& notes_;
  std::optional<Duration> offset_;
  std::vector<LocalFile> local_files_;
};

/// Time is a column `time`, or `date` and `time`, or Year, Month, Day and Period. Failing these it is
/// a lone `date`, or the index as pandas writes it.
class TimedTable {
 public:
  /// With `allow_days`, the table may instead be one series with a day to a row: Year, Month, Day, 1, 2, ...
  explicit TimedTable(TextFile file, bool allow_days = false);

  [[nodiscard]] bool has_a_day_to_a_row() const { return by_day_; }
  [[nodiscard]] const CsvReader& csv() const { return csv_; }
  [[nodiscard]] CsvReader& csv() { return csv_; }
  /// The columns that hold neither a part of the time nor the row numbers that pandas and R write.
  [[nodiscard]] std::vector<int> value_columns() const;

  struct Contents {
    TimeAxis axis;
    std::vector<std::vector<double>> values;  ///< for each wanted column, in the file's order of rows
  };

  /// `period_length` is what a Period lasts if the file has only one day and so cannot show it.
  Contents read(const std::vector<int>& wanted, StudyClock& clock,
                std::optional<Duration> period_length = {});
  /// The one series of a table with a day to a row.
  Contents read_days(StudyClock& clock, std::optional<Duration> period_length);

 private:
  CsvReader csv_;
  std::vector<int> time_columns_;
  bool by_day_ = false;
};

}  // namespace redline::io
