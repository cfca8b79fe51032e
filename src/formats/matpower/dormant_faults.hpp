// Bad data that cannot change the answer as the case stands: that of an element out of service, or the cost
// curve of a unit with a fixed output. It becomes an error only if a series brings it into play.
#pragma once

#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "formats/network/network_repairs.hpp"
#include "redline/grid/series.hpp"

namespace redline::io::matpower {

class DormantFaults {
 public:
  /// `status` is the quantity that would put the element in service.
  void add_out_of_service(Quantity status, int element, std::string_view id, const std::string& fault);
  void add_fixed_output(int unit, const std::string& fault);

  /// Throws InputError with the first fault that one of the series wakes.
  void require_dormant(std::span<const Series> all) const;
  void report(std::vector<std::string>& notes) const;

 private:
  std::map<std::pair<Quantity, int>, std::string> woken_by_;
  IdList blanked_;
  std::string first_fault_;
};

}  // namespace redline::io::matpower
