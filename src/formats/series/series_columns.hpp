// From named columns of values to Series, for files and for data in memory alike:
//
//   SeriesColumns columns(network);
//   const TimeAxis axis = even_time_axis(times, {"my table"});
//   series.push_back(make_series(columns.resolve("load:bus:7"), "load:bus:7", axis, values));
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "formats/network/element_ids.hpp"
#include "formats/series/time_axis.hpp"

namespace redline::io {

/// What a column sets.
struct SeriesTarget {
  Quantity quantity = Quantity::load_factor;
  int element = 0;

  bool operator<(const SeriesTarget& other) const {
    return quantity != other.quantity ? quantity < other.quantity : element < other.element;
  }
};

class SeriesColumns {
 public:
  explicit SeriesColumns(const Network& network) : network_(network) {}

  /// For a name such as load:bus:7. Throws InputError with the cause, and the nearest name, but no place.
  SeriesTarget resolve(std::string_view column);

 private:
  void index_elements();
  [[nodiscard]] SeriesTarget resolve_status(std::string_view id) const;
  [[nodiscard]] SeriesTarget resolve_area(std::string_view id) const;

  const Network& network_;
  ElementIds buses_, areas_, units_, lines_, links_, reserves_, stores_;  ///< filled when first needed
  std::vector<int> area_size_;       ///< in buses, by the area's first bus
  std::vector<double> area_demand_;  ///< by the area's first bus
};

/// Checks the values, one for each row of `axis`, and puts them in order of time.
Series make_series(SeriesTarget target, std::string_view column, const TimeAxis& axis,
                   std::vector<double> values);

}  // namespace redline::io
