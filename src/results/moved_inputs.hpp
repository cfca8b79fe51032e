#pragma once

#include <filesystem>

#include "options/settings.hpp"

namespace redline::io {

/// An input that is gone may have moved together with the result in `folder`, whose `settings` these are.
void follow_moved_inputs(StudySettings& settings, const std::filesystem::path& folder);

}  // namespace redline::io
