#include "options/sweep_axis.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/contract.hpp"
#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"
#include "options/value_text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

void require_sweepable(const SweepAxis& axis, std::string_view as_typed) {
  const OptionSpec& option = find_option(as_typed);
  if (!option.shapes_result || !option.serves(StudyTask::sweep))
    throw InputError(in_quotes(as_typed) + " cannot be swept");
  if (axis.size() == 0) throw InputError(in_quotes(as_typed) + " lists no value");
}

/// Throws InputError if the option refuses the value.
StudySettings defaults_with_choice(const SweepAxis& axis, int index) {
  StudySettings settings;
  axis.apply(index, settings);
  return settings;
}

}  // namespace

OptionText SweepAxis::choice(int index) const {
  REDLINE_EXPECT(index >= 0 && index < size());
  if (!range) return listed[index];
  const double value = range->first + index * range->step;
  if (range->of_times) return {format_time(Time(Duration(static_cast<std::int64_t>(value))))};
  // Twelve digits turn 0.30000000000000004 back into the 0.3 that was meant.
  return {fmt::format("{:.12g}", value)};
}

void SweepAxis::apply(int index, StudySettings& settings) const {
  const OptionSpec& option = find_option(name);
  OptionText text = option.repeatable ? option.print(settings) : OptionText();
  std::ranges::move(choice(index), std::back_inserter(text));
  set_option(settings, name, text, folder);
}

SweepAxis SweepAxis::anchored() const {
  const OptionSpec& option = find_option(name);
  if (option.kind != ValueKind::file) return {name, listed, {}, range};
  SweepAxis axis{name, {}, {}};
  for (int index = 0; index < size(); ++index)
    axis.listed.push_back(option.print(defaults_with_choice(*this, index)));
  return axis;
}

SweepAxis make_axis(std::string_view name, std::vector<OptionText> choices,
                    const std::filesystem::path& folder) {
  SweepAxis axis{plain_word(name), std::move(choices), folder};
  require_sweepable(axis, name);
  const bool may_be_unset = find_option(name).print(StudySettings()).empty();
  for (int index = 0; index < axis.size(); ++index) {
    if (may_be_unset && axis.listed[index] == OptionText{"none"}) axis.listed[index].clear();
    defaults_with_choice(axis, index);
  }
  return axis;
}

SweepAxis make_range_axis(std::string_view name, AxisRange range, const std::filesystem::path& folder) {
  SweepAxis axis{plain_word(name), {}, folder, range};
  require_sweepable(axis, name);
  // The ends show whether all values are within bounds, and the second whether all are whole.
  for (const int index : {0, std::min(1, range.count - 1), range.count - 1})
    defaults_with_choice(axis, index);
  return axis;
}

std::vector<int> choices_of_run(std::span<const SweepAxis> axes, int run) {
  std::vector<int> choices(axes.size());
  for (std::size_t axis = axes.size(); axis-- > 0; run /= axes[axis].size())
    choices[axis] = run % axes[axis].size();
  return choices;
}

StudySettings settings_of_run(StudySettings shared, std::span<const SweepAxis> axes, int run) {
  const std::vector<int> choices = choices_of_run(axes, run);
  for (std::size_t axis = 0; axis < axes.size(); ++axis) axes[axis].apply(choices[axis], shared);
  return shared;
}

}  // namespace redline::io
