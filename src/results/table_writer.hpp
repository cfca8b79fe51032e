#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "options/settings.hpp"
#include "results/output_file.hpp"
#include "results/totals.hpp"

namespace redline::io {

/// Those of `wanted` that a run of this study, with these parts, has.
TableSet tables_of_run(const Study& study, Parts parts, TableSet wanted);

/// Streams a run's tables to NAME.csv.partial. Periods wait in a batch of bounded size, so that memory does
/// not grow with the run and formatting does not push the simulator out of the caches at every step.
class TableWriter {
 public:
  using Lengths = std::map<std::string, std::int64_t>;

  /// Starts those of `tables` that a run with these parts has, or cuts those of an earlier attempt back to
  /// `resume_at`.
  TableWriter(std::filesystem::path folder, const Study& study, Parts parts, TableSet tables,
              const Lengths* resume_at);

  void add(const PeriodResult& period, bool scarce);
  /// Takes the ratings of the period before a checkpoint as already written.
  void assume_ratings(const Conditions& conditions);
  /// Writes out the batch, and returns each table's length in bytes.
  Lengths flush();
  /// Forces what has been written out to disk.
  void sync();
  /// Gives every table its final name, once it is on the disk if `durable`. `options` are the
  /// simulator's.
  void finish(const Tally& tally, const Options& options, bool durable);

 private:
  struct Stream {
    Table table;
    OutputFile file;
    std::vector<double> values;  ///< of a table with a row a period: the batch, row after row
    std::string rows;            ///< of any other: the batch as text
  };

  void open(Table table, const Lengths* resume_at);
  [[nodiscard]] std::string header_of(Table table) const;
  void add_optional_row(Stream& stream, const PeriodResult& period) const;
  void add_constraints(std::string& rows, const PeriodResult& period) const;
  void add_rating_changes(std::string& rows, const PeriodResult& period, const Conditions& conditions);
  void write_period_rows(Stream& stream);
  std::vector<OutputFile*> files();

  std::filesystem::path folder_;
  const Study& study_;
  const Network& network_;
  Parts parts_;
  std::vector<int> committable_;
  TableSet tables_;
  std::vector<Stream> streams_;
  std::vector<std::string> times_;  ///< of the periods in the batch
  std::vector<char> text_;
  std::vector<Ratings> written_ratings_;
  std::vector<std::uint8_t> written_line_on_;
};

}  // namespace redline::io
