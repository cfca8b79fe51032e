// A case without costs takes them from --units. No unit is ever dispatched at a cost of 0 for want of one.
#pragma once

#include "formats/inputs/case_survey.hpp"
#include "formats/matpower/dormant_faults.hpp"

namespace redline::io {

/// Gives a MATPOWER case that has no gencost one of zeros, and marks its units as lacking costs.
void leave_costs_open(matpower::CaseTables& tables, CaseFacts& facts);

/// Once the units' table and the series are read: throws InputError, naming them, for units that can run and
/// still lack a cost. Renewable ones are free, with a note. The rest go to `dormant`.
void settle_missing_costs(const StudyFiles& files, const CaseFacts& facts, Study& study,
                          matpower::DormantFaults& dormant);

}  // namespace redline::io
