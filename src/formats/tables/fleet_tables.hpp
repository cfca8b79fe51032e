// Our own tables of units, stores, reserves and interfaces. Read them in this order, since each may name what
// those before it have set. All throw InputError with the file and line.
#pragma once

#include "formats/matpower/dormant_faults.hpp"
#include "formats/text/file_bytes.hpp"
#include "redline/simulation/study.hpp"

namespace redline::io {

/// Overrides the data of the study's units. Unless they are `committed`, notes the columns that have no
/// effect. Returns the units that it gives a cost.
std::vector<int> apply_unit_table(TextFile file, bool committed, const matpower::DormantFaults& dormant,
                                  Study& study);

void add_store_table(TextFile file, Network& network);

void add_reserve_table(TextFile file, Network& network);

void add_interface_table(TextFile file, Network& network);

}  // namespace redline::io
