// The columns of gen.csv that commitment needs. A start costs Start Heat x fuel price + Non Fuel Start Cost
// $: hot at first, warm from Start Time Warm Hr off, and cold from Start Time Cold Hr.
#pragma once

#include <array>
#include <vector>

#include "formats/rts/optional_column.hpp"
#include "redline/grid/network.hpp"

namespace redline::io::rts {

/// Reads the current row of `csv`. Any of the columns may be missing.
class StartRules {
 public:
  explicit StartRules(const CsvReader& csv);

  /// For a unit whose minimum and ramp are known. Times round up to whole hours.
  [[nodiscard]] CommitmentRules read(const Unit& unit) const;

 private:
  struct Stage {
    OptionalColumn hours, heat;
  };

  [[nodiscard]] std::vector<CommitmentRules::StartCost> start_costs() const;

  const CsvReader& csv_;
  OptionalColumn min_up_, min_down_, fuel_price_, start_cost_, stop_cost_;
  std::array<Stage, 3> stages_;  ///< hot, warm and cold
};

}  // namespace redline::io::rts
