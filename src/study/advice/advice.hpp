// What to tell a user about options before the work starts: those that have no effect, and those that have
// one which is easily overlooked.
#pragma once

#include <string>
#include <vector>

#include "options/settings.hpp"

namespace redline::io {

struct PlannedRun {
  const Study* study = nullptr;
  StudySettings settings;
};

enum class Inputs { as_planned, edited_by_caller };

/// The runs are judged together, so an option that one of them uses draws no warning. A run with bad options
/// is passed over; it fails with its own message.
std::vector<std::string> advice_on(const std::vector<PlannedRun>& runs, Inputs inputs = Inputs::as_planned);

}  // namespace redline::io
