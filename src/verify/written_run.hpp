#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "options/settings.hpp"
#include "results/result_reader.hpp"

namespace redline::io::audit {

/// A row of constraints.csv.
struct WrittenConstraint {
  std::string kind;
  int element = 0;  ///< a line; for an angle, a bus; for an interface, that
  std::string contingency;
  double value = 0;
  double limit = 0;
  double violation = 0;
};

/// Walks through all the tables of a run together, period by period. Throws Breach where a table has the
/// wrong rows or columns.
class WrittenRun {
 public:
  WrittenRun(const std::filesystem::path& folder, const TableSet& tables, const Study& study);

  void read_period(int index, Time time);
  void require_end();

  /// In the order of element_columns(). Empty if the run did not keep the
  /// table.
  [[nodiscard]] const std::vector<double>& operator[](Table table) const {
    return wide_[static_cast<int>(table)].values;
  }
  /// A cell of periods.csv.
  [[nodiscard]] double cell(const std::string& column) const;
  [[nodiscard]] const std::vector<WrittenConstraint>& constraints() const { return constraints_; }
  /// What ratings.csv says of each line by now; empty if the run did not keep it.
  [[nodiscard]] const std::vector<RatingChange>& ratings() const { return ratings_; }

 private:
  struct WideTable {
    std::string name;
    std::optional<ResultTable> file;
    std::vector<int> column_of;  ///< by element; -1 for a bus that is left out
    std::vector<double> values;
  };
  /// A table with any number of rows for a period.
  struct LongTable {
    std::optional<ResultTable> file;
    bool has_row = false;

    /// The next row, if it belongs to that period.
    [[nodiscard]] const ResultTable* row_of(int period, Time time) const;
    void advance() { has_row = file && file->next_row(); }
  };

  void read_constraints(int index, Time time);
  void read_ratings(int index, Time time);

  std::vector<WideTable> wide_;
  LongTable constraint_rows_, rating_rows_;
  std::map<std::string, int, std::less<>> lines_, buses_, interfaces_;
  std::vector<WrittenConstraint> constraints_;
  std::vector<RatingChange> ratings_;
};

}  // namespace redline::io::audit
