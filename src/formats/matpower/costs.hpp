// The rows of gencost and dclinecost. Each function throws InputError that names the row.
#pragma once

#include <string>

#include "formats/matpower/table_row.hpp"
#include "formats/network/network_repairs.hpp"

namespace redline::io::matpower {

/// Refuses a curve that is not convex, or of a degree above 2.
CostCurve read_cost(const TableRow& row, const std::string& unit, NetworkRepairs& repairs);

/// The same, but the curve may have any shape where the unit cannot run, and is exact only where it can.
CostCurve read_cost_within_limits(const TableRow& row, const Unit& unit, NetworkRepairs& repairs);

bool is_free_of_cost(const TableRow& row);

}  // namespace redline::io::matpower
