// Impedance correction: a factor on a transformer's impedance that depends on its tap or its phase shift.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "formats/psse/case_builder.hpp"

namespace redline::io::psse {

class CorrectionTables {
 public:
  void read(const Record& first, RecordReader& records);

  /// Linear between the table's points, and constant beyond them. Nothing if there is no such table.
  [[nodiscard]] std::optional<Complex> factor(int table, double ratio, double degrees) const;

 private:
  struct Point {
    double at = 0;
    Complex factor;
  };

  /// Returns whether the table goes on in the next record.
  static bool read_points(const Record& record, int position, std::vector<Point>& points);

  std::map<int, std::vector<Point>> tables_;
};

}  // namespace redline::io::psse
