#include "study/advice/study_facts.hpp"

#include <algorithm>
#include <set>

namespace redline::io::advice {

StudyFacts::StudyFacts(const Study& study) {
  for (const Series& series : study.series) series_[{series.quantity, series.element}] = &series;
  survey_loads(study);
  survey_units(study.network);
  survey_stores_and_reserves(study.network);
  survey_lines(study.network);
  survey_uncertainty(study);
}

const Series* StudyFacts::series_of(Quantity quantity, int element) const {
  const auto found = series_.find({quantity, element});
  return found == series_.end() ? nullptr : found->second;
}

bool StudyFacts::ever_on(Quantity status, int element, bool in_case) const {
  const Series* series = series_of(status, element);
  return series == nullptr ? in_case : std::ranges::any_of(series->values, [](double on) { return on > 0; });
}

void StudyFacts::survey_loads(const Study& study) {
  may_spill = !study.network.links.empty();
  for (const Bus& bus : study.network.buses) {
    has_demand = has_demand || bus.demand != 0;
    may_spill = may_spill || bus.demand < 0 || bus.shunt < 0;
    has_voltages = has_voltages || bus.voltage != 1;
  }
  for (const Series& series : study.series) {
    has_load_factor = has_load_factor || series.quantity == Quantity::load_factor;
    const bool sets_load = series.quantity == Quantity::bus_load || series.quantity == Quantity::area_load;
    has_demand = has_demand || sets_load;
    may_spill = may_spill || sets_load || series.quantity == Quantity::unit_minimum;
  }
}

void StudyFacts::survey_units(const Network& network) {
  for (int u = 0; u < std::ssize(network.units); ++u) {
    const Unit& unit = network.units[u];
    if (!ever_on(Quantity::unit_status, u, unit.in_service)) continue;
    if (unit.renewable || series_of(Quantity::available, u) != nullptr) {
      has_renewables = true;
      continue;
    }
    has_committable_units = has_committable_units || is_committable(unit);
    has_ramps = has_ramps || unit.ramp < kInfinity;
    may_spill = may_spill || unit.minimum > 0 || unit.ramp < kInfinity;
    if (unit.minimum < 0 && unit.maximum <= 0) dispatchable_loads.add(unit.id);
  }
}

void StudyFacts::survey_stores_and_reserves(const Network& network) {
  for (int s = 0; s < std::ssize(network.stores); ++s)
    has_stores = has_stores || ever_on(Quantity::store_status, s, network.stores[s].in_service);
  has_reserves = !network.reserves.empty();
  for (int r = 0; r < std::ssize(network.reserves); ++r) {
    const Reserve& reserve = network.reserves[r];
    if (reserve.day_ahead_only) day_ahead_reserves.add(reserve.id);
    if (reserve.requirement == 0 && series_of(Quantity::reserve_requirement, r) == nullptr)
      needless_reserves.add(reserve.id);
  }
}

void StudyFacts::survey_lines(const Network& network) {
  for (int l = 0; l < std::ssize(network.lines); ++l) {
    const Line& line = network.lines[l];
    if (!ever_on(Quantity::line_status, l, line.in_service)) continue;
    const auto varies = [&](Quantity rating) { return series_of(rating, l) != nullptr; };
    const bool lte_varies = varies(Quantity::lte_rating), ste_varies = varies(Quantity::ste_rating);
    if (line.ratings.normal == kInfinity && !varies(Quantity::normal_rating) && !lte_varies && !ste_varies)
      continue;
    has_rated_lines = true;
    const bool has_own = line.ratings.ste > line.ratings.normal;
    has_ste_zone =
        has_ste_zone || line.ratings.ste > line.ratings.lte || ste_varies || (has_own && lte_varies);
    if (has_own || (lte_varies && ste_varies))
      own_ratings.add(line.id);
    else
      takes_factors = true;
  }
}

void StudyFacts::survey_uncertainty(const Study& study) {
  const Network& network = study.network;
  std::set<std::string_view> may_fail;
  for (const ForcedOutage& outage : study.uncertainty.outages) may_fail.insert(outage.id);
  for_each_element(network, [&](const auto& element, Quantity status, int index) {
    if (may_fail.contains(element.id) && ever_on(status, index, element.in_service))
      has_forced_outages = true;
  });
  has_random_factors = std::ranges::any_of(study.uncertainty.factors, [this](const RandomFactor& factor) {
    return factor.deviation > 0 && (factor.of == RandomFactor::Of::ratings ? has_rated_lines
                                    : factor.of == RandomFactor::Of::load  ? has_demand
                                                                           : has_renewables);
  });
}

}  // namespace redline::io::advice
