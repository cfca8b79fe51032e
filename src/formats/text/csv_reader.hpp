// The one reader of tables. It finds the header under any title rows, and the separator and decimal mark
// from the file itself; it skips empty rows and "# comments". Every error names the file and line.
//
//   CsvReader table(read_text_file(path), {{"Bus ID"}});
//   const int load = table.column("MW Load");
//   while (table.next_row()) total += table.number(load);
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/file_bytes.hpp"

namespace redline::io {

class CsvReader {
 public:
  using Signatures = std::vector<std::vector<std::string>>;

  /// The header is the first row that has every name of one of the `signatures`. Given none, the table has
  /// no header, and its rows may differ in length. The `fallbacks` are tried only if no row has a signature;
  /// among them an empty name stands for an unnamed first column.
  CsvReader(TextFile file, const Signatures& signatures, const Signatures& fallbacks = {});
  CsvReader(const CsvReader&) = delete;
  CsvReader& operator=(const CsvReader&) = delete;

  [[nodiscard]] const TextFile& file() const { return file_; }
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }

  /// Letter case, spaces and underscores do not count in a column's name.
  [[nodiscard]] std::optional<int> find_column(std::string_view name) const;
  [[nodiscard]] int column(std::string_view name) const;

  /// Lets rows end early. Otherwise a short row is an error, since a lost cell shifts all the later ones.
  void allow_short_rows() { short_rows_allowed_ = true; }

  /// At least as many as the rows still to come, for reserving memory.
  [[nodiscard]] std::size_t most_rows_left() const;

  /// How many of a column's cells hold what. Missing values count as neither.
  struct Census {
    std::size_t numbers = 0, words = 0;
  };
  /// By column, over the rows still to come; empty if there are none. The reader stays where it is.
  std::vector<Census> take_census();

  /// Moves to the next row; false at the end.
  bool next_row();

  /// The fast way through a table of numbers. If the next row is one plain finite number for each column,
  /// reads them and moves on; the row's cells are then not set. If not, returns false and stays put.
  bool next_plain_row(std::span<double> numbers);

  [[nodiscard]] int line() const { return line_; }
  /// Trimmed and unquoted; valid until the next row.
  [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }
  [[nodiscard]] std::string_view text(int column) const { return cells_[column]; }
  /// Empty, or a word such as NA.
  [[nodiscard]] bool is_missing(int column) const;
  [[nodiscard]] double number(int column) const;
  [[nodiscard]] double number_or_infinity(int column) const;

  /// Throws if the cell, which should be an id, is a word such as Total.
  void refuse_totals(int column) const;

  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail(int column, std::string_view cause) const;

 private:
  struct Position {
    std::size_t offset = 0;
    int line = 1;
  };

  bool find_header(const Signatures& signatures, std::vector<std::string>& first_cells);
  void find_separator();
  void find_decimal_mark();
  bool split_row();
  bool split_quoted_cell(std::size_t& at);
  [[nodiscard]] bool is_blank_row() const;

  TextFile file_;
  Position next_;
  int line_ = 0;
  int header_line_ = 0;
  char separator_ = ',';
  char decimal_mark_ = '\0';  ///< 0 if no number in the file settles it
  bool short_rows_allowed_ = false;
  std::vector<std::string> header_;
  std::vector<std::string> keys_;  ///< of the header, as column_key spells them
  std::vector<std::string_view> cells_;
  std::vector<std::vector<char>> unescaped_;  ///< the text of cells that held doubled quotes
};

/// A column's name without what does not count in it.
std::string column_key(std::string_view name);

}  // namespace redline::io
