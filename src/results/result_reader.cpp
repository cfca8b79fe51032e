#include "results/result_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "formats/text/cell_text.hpp"
#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"
#include "options/settings.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

using PositionById = std::unordered_map<std::string, int>;

int position_named(const ResultTable& table, const std::string& column, const PositionById& positions) {
  const std::string_view id = table.text(table.column(column));
  const auto found = positions.find(std::string(id));
  if (found == positions.end()) table.fail(fmt::format("{} is not part of the grid", in_quotes(id)));
  return found->second;
}

}  // namespace

ResultTable::ResultTable(const std::filesystem::path& path)
    : name_(path.string()), stream_(path, std::ios::binary) {
  if (!stream_) fail("it cannot be opened");
  if (!read_record()) fail("it is empty");
  split_record();
  columns_.assign(cells_.begin(), cells_.end());
  for (int column = 0; column < std::ssize(columns_); ++column) column_of_[columns_[column]] = column;
}

void ResultTable::fail(std::string_view cause) const { fail_at(name_, line_, cause); }

int ResultTable::column(const std::string& name) const {
  const auto found = column_of_.find(name);
  if (found == column_of_.end()) fail_at(name_, 1, "it has no column " + in_quotes(name));
  return found->second;
}

bool ResultTable::read_record() {
  if (!std::getline(stream_, record_)) return false;
  ++line_;
  // An odd count of quotes means that a quoted cell holds a line break.
  for (std::string more; std::ranges::count(record_, '"') % 2 == 1; ++line_) {
    if (!std::getline(stream_, more)) fail("a quote is not closed");
    record_.append("\n").append(more);
  }
  offset_ += std::ssize(record_) + 1;
  if (record_.ends_with('\r')) record_.pop_back();
  return true;
}

/// Removes the quotes in place, so the cells can point into the record.
void ResultTable::split_record() {
  cells_.clear();
  char* start = record_.data();
  char* end = start;
  const auto close_cell = [&] {
    cells_.push_back(without_formula_guard({start, end}));
    start = end;
  };
  bool quoted = false;
  for (std::size_t at = 0; at < record_.size(); ++at) {
    const char letter = record_[at];
    if (letter == ',' && !quoted)
      close_cell();
    else if (letter != '"')
      *end++ = letter;
    else if (quoted && record_[at + 1] == '"')
      *end++ = record_[at++];
    else
      quoted = !quoted;
  }
  close_cell();
}

bool ResultTable::next_row() {
  if (!read_record()) return false;
  split_record();
  if (cells_.size() != columns_.size())
    fail(fmt::format("the row has {} cells for {} columns", cells_.size(), columns_.size()));
  return true;
}

void ResultTable::return_to(Place place) {
  // A seek empties the stream's buffer, so a short way ahead is quicker to read through.
  constexpr std::int64_t kShortWay = 4096;
  const std::int64_t ahead = place.offset - offset_;
  stream_.clear();
  if (ahead < 0 || ahead > kShortWay)
    stream_.seekg(place.offset);
  else if (ahead > 0)
    stream_.ignore(ahead);
  offset_ = place.offset;
  line_ = place.line;
}

double ResultTable::number(int column) const {
  const std::string_view cell = cells_[column];
  if (cell.size() == 1 && is_digit(cell[0])) return cell[0] - '0';
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  if (error != std::errc() || end != cell.data() + cell.size() || std::isnan(value))
    fail(fmt::format("column {}: {} is not a number", in_quotes(columns_[column]), in_quotes(cell)));
  return value;
}

int ResultTable::index(int column) const {
  const double value = number(column);
  if (value < 0 || value > std::numeric_limits<int>::max() || value != std::floor(value))
    fail(fmt::format("column {}: {} is not a whole number from 0", in_quotes(columns_[column]), value));
  return static_cast<int>(value);
}

Time ResultTable::time() const {
  try {
    return parse_time(cells_[0]);
  } catch (const InputError& error) {
    fail(error.what());
  }
}

const std::vector<double>& ResultTable::numbers() {
  numbers_.resize(cells_.size() - 1);
  for (int column = 1; column < std::ssize(cells_); ++column) numbers_[column - 1] = number(column);
  return numbers_;
}

StoredGrid read_stored_grid(const std::filesystem::path& folder) {
  StoredGrid grid;
  PositionById positions;
  for (ResultTable table(folder / file_of(Table::buses)); table.next_row();) {
    Bus& bus = grid.buses.emplace_back();
    bus.id = table.text(table.column("bus"));
    bus.name = table.text(table.column("name"));
    bus.area = table.text(table.column("area"));
    bus.reference = table.number(table.column("reference")) != 0;
    if (!table.text(table.column("latitude")).empty())
      bus.place =
          Coordinates{table.number(table.column("latitude")), table.number(table.column("longitude"))};
    positions[bus.id] = static_cast<int>(grid.buses.size()) - 1;
  }
  for (ResultTable table(folder / file_of(Table::lines)); table.next_row();) {
    const LineUse use{std::string(table.text(table.column("line"))), table.number(table.column("lte_hours")),
                      table.number(table.column("ste_hours")), table.number(table.column("peak_loading"))};
    grid.lines.push_back(
        {use, position_named(table, "from", positions), position_named(table, "to", positions)});
  }
  return grid;
}

RatingChange rating_change_in(const ResultTable& table, int line) {
  const auto cell = [&table](const char* name) { return table.number(table.column(name)); };
  return {table.index(table.column("period")), line, cell("in_service") != 0,
          Ratings{cell("normal"), cell("lte"), cell("ste")}};
}

std::vector<RatingChange> read_rating_changes(const std::filesystem::path& folder, const StoredGrid& grid) {
  PositionById positions;
  for (int line = 0; line < std::ssize(grid.lines); ++line) positions[grid.lines[line].use.line] = line;
  std::vector<RatingChange> changes;
  for (ResultTable table(folder / file_of(Table::ratings)); table.next_row();) {
    changes.push_back(rating_change_in(table, position_named(table, "line", positions)));
  }
  return changes;
}

}  // namespace redline::io
