#include "formats/series/time_axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"

namespace redline::io {
namespace {

using namespace std::chrono_literals;

constexpr int kLastSunday = 0;

/// Clocks move on one Sunday of a month, at an hour that in Europe depends on the zone.
struct DaylightRule {
  unsigned month;
  int sunday;
  int first_hour, last_hour;
  Duration shift;
};

constexpr std::array kDaylightRules = {DaylightRule{3, 2, 2, 2, 1h},
                                       DaylightRule{11, 1, 2, 2, -1h},  // North America
                                       DaylightRule{3, kLastSunday, 1, 3, 1h},
                                       DaylightRule{10, kLastSunday, 2, 4, -1h},  // Europe
                                       DaylightRule{10, 1, 2, 2, 1h},
                                       DaylightRule{4, 1, 3, 3, -1h},  // Australia, and New Zealand in April
                                       DaylightRule{9, kLastSunday, 2, 2, 1h}};

bool clocks_move(Time at, Duration shift) {
  const auto day = std::chrono::floor<std::chrono::days>(at);
  const std::chrono::year_month_weekday date{day};
  if (date.weekday() != std::chrono::Sunday) return false;
  const bool last = std::chrono::year_month_day{day + std::chrono::weeks(1)}.month() != date.month();
  const auto hour = (at - day) / 1h;
  return std::any_of(kDaylightRules.begin(), kDaylightRules.end(), [&](const DaylightRule& rule) {
    return rule.shift == shift && rule.month == static_cast<unsigned>(date.month()) &&
           (rule.sunday == kLastSunday ? last : rule.sunday == date.index()) && hour >= rule.first_hour &&
           hour <= rule.last_hour;
  });
}

bool is_even(const std::vector<Time>& times) {
  const Duration step = times.size() > 1 ? times[1] - times[0] : 1s;
  const auto differs = [step](Time a, Time b) { return b - a != step; };
  return step > 0s && std::adjacent_find(times.begin(), times.end(), differs) == times.end();
}

}  // namespace

std::string RowPlaces::describe(int row) const {
  return lines.empty() ? fmt::format("row {}", row + 1) : fmt::format("line {}", lines[row]);
}

void RowPlaces::fail(int row, std::string_view cause) const {
  if (lines.empty()) fail_at(name, 0, fmt::format("{}: {}", describe(row), cause));
  fail_at(name, lines[row], cause);
}

Duration usual_step(const std::vector<Time>& times) {
  std::vector<Duration> steps;
  for (std::size_t k = 1; k < times.size(); ++k) {
    if (times[k] != times[k - 1]) steps.push_back(std::chrono::abs(times[k] - times[k - 1]));
  }
  if (steps.empty()) return 0s;
  const auto median = steps.begin() + (std::ssize(steps) - 1) / 2;
  std::nth_element(steps.begin(), median, steps.end());
  return *median;
}

std::vector<ClockChange> remove_daylight_saving(std::vector<Time>& times) {
  if (is_even(times)) return {};
  const Duration step = usual_step(times);
  if (step == 0s || step > 1h) return {};
  std::vector<ClockChange> changes;
  Duration ahead = 0s;  // of the first row's clock
  Time before = times[0];
  for (std::size_t k = 1; k < times.size(); ++k) {
    const Duration shift = times[k] - before - step;
    const Time hour = std::chrono::floor<std::chrono::hours>(before + step);
    const bool in_turn = changes.empty() || changes.back().shift != shift;
    if (shift != 0s && hour > before && in_turn && clocks_move(hour, shift)) {
      changes.push_back({hour, shift});
      ahead += shift;
    }
    before = times[k];
    times[k] -= ahead;
  }
  return changes;
}

TimeAxis even_time_axis(std::vector<Time> times, RowPlaces places) {
  if (times.empty()) fail_at(places.name, 0, "the table has no rows of data; add some");
  TimeAxis axis{std::move(places), times[0], times.size() > 1 ? times[1] - times[0] : 0s};
  if (is_even(times)) return axis;

  axis.order.resize(times.size());
  std::iota(axis.order.begin(), axis.order.end(), 0);
  std::stable_sort(axis.order.begin(), axis.order.end(), [&](int a, int b) { return times[a] < times[b]; });
  std::sort(times.begin(), times.end());
  axis.start = times[0];
  axis.step = usual_step(times);
  for (std::size_t k = 1; k < times.size(); ++k) {
    const Duration step = times[k] - times[k - 1];
    const int row = axis.order[k];
    if (step == 0s) {
      axis.places.fail(row,
                       fmt::format("duplicate time: {} is on {} too; keep one row, or give UTC offsets if "
                                   "the clocks changed",
                                   format_time(times[k]), axis.places.describe(axis.order[k - 1])));
    }
    if (step == axis.step) continue;
    if (step % axis.step == 0s) {
      axis.places.fail(
          row, fmt::format("a gap: {} row(s) missing from {} until {}, at steps of {}; add the rows",
                           step / axis.step - 1, format_time(times[k - 1] + axis.step), format_time(times[k]),
                           format_duration(axis.step)));
    }
    axis.places.fail(
        row, fmt::format("{} comes {} after the row before, but the usual step is {}; space the rows evenly",
                         format_time(times[k]), format_duration(step), format_duration(axis.step)));
  }
  return axis;
}

}  // namespace redline::io
