// PSS/E's contingency description files (.con): labelled blocks of events, and rules that stand for many.
#pragma once

#include "formats/contingencies/list.hpp"
#include "formats/contingencies/read_contingencies.hpp"

namespace redline::io::contingencies {

/// By its content.
bool looks_like_con_file(const TextFile& file);

void read_con_file(const TextFile& file, const CaseDetails& details, List& list);

}  // namespace redline::io::contingencies
