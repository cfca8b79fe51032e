#pragma once

#include <string>

#include "python/binding.hpp"
#include "python/study_request.hpp"

namespace redline::python {

/// Holds a `Grid` of python/redline/_bridges/grid.py, and returns its path. `series` is the path of its held
/// series, or empty. `content` is any text that changes whenever the grid does.
std::string hold_grid(StudyRequest& request, nb::handle grid, const std::string& series,
                      std::string_view content);

}  // namespace redline::python
