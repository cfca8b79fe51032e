#include "results/run_table.hpp"

#include <algorithm>
#include <cmath>

#include "formats/text/cell_text.hpp"
#include "results/result_reader.hpp"

namespace redline::io {
namespace {

std::string run_table_header(const StudySummary& summary, Parts parts) {
  std::string text = "run";
  for (const std::string& axis : summary.axes) {
    // A sweep over --periods must not give two columns one name.
    const bool taken = std::ranges::count(kTotalFields, axis, &TotalField::name) != 0;
    text += "," + axis + (taken ? "_option" : "");
  }
  text += summary.task == StudyTask::compare ? ",status,saving,saving_percent" : ",status";
  for (const TotalField& field : kTotalFields) {
    if (parts.has(field.part)) text.append(",").append(field.name);
  }
  return text + ",seconds,error\n";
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
    if (parts.has(field.part)) append(row.status == RunStatus::ok, row.totals.*field.value);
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

std::string format_run_table(const StudySummary& summary) {
  const Parts parts = summary.parts();
  std::string text = run_table_header(summary, parts);
  for (const RunRow& row : summary.rows) append_run_row(text, summary, parts, row);
  return text;
}

std::vector<RunRow> read_run_table(const std::filesystem::path& path, std::size_t axes) {
  ResultTable table(path);
  if (table.columns().size() <= axes) table.fail("it has too few columns");
  Parts parts;
  for (const TotalField& field : kTotalFields) {
    if (table.has_column(field.name)) parts.add(field.part);
  }
  std::vector<RunRow> rows;
  while (table.next_row()) {
    RunRow& row = rows.emplace_back();
    row.run = table.index(table.column("run"));
    for (std::size_t axis = 1; axis <= axes; ++axis)
      row.labels.emplace_back(table.text(static_cast<int>(axis)));
    const auto status = std::ranges::find(kStatusNames, table.text(table.column("status")));
    if (status == kStatusNames.end()) table.fail("its status is unknown");
    row.status = static_cast<RunStatus>(status - kStatusNames.begin());
    row.error = table.text(table.column("error"));
    if (row.status != RunStatus::ok) continue;
    row.totals.parts = parts;
    for (const TotalField& field : kTotalFields) {
      if (parts.has(field.part)) row.totals.*field.value = table.number(table.column(field.name));
    }
    row.seconds = table.number(table.column("seconds"));
  }
  return rows;
}

}  // namespace redline::io
