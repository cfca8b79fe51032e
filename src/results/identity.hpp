#pragma once

#include <map>
#include <string>
#include <vector>

#include "options/option_table.hpp"

namespace redline::io {

/// All that decides a result, by name. Work is only ever added to work with the same identity. Files count
/// by their content, so they may be moved.
using Identity = std::map<std::string, std::string>;

Identity identify(const StudySettings& settings, StudyTask task, const std::vector<InputFile>& inputs);

/// Throws InputError that names the first difference.
void require_same_identity(const Identity& stored, const Identity& present);

}  // namespace redline::io
