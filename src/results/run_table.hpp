// comparison.csv and sweep.csv: a row for each run. A sweep may have millions, so they pass one at a time.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "results/output_file.hpp"
#include "results/result_reader.hpp"
#include "results/summary.hpp"

namespace redline::io {

/// Fetches the row of a run from wherever the rows are stored.
using RowSource = std::function<RunRow(int run)>;

struct Saving {
  double dollars = 0;
  double percent = 0;
};

/// How far a row's cost, with its start costs, lies below the strict model's in a comparison; none unless
/// both runs succeeded.
std::optional<Saving> saving_over_strict(const StudySummary& comparison, const RunRow& row);

/// The axis's key, unless a total has that name.
std::string column_of_axis(const std::string& key);

class RunTableWriter {
 public:
  /// `parts` are those that any of the rows will have.
  RunTableWriter(const std::filesystem::path& path, const StudySummary& summary, Parts parts);

  void add(const RunRow& row);
  void publish() { file_.publish(); }

 private:
  const StudySummary& summary_;
  Parts parts_;
  DraftFile file_;
};

/// The table of a finished comparison or sweep. It keeps only where each row begins.
class RunTable {
 public:
  /// Throws InputError unless the table has as many rows as `heading` says.
  RunTable(const std::filesystem::path& folder, const StudySummary& heading);

  [[nodiscard]] int size() const { return static_cast<int>(places_.size()); }
  RunRow read(int run);
  [[nodiscard]] RowSource source() {
    return [this](int run) { return read(run); };
  }

 private:
  ResultTable table_;
  int axes_;
  std::vector<std::pair<int, TotalField>> total_columns_;
  std::vector<ResultTable::Place> places_;
};

std::filesystem::path run_table_path(const std::filesystem::path& folder, StudyTask task);

}  // namespace redline::io
