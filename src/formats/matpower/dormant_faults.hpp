// Bad data that cannot change the answer as the case stands: that of an element out of service, or the cost
// curve of a unit outside its limits. It becomes an error only if a series or a caller brings it into play.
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
  void add_cost_beyond_limits(int unit, const std::string& fault);

  /// Throws InputError with the first fault that one of the series wakes.
  void require_dormant(std::span<const Series> all) const;
  /// The same for a period's inputs, which a caller has `edited` from those that were `scheduled`.
  void require_dormant(const Conditions& scheduled, const Conditions& edited) const;
  /// The same for a unit that a caller makes renewable.
  void require_dormant_as_renewable(int unit) const;
  void report(std::vector<std::string>& notes) const;

 private:
  std::map<std::pair<Quantity, int>, std::string> woken_by_;
  IdList blanked_;
  std::string first_fault_;
};

}  // namespace redline::io::matpower
