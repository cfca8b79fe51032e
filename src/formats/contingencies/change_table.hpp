// MATPOWER's change tables. The rows of one label are a contingency, and mean what apply_changes makes of
// them.
#pragma once

#include "formats/contingencies/list.hpp"
#include "formats/matpower/matrix.hpp"
#include "formats/text/file_bytes.hpp"

namespace redline::io::contingencies {

/// `branch` is the case's own table, or empty if the case is in another format.
void read_change_table(const TextFile& file, const matpower::Matrix& branch, List& list);

}  // namespace redline::io::contingencies
