#include "verify/written_run.hpp"

#include "formats/text/text.hpp"
#include "verify/breach.hpp"

namespace redline::io::audit {
namespace {

using Positions = std::map<std::string, int, std::less<>>;

std::vector<int> match_columns(Table table, const ResultTable& file, const std::vector<std::string>& ids) {
  const std::string name = file_of(table);
  std::multimap<std::string, int> unmatched;
  for (int column = 1; column < std::ssize(file.columns()); ++column)
    unmatched.emplace(file.columns()[column], column);
  std::vector<int> column_of;
  for (const std::string& id : ids) {
    const auto found = unmatched.lower_bound(id);
    const bool present = found != unmatched.end() && found->first == id;
    if (!present && table != Table::shed && table != Table::spill)
      Subject{name}.breach("it has no column for {}", in_quotes(id));
    column_of.push_back(present ? found->second : -1);
    if (present) unmatched.erase(found);
  }
  if (!unmatched.empty())
    Subject{name}.breach("its column {} is not in the case", in_quotes(unmatched.begin()->first));
  return column_of;
}

int element_in(const ResultTable& row, const std::string& column, const Positions& positions) {
  const std::string_view id = row.text(row.column(column));
  const auto found = positions.find(id);
  if (found == positions.end())
    Subject{column, id}.breach("it is named in the results, but is not in the case");
  return found->second;
}

}  // namespace

WrittenRun::WrittenRun(const std::filesystem::path& folder, const TableSet& tables, const Study& study)
    : wide_(static_cast<int>(Table::interfaces) + 1) {
  const Network& network = study.network;
  for (int index = 0; index < std::ssize(wide_); ++index) {
    const auto table = static_cast<Table>(index);
    if (!tables.has(table)) continue;
    WideTable& wide = wide_[index];
    wide.name = file_of(table);
    const ResultTable& file = wide.file.emplace(folder / wide.name);
    if (table != Table::periods) wide.column_of = match_columns(table, file, element_columns(table, study));
  }
  for (int l = 0; l < std::ssize(network.lines); ++l) lines_[network.lines[l].id] = l;
  for (int b = 0; b < std::ssize(network.buses); ++b) buses_[network.buses[b].id] = b;
  for (int k = 0; k < std::ssize(network.interfaces); ++k) interfaces_[network.interfaces[k].id] = k;
  if (tables.has(Table::constraints)) constraint_rows_.file.emplace(folder / file_of(Table::constraints));
  if (tables.has(Table::ratings)) {
    rating_rows_.file.emplace(folder / file_of(Table::ratings));
    ratings_.resize(network.lines.size());
  }
  constraint_rows_.advance();
  rating_rows_.advance();
}

const ResultTable* WrittenRun::LongTable::row_of(int period, Time time) const {
  return file && has_row && file->index(file->column("period")) == period && file->time() == time ? &*file
                                                                                                  : nullptr;
}

void WrittenRun::read_period(int index, Time time) {
  const std::string usual_spelling = format_time(time);
  for (WideTable& wide : wide_) {
    if (!wide.file) continue;
    ResultTable& file = *wide.file;
    if (!file.next_row()) Subject{wide.name}.breach("it has no row for this period");
    if (file.text(0) != usual_spelling && file.time() != time)
      Subject{wide.name}.breach("its row has the time {}", file.text(0));
    wide.values.clear();
    for (const int column : wide.column_of) wide.values.push_back(column < 0 ? 0 : file.number(column));
  }
  read_constraints(index, time);
  read_ratings(index, time);
}

void WrittenRun::read_constraints(int index, Time time) {
  constraints_.clear();
  for (; const ResultTable* row = constraint_rows_.row_of(index, time); constraint_rows_.advance()) {
    const std::string kind(row->text(row->column("kind")));
    const int element = kind == "angle"       ? element_in(*row, "bus", buses_)
                        : kind == "interface" ? element_in(*row, "interface", interfaces_)
                                              : element_in(*row, "line", lines_);
    const auto number = [row](const char* column) { return row->number(row->column(column)); };
    constraints_.push_back({kind, element, std::string(row->text(row->column("contingency"))),
                            number("value"), number("limit"), number("violation")});
  }
}

void WrittenRun::read_ratings(int index, Time time) {
  for (; const ResultTable* row = rating_rows_.row_of(index, time); rating_rows_.advance()) {
    const int line = element_in(*row, "line", lines_);
    ratings_[line] = rating_change_in(*row, line);
  }
}

void WrittenRun::require_end() {
  for (WideTable& wide : wide_) {
    if (wide.file && wide.file->next_row())
      Subject{wide.name}.breach("it has more rows than the run has periods");
  }
  if (constraint_rows_.has_row || rating_rows_.has_row)
    Subject{file_of(constraint_rows_.has_row ? Table::constraints : Table::ratings)}.breach(
        "a row is out of order, or for no period of the run");
}

double WrittenRun::cell(const std::string& column) const {
  const ResultTable& periods = wide_[static_cast<int>(Table::periods)].file.value();
  return periods.number(periods.column(column));
}

}  // namespace redline::io::audit
