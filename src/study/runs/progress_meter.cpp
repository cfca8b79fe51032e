#include "study/runs/progress_meter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/time_text.hpp"

namespace redline::io {

std::optional<std::string> ProgressMeter::line(const WorkDone& now, double seconds) {
  if (first_done_ < 0) {
    first_done_ = now.done;
    first_seconds_ = last_line_ = seconds;
  }
  if (now.done == now.total || seconds < last_line_ + gap_) return std::nullopt;
  last_line_ = seconds;
  gap_ = std::min(2 * gap_, pace_.longest);

  std::string text = fmt::format("{} of {} {}", now.done, now.total, unit_);
  if (now.time) {
    const std::string iso = format_time(*now.time);
    const std::size_t clock = iso.find('T');
    text += fmt::format(", at {} {}", iso.substr(0, clock), iso.substr(clock + 1, 5));
  }
  if (now.done > first_done_) {
    const double each = (seconds - first_seconds_) / static_cast<double>(now.done - first_done_);
    const auto left = static_cast<std::int64_t>(each * static_cast<double>(now.total - now.done)) + 1;
    text += fmt::format(", {} left", format_duration(Duration(left)));
  }
  return text;
}

}  // namespace redline::io
