// What --uncertainty names: the case's own outage rates, or a TOML file. docs/uncertainty.md has the format.
#pragma once

#include <functional>

#include "formats/text/file_bytes.hpp"
#include "formats/uncertainty/outage_rates.hpp"
#include "redline/simulation/study.hpp"

namespace redline::io {

/// `study` has its network and series. `read_case` is called only if the file asks for the case's rates.
Uncertainty parse_uncertainty(const TextFile& file, const Study& study,
                              const std::function<CaseOutages()>& read_case);

/// The case's rates and nothing else. `name` is the case's, for messages.
Uncertainty uncertainty_of_case(const std::string& name, const Study& study, const CaseOutages& rates);

}  // namespace redline::io
