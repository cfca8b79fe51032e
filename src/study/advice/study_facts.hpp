#pragma once

#include <map>
#include <utility>

#include "formats/network/network_repairs.hpp"
#include "redline/simulation/study.hpp"

namespace redline::io::advice {

/// Calls `visit(element, status, index)` for every line, link, unit and store.
template <class Visit>
void for_each_element(const Network& network, const Visit& visit) {
  const auto visit_all = [&visit](const auto& elements, Quantity status) {
    for (int k = 0; k < std::ssize(elements); ++k) visit(elements[k], status, k);
  };
  visit_all(network.lines, Quantity::line_status);
  visit_all(network.links, Quantity::link_status);
  visit_all(network.units, Quantity::unit_status);
  visit_all(network.stores, Quantity::store_status);
}

/// What a study holds for options to act on. Elements that are never in service do not count.
class StudyFacts {
 public:
  explicit StudyFacts(const Study& study);

  /// The series that sets this quantity of the element, if any does.
  [[nodiscard]] const Series* series_of(Quantity quantity, int element) const;
  /// Whether the case or a status series ever has the element in service.
  [[nodiscard]] bool ever_on(Quantity status, int element, bool in_case) const;

  bool has_demand = false;
  bool has_load_factor = false;
  bool has_renewables = false;
  bool has_ramps = false;
  bool has_committable_units = false;
  bool has_stores = false;
  bool has_reserves = false;
  bool has_forced_outages = false;
  bool has_random_factors = false;
  bool may_spill = false;
  bool has_voltages = false;  ///< other than 1
  bool has_rated_lines = false;
  bool has_ste_zone = false;   ///< without --emergency-factors
  bool takes_factors = false;  ///< --emergency-factors applies to some line
  IdList own_ratings;          ///< the rated lines to which it does not
  IdList dispatchable_loads;
  IdList day_ahead_reserves;
  IdList needless_reserves;  ///< with no requirement

 private:
  void survey_loads(const Study& study);
  void survey_units(const Network& network);
  void survey_stores_and_reserves(const Network& network);
  void survey_lines(const Network& network);
  void survey_uncertainty(const Study& study);

  std::map<std::pair<Quantity, int>, const Series*> series_;
};

}  // namespace redline::io::advice
