// PSS/E puts an ideal transformer at each winding's bus, with a ratio t in per unit of the bus's base
// voltage, and the impedance Z between them:
//
//   bus I -- t1 : 1 -- Z -- 1 : t2 -- bus J
//
// A Line has its one ratio at the from-end. Moving t2 there makes the tap t1 / t2, and the impedance Z t2^2.
// Three windings are three Lines that meet in a star bus, with Z1 = (Z12 + Z31 - Z23) / 2 and so on.
#pragma once

#include <vector>

#include "formats/psse/case_builder.hpp"
#include "formats/psse/correction_tables.hpp"

namespace redline::io::psse {

/// They are kept until the correction tables, which come later in the file, have been read.
struct TransformerRecords {
  Record general, impedances;
  std::vector<Record> windings;  ///< two or three
};

TransformerRecords take_transformer(const Record& first, RecordReader& records);

void add_transformer(const TransformerRecords& records, const CorrectionTables& tables, CaseBuilder& grid);

}  // namespace redline::io::psse
