#include "study/runs/needed_span.hpp"

#include "simulation/committer.hpp"

namespace redline::io {

SeriesSpan span_needed_by(const StudySettings& settings) {
  constexpr Duration kDefaultLength = std::chrono::days(1);
  const Options& options = settings.options;
  // A series file decides the start and the length that are left out.
  if (!settings.files.series.empty() && !(options.start && options.periods)) return {};
  // The options have not been checked yet, and an absurd step would overflow.
  if (options.step <= Duration::zero() || options.step > std::chrono::years(1)) return {};

  const std::int64_t periods = options.periods.value_or(kDefaultLength / options.step + 1);
  // The last window asks whether the data end with it, which takes one period more.
  const Duration windows = options.step * (periods + options.lookahead + 1);
  return {options.start, windows + std::chrono::hours(Committer::kHoursAhead)};
}

}  // namespace redline::io
