// Costs from the heat rates of gen.csv. HR_avg_0 holds up to Output_pct_0 x PMax, and then each HR_incr_k up
// to Output_pct_k x PMax. A heat rate in BTU/kWh costs heat rate x fuel price / 1000 + VOM in $/MWh.
#pragma once

#include <string>
#include <vector>

#include "formats/network/network_repairs.hpp"
#include "formats/rts/optional_column.hpp"

namespace redline::io::rts {

/// Reads the current row of `csv`. A cell may be empty wherever the cost does not depend on it.
class HeatRates {
 public:
  explicit HeatRates(const CsvReader& csv);

  /// Whether the row has a heat rate at all.
  [[nodiscard]] bool given() const { return average_.given() || segments_[0].increment.given(); }
  /// The curve of a committed unit, which may run as low as `lowest`.
  std::vector<CostPoint> cost_points(const Unit& unit, double lowest);
  /// The one price of a unit that runs from 0.
  double flat_price(const Unit& unit);

  void report(std::vector<std::string>& notes) const;

 private:
  struct Segment {
    OptionalColumn share, increment;
  };

  [[nodiscard]] double price_at(const OptionalColumn& heat_rate) const;
  [[nodiscard]] double output_at(const OptionalColumn& share, const Unit& unit) const;
  [[nodiscard]] std::vector<CostPoint> written_points(const Unit& unit) const;
  void extend_downwards(const Unit& unit, double lowest, std::vector<CostPoint>& points);

  const CsvReader& csv_;
  OptionalColumn fuel_price_, vom_, first_share_, average_;
  std::vector<Segment> segments_;
  IdList dearer_below_first_point_, flattened_;
};

}  // namespace redline::io::rts
