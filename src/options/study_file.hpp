#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "options/option_table.hpp"

namespace redline::io {

/// The values that a sweep gives one option in turn.
struct SweepAxis {
  std::string name;
  std::vector<OptionText> choices;  ///< of a repeatable option, each adds to the study's own values
  std::filesystem::path folder;     ///< where relative paths start
};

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

/// An axis over `choices`, among which "none" leaves the option unset. Throws InputError for a bad one.
SweepAxis make_axis(std::string_view name, std::vector<OptionText> choices,
                    const std::filesystem::path& folder = {});

/// Throws InputError with the file, line and cause.
StudyFile read_study_file(const std::filesystem::path& path);

}  // namespace redline::io
