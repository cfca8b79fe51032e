// --security: fills Study::contingencies and Study::named_contingencies, and adds to Study::notes.
#pragma once

#include <string>
#include <vector>

#include "formats/matpower/matrix.hpp"
#include "formats/network/named_loads.hpp"
#include "formats/text/file_bytes.hpp"
#include "redline/simulation/study.hpp"

namespace redline::io {

/// What a list may refer to in the case's file, but a Network does not keep.
struct CaseDetails {
  NamedLoads loads;         ///< of a RAW file
  matpower::Matrix branch;  ///< of a MATPOWER case, as written: a tap or a rating of 0 is none
};

/// A list or table of ids, a MATPOWER change table or a PSS/E contingency file.
void read_contingency_file(const TextFile& file, const CaseDetails& details, Study& study);

/// Each is an element's id, or several joined by +.
void read_contingency_ids(const std::vector<std::string>& ids, Study& study);

}  // namespace redline::io
