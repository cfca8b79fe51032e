// The axes of a sweep. Its runs are their combinations, numbered from 0 with the last axis changing fastest.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "options/option_table.hpp"

namespace redline::io {

/// first, first + step, and so on. A million samples take no more room than ten.
struct AxisRange {
  double first = 0;
  double step = 1;
  int count = 0;
  bool of_times = false;  ///< in seconds
};

/// The values that a sweep gives one option in turn. Of a repeatable option, each adds to the study's own.
struct SweepAxis {
  std::string name;
  std::vector<OptionText> listed;
  std::filesystem::path folder;                   ///< where relative paths start
  std::optional<AxisRange> range = std::nullopt;  ///< in the place of `listed`

  [[nodiscard]] int size() const { return range ? range->count : static_cast<int>(listed.size()); }
  [[nodiscard]] OptionText choice(int index) const;
  void apply(int index, StudySettings& settings) const;
  [[nodiscard]] bool sweeps(std::string_view option) const { return find_option(name).name == option; }
  /// The same axis with absolute paths, which mean the same from any folder.
  [[nodiscard]] SweepAxis anchored() const;
};

/// An axis over `choices`, among which "none" leaves the option unset. Throws InputError for a bad one.
SweepAxis make_axis(std::string_view name, std::vector<OptionText> choices,
                    const std::filesystem::path& folder = {});
SweepAxis make_range_axis(std::string_view name, AxisRange range, const std::filesystem::path& folder = {});

/// Which of its values each axis has in that run.
std::vector<int> choices_of_run(std::span<const SweepAxis> axes, int run);
StudySettings settings_of_run(StudySettings shared, std::span<const SweepAxis> axes, int run);

}  // namespace redline::io
