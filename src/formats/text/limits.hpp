// The largest inputs that are read. Past these, a reader refuses before it spends the memory.
#pragma once

#include <cstddef>

namespace redline::io {

inline constexpr std::size_t kMaxFileBytes = std::size_t{2} << 30;  ///< as stored, and after gunzip
inline constexpr int kMaxElements = 2'000'000;          ///< of each kind: buses, lines, units, links
inline constexpr int kMaxColumns = 4'000'000;           ///< of a table
inline constexpr int kMaxSeriesRows = 12'000'000;       ///< over a century of five-minute data
inline constexpr std::size_t kMaxValues = 250'000'000;  ///< numbers in one series file
inline constexpr int kMaxTitleRows = 100;               ///< above a table's header
inline constexpr int kMaxNesting = 64;                  ///< of brackets and blocks in a MATPOWER file
inline constexpr int kMaxCbfLines = 10'000'000;  ///< variables or constraints that one section declares
inline constexpr int kMaxCbfOrder = 1000;        ///< of a semidefinite matrix
inline constexpr std::size_t kMaxLpName = 1000;  ///< bytes; the format itself allows 255
inline constexpr std::size_t kMaxContingencies = 1'000'000;
inline constexpr std::size_t kMaxChanges = 20'000'000;  ///< that all of a list's contingencies make

}  // namespace redline::io
