// A PSS/E RAW file, of version 32 to 35. docs/psse.md says what becomes of each record.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "formats/network/named_loads.hpp"
#include "formats/text/file_bytes.hpp"
#include "redline/grid/network.hpp"

namespace redline::io::psse {

/// Which of a branch's ratings, from 1, are its normal, LTE and STE ones.
using RatingChoice = std::array<int, 3>;
inline constexpr RatingChoice kFirstRatings = {1, 2, 3};

struct RawCase {
  int version = 0;
  Network network;  ///< its units cost nothing
  /// What a user should be told once: always, before a dispatch, and before an AC power flow.
  std::vector<std::string> notes, dispatch_notes, ac_notes;
  NamedLoads loads;
};

/// By its first lines, or else by its name. It may be of any version.
bool is_raw(const TextFile& file);

/// Throws InputError with the file, line and cause.
RawCase read_raw(const TextFile& file, const RatingChoice& ratings = kFirstRatings);

}  // namespace redline::io::psse
