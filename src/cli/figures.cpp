#include "cli/figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/text/time_text.hpp"

namespace redline::cli {
namespace {

struct PartColumn {
  io::Part part;
  const char* title;
  double io::Totals::*value;
  int decimals;
};
constexpr std::array<PartColumn, 5> kPartColumns = {{
    {io::Part::commitment, "Starts", &io::Totals::starts, 0},
    {io::Part::commitment, "Starts $", &io::Totals::total_start_cost, 0},
    {io::Part::reserves, "Reserve short MWh", &io::Totals::reserve_shortage_mwh, 1},
    {io::Part::storage, "Left stored MWh", &io::Totals::final_stored_mwh, 1},
    {io::Part::ac, "Losses MWh", &io::Totals::losses_mwh, 1},
}};

}  // namespace

std::string grouped(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", std::abs(value), decimals);
  for (int at = static_cast<int>(std::min(text.find('.'), text.size())) - 3; at > 0; at -= 3)
    text.insert(at, ",");
  return value < 0 && text.find_first_of("123456789") != std::string::npos ? "-" + text : text;
}

std::string short_seconds(double seconds) {
  return seconds < 1 ? grouped(seconds * 1e3, 1) + " ms" : grouped(seconds, 2) + " s";
}

std::string short_hours(double hours) {
  const auto duration = std::chrono::round<Duration>(std::chrono::duration<double, std::ratio<3600>>(hours));
  return duration == Duration(0) ? "-" : io::format_duration(duration);
}

std::string counted(double count, const std::string& noun) {
  return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

std::string describe_horizon(const io::StudySettings& settings) {
  const Options& options = settings.options;
  const Time start = options.start.value_or(Time());
  return fmt::format("{}: {} of {}{}", settings.files.case_path.string(),
                     counted(options.periods.value_or(0), "period"), io::format_duration(options.step),
                     start == Time() ? "" : " from " + format_time(start));
}

void print_destination(const io::StudySettings& settings) {
  if (settings.out)
    fmt::print("Results are in {}.\n", settings.out->string());
  else
    fmt::print("No tables were written; --out DIR keeps them.\n");
}

std::vector<std::string> part_titles(io::Parts parts) {
  std::vector<std::string> titles;
  for (const PartColumn& column : kPartColumns) {
    if (parts.has(column.part)) titles.emplace_back(column.title);
  }
  return titles;
}

std::vector<std::string> part_cells(io::Parts parts, const io::Totals& totals) {
  std::vector<std::string> cells;
  for (const PartColumn& column : kPartColumns) {
    if (parts.has(column.part)) cells.push_back(grouped(totals.*column.value, column.decimals));
  }
  return cells;
}

void print_cost_note(io::Parts parts) {
  if (parts.has(io::Part::commitment)) fmt::print("The cost includes that of starts and stops.\n");
}

void print_columns(const std::vector<std::vector<std::string>>& rows, std::size_t left_columns) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    if (row.size() == 1) continue;
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], row[column].size());
  }
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string padding(row.size() == 1 ? 0 : widths[column] - row[column].size(), ' ');
      line.append("  ").append(column < left_columns ? row[column] + padding : padding + row[column]);
    }
    fmt::print("{}\n", line.substr(0, line.find_last_not_of(' ') + 1));
  }
}

}  // namespace redline::cli
