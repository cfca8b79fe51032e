// The words that --reserves, --storage, --uncertainty and --forecast take in place of a file.
#pragma once

#include <string_view>

namespace redline::io {

inline constexpr std::string_view kFromNowhere = "none";
inline constexpr std::string_view kFromCase = "case";
inline constexpr std::string_view kDayAheadForecast = "day-ahead";

inline bool is_file_source(std::string_view source) { return source != kFromNowhere && source != kFromCase; }

}  // namespace redline::io
