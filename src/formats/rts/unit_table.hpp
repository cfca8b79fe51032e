// gen.csv: which units are committed, renewable or idle, and their limits.
#pragma once

#include <string>
#include <vector>

#include "formats/rts/heat_rates.hpp"

namespace redline::io::rts {

class UnitTable {
 public:
  UnitTable(const CsvReader& csv, NetworkRepairs& repairs);

  /// Which of its limits timeseries_pointers.csv gives a unit series for.
  struct HasSeries {
    bool minimum = false;
    bool maximum = false;
  };

  /// Fills in all but the id and the bus from the current row. A maximum that only a series gives is left at
  /// kInfinity.
  void read_row(Unit& unit, HasSeries series);
  void report(std::vector<std::string>& notes) const;

 private:
  void read_committed(Unit& unit, HasSeries series);
  void read_renewable(Unit& unit, HasSeries series);

  const CsvReader& csv_;
  NetworkRepairs& repairs_;
  int type_;
  OptionalColumn maximum_, minimum_, ramp_;
  HeatRates heat_rates_;
  IdList unheld_minimums_;
};

}  // namespace redline::io::rts
