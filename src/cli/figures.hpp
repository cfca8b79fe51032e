// Figures and tables for people to read at a terminal.
#pragma once

#include <string>
#include <vector>

#include "results/totals.hpp"

namespace redline::cli {

/// Such as 1,234,567.8; never -0.
std::string grouped(double value, int decimals = 0);
/// Such as 1.5 ms or 12.3 s.
std::string short_seconds(double seconds);
/// Such as 2h15m.
std::string short_hours(double hours);
/// "1 run" or "2 runs".
std::string counted(double count, const std::string& noun);

/// Such as "rts-gmlc: 96 periods of 15m from 2020-07-15T00:00:00", once `start` and `periods` are filled in.
std::string describe_horizon(const io::StudySettings& settings);
/// Says where the results went.
void print_destination(const io::StudySettings& settings);

/// For a table of runs: the titles of the columns that these parts add, and a run's cells in them.
std::vector<std::string> part_titles(io::Parts parts);
std::vector<std::string> part_cells(io::Parts parts, const io::Totals& totals);
/// Says what the cost in such a table includes, if that needs saying.
void print_cost_note(io::Parts parts);

/// Prints rows of cells in columns, the first `left_columns` aligned left and the rest right. A row of one
/// cell is a heading, and widens no column.
void print_columns(const std::vector<std::vector<std::string>>& rows, std::size_t left_columns = 1);

}  // namespace redline::cli
