#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "options/sweep_axis.hpp"

namespace redline::io {

/// What a TOML study file holds: options at the top, and lists of values under [sweep].
struct StudyFile {
  StudySettings settings;
  std::vector<SweepAxis> axes;    ///< in the file's order
  std::vector<std::string> keys;  ///< the options at the top

  /// Replaces the option's value, swept or not.
  void replace(std::string_view name, const OptionText& text);
  /// Sweeps the option, in the place of any axis that it has.
  void replace(SweepAxis axis);
  /// Counts all that is set so far as written in the study, from which runs with other options are derived.
  void share();
};

/// Throws InputError with the file, line and cause.
StudyFile read_study_file(const std::filesystem::path& path);

}  // namespace redline::io
