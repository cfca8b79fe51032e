// The optional parts of a study. Each brings its own tables, columns and totals, and only when it is in use.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "options/settings.hpp"

namespace redline::io {

/// Every run has `dispatch`.
enum class Part { dispatch, commitment, reserves, storage, interfaces, ac, uncertainty };

class Parts {
 public:
  Parts() = default;
  /// Reserves count only if real time holds one.
  Parts(const Study& study, const Options& options);

  void add(Part part) { used_ |= bit_of(part); }
  void add(Parts others) { used_ |= others.used_; }
  [[nodiscard]] bool has(Part part) const { return (used_ & bit_of(part)) != 0; }
  [[nodiscard]] bool any_optional() const { return used_ != bit_of(Part::dispatch); }
  /// Those of `wanted` that a run with these parts has.
  [[nodiscard]] TableSet tables_among(TableSet wanted) const;

 private:
  static constexpr std::uint16_t bit_of(Part part) { return 1 << static_cast<int>(part); }

  std::uint16_t used_ = bit_of(Part::dispatch);  ///< small, since a sweep keeps one for each run
};

Part part_of(Table table);

/// The units of commitment.csv. One with an availability series is renewable, and so is not among them.
std::vector<int> committable_units(const Study& study);

/// The header of a table with a row a period, after `time`. Not for periods.csv.
std::vector<std::string> element_columns(Table table, const Study& study);

}  // namespace redline::io
