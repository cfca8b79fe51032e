#pragma once

#include "formats/series/series_span.hpp"
#include "options/settings.hpp"

namespace redline::io {

/// All the time at which a run with these settings can look. Whatever looks further ahead must be added here.
SeriesSpan span_needed_by(const StudySettings& settings);

}  // namespace redline::io
