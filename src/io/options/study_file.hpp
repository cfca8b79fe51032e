#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/options/option_table.hpp"

namespace redline::io {

/// The values that a sweep gives one option in turn.
struct SweepAxis {
  std::string name;
  std::vector<OptionText> choices;  ///< of a repeatable option, each adds to the study's own values
  std::filesystem::path folder;     ///< where relative paths start
};

/// What a TOML study file holds: options at the top, and lists of values under [sweep].
struct StudyFile {
  Settings settings;
  std::vector<SweepAxis> axes;    ///< in the file's order
  std::vector<std::string> keys;  ///< the options at the top
};

/// Throws InputError with the file, line and cause.
StudyFile read_study_file(const std::filesystem::path& path);

}  // namespace redline::io
