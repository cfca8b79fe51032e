// Reads the tables of a result folder, for `verify` and `report`; summary.hpp reads summary.json. Every
// complaint is an InputError with the file and line.
//
//   ResultTable flows(folder / file_of(Table::flows));
//   while (flows.next_row()) use(flows.time(), flows.number(flows.column("L7")));
#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "results/totals.hpp"

namespace redline::io {

/// A CSV file that Redline wrote. It holds one row at a time, since a result may be larger than memory.
class ResultTable {
 public:
  /// Between two rows.
  struct Place {
    std::int64_t offset = 0;
    int line = 0;  ///< the last one before it
  };

  explicit ResultTable(const std::filesystem::path& path);

  /// The header, `time` included.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] bool has_column(const std::string& name) const { return column_of_.contains(name); }
  [[nodiscard]] int column(const std::string& name) const;

  /// Moves to the next row; false at the end.
  bool next_row();
  [[nodiscard]] Place place() const { return {offset_, line_}; }
  /// Goes to where place() was.
  void return_to(Place place);
  [[nodiscard]] std::string_view text(int column) const { return cells_[column]; }
  [[nodiscard]] double number(int column) const;
  /// A whole number from 0.
  [[nodiscard]] int index(int column) const;
  /// The first cell as a time.
  [[nodiscard]] Time time() const;
  /// Every cell after the first, as numbers. Valid until the next row.
  const std::vector<double>& numbers();

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  bool read_record();
  void split_record();

  std::string name_;
  std::ifstream stream_;
  std::int64_t offset_ = 0;
  int line_ = 0;
  std::string record_;
  std::vector<std::string_view> cells_;
  std::vector<double> numbers_;
  std::vector<std::string> columns_;
  std::unordered_map<std::string, int> column_of_;
};

/// A row of lines.csv.
struct StoredLine {
  LineUse use;
  int from = 0;  ///< indexes StoredGrid::buses
  int to = 0;
};

/// A row of ratings.csv: it holds from `period` until the line's next.
struct RatingChange {
  int period = 0;
  int line = 0;
  bool in_service = true;
  Ratings ratings;
};

struct StoredGrid {
  std::vector<Bus> buses;  ///< id, name, area, reference and place
  std::vector<StoredLine> lines;
};

/// buses.csv and lines.csv.
StoredGrid read_stored_grid(const std::filesystem::path& folder);
/// The current row of ratings.csv, which is for `line`.
RatingChange rating_change_in(const ResultTable& table, int line);
/// ratings.csv, by rising period.
std::vector<RatingChange> read_rating_changes(const std::filesystem::path& folder, const StoredGrid& grid);

}  // namespace redline::io
