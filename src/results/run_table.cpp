#include "results/run_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/contract.hpp"
#include "formats/text/cell_text.hpp"
#include "formats/text/text.hpp"
#include "results/result_folder.hpp"

namespace redline::io {
namespace {

std::string run_table_header(const StudySummary& summary, Parts parts) {
  std::string text = "run";
  for (const std::string& axis : summary.axes) text += "," + column_of_axis(axis);
  text += summary.task == StudyTask::compare ? ",status,saving,saving_percent" : ",status";
  for (const TotalField& field : kTotalFields) {
    if (parts.has(field.part)) text.append(",").append(field.name);
  }
  return text + ",seconds,error\n";
}

/// A run without stores charges nothing, so 0 is true of it. One that is not sampled may well shed, but does
/// not count its hours.
bool is_known(const TotalField& field, const RunRow& row) {
  return row.status == RunStatus::ok && (field.part != Part::uncertainty || row.totals.parts.has(field.part));
}

void append_run_row(std::string& text, const StudySummary& summary, Parts parts, const RunRow& row) {
  const auto append = [&text](bool known, double value) {
    text.append(",").append(known ? number_cell(value) : "");
  };
  text += std::to_string(row.run);
  for (const std::string& label : row.labels) text.append(",").append(text_cell(label));
  text.append(",").append(kStatusNames[static_cast<int>(row.status)]);
  if (summary.task == StudyTask::compare) {
    const std::optional<Saving> saving = saving_over_strict(summary, row);
    append(saving.has_value(), saving.value_or(Saving()).dollars);
    append(saving.has_value(), saving.value_or(Saving()).percent);
  }
  for (const TotalField& field : kTotalFields) {
    if (parts.has(field.part)) append(is_known(field, row), row.totals.*field.value);
  }
  append(row.status == RunStatus::ok, row.seconds);
  text.append(",").append(text_cell(row.error)).append("\n");
}

}  // namespace

std::optional<Saving> saving_over_strict(const StudySummary& comparison, const RunRow& row) {
  const auto strict =
      std::ranges::find(comparison.rows, std::vector{name_of(Model::strict)}, &RunRow::labels);
  if (strict == comparison.rows.end() || strict->status != RunStatus::ok || row.status != RunStatus::ok)
    return std::nullopt;
  const double baseline = strict->totals.cost_with_starts();
  const double dollars = baseline - row.totals.cost_with_starts();
  return Saving{dollars, baseline == 0 ? 0 : 100 * dollars / std::abs(baseline)};
}

std::string column_of_axis(const std::string& key) {
  return std::ranges::count(kTotalFields, key, &TotalField::name) != 0 ? key + "_option" : key;
}

std::filesystem::path run_table_path(const std::filesystem::path& folder, StudyTask task) {
  return folder / (task == StudyTask::compare ? kComparisonTable : kSweepTable);
}

RunTableWriter::RunTableWriter(const std::filesystem::path& path, const StudySummary& summary, Parts parts)
    : summary_(summary), parts_(parts), file_(path, summary.settings.durable) {
  file_.append(run_table_header(summary, parts));
}

void RunTableWriter::add(const RunRow& row) {
  std::string text;
  append_run_row(text, summary_, parts_, row);
  file_.append(text);
}

RunTable::RunTable(const std::filesystem::path& folder, const StudySummary& heading)
    : table_(run_table_path(folder, heading.task)), axes_(static_cast<int>(heading.axes.size())) {
  if (std::ssize(table_.columns()) <= axes_) table_.fail("it has too few columns");
  Parts parts;
  for (const TotalField& field : kTotalFields) {
    if (table_.has_column(field.name)) parts.add(field.part);
  }
  for (const TotalField& field : kTotalFields) {
    if (parts.has(field.part)) total_columns_.emplace_back(table_.column(field.name), field);
  }
  for (ResultTable::Place place = table_.place(); table_.next_row(); place = table_.place())
    places_.push_back(place);
  if (size() != heading.runs) {
    fail_at(run_table_path(folder, heading.task).string(), 0,
            fmt::format("it has {} rows for {} runs", size(), heading.runs));
  }
}

RunRow RunTable::read(int run) {
  REDLINE_EXPECT(run >= 0 && run < size());
  table_.return_to(places_[run]);
  if (!table_.next_row()) table_.fail("it has changed while it was being read");
  RunRow row{table_.index(table_.column("run"))};
  if (row.run != run) table_.fail(fmt::format("run {} belongs here, and not run {}", run, row.run));
  for (int axis = 1; axis <= axes_; ++axis) row.labels.emplace_back(table_.text(axis));
  const auto status = std::ranges::find(kStatusNames, table_.text(table_.column("status")));
  if (status == kStatusNames.end()) table_.fail("its status is unknown");
  row.status = static_cast<RunStatus>(status - kStatusNames.begin());
  row.error = table_.text(table_.column("error"));
  if (row.status != RunStatus::ok) return row;
  for (const auto& [column, field] : total_columns_) {
    if (field.part == Part::uncertainty && table_.text(column).empty()) continue;
    row.totals.parts.add(field.part);
    row.totals.*field.value = table_.number(column);
  }
  row.seconds = table_.number(table_.column("seconds"));
  return row;
}

}  // namespace redline::io
