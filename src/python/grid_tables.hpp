#pragma once

#include <string_view>

#include "python/binding.hpp"
#include "redline/simulation/study.hpp"

namespace redline::python {

/// The study's "buses", "lines", "units", "links", "stores", "reserves", "offers" or "interfaces", as a list
/// of tuples. The first names the columns.
nb::list grid_table(const Study& study, std::string_view name);

}  // namespace redline::python
