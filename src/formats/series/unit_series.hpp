// Holds a study's series against the units that they are about.
#pragma once

#include "redline/simulation/study.hpp"

namespace redline::io {

/// Refuses limits that a unit cannot have, and notes series that may not do what was meant.
void check_unit_series(Study& study);

}  // namespace redline::io
