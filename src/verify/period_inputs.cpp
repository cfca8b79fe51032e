#include "verify/period_inputs.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "redline/error.hpp"

namespace redline::io::audit {
namespace {

struct Reading {
  double mean = 0;
  double least = kInfinity;
};

Reading read_between(const Series& series, Time from, Time to) {
  if (series.values.size() == 1) return {series.values[0], series.values[0]};
  if (from < series.start || to > series.end())
    throw InputError(series.origin + ": the series does not cover the run");
  Reading reading;
  for (Time at = from; at < to;) {
    const auto row = (at - series.start) / series.step;
    const Time until = std::min(to, series.start + (row + 1) * series.step);
    reading.mean += series.values[row] * (std::chrono::duration<double>(until - at) / (to - from));
    reading.least = std::min(reading.least, series.values[row]);
    at = until;
  }
  return reading;
}

using GivenTiers = std::array<std::optional<double>, 3>;

/// What the series say of demand and limits. Of two series for one thing, the later overwrites the earlier.
struct Given {
  double factor = 1;
  std::map<std::string_view, double> area_load;
  std::map<int, double> bus_load, unit_minimum, unit_maximum;
  std::map<int, GivenTiers> tiers;
};

PeriodInputs inputs_of_case(const Network& network) {
  PeriodInputs inputs;
  for (const Unit& unit : network.units) {
    inputs.conditions.available.push_back(std::max(unit.maximum, 0.0));
    inputs.conditions.unit_on.push_back(unit.in_service ? 1 : 0);
    inputs.conditions.cost_factor.push_back(1);
    inputs.renewable.push_back(unit.renewable);
    inputs.condensing.push_back(unit.condenser ? 1 : 0);
  }
  for (const Line& line : network.lines) inputs.conditions.line_on.push_back(line.in_service ? 1 : 0);
  for (const Link& link : network.links) inputs.conditions.link_on.push_back(link.in_service ? 1 : 0);
  for (const Reserve& reserve : network.reserves)
    inputs.conditions.requirement.push_back(reserve.requirement);
  for (const Store& store : network.stores) {
    inputs.conditions.inflow.push_back(store.inflow);
    inputs.conditions.store_on.push_back(store.in_service ? 1 : 0);
  }
  return inputs;
}

void take_reading(const Network& network, const Series& series, Reading reading, Given& given,
                  PeriodInputs& inputs) {
  const int k = series.element;
  const std::uint8_t on_throughout = reading.least > 0 ? 1 : 0;
  switch (series.quantity) {
    case Quantity::load_factor:
      given.factor = reading.mean;
      break;
    case Quantity::bus_load:
      given.bus_load[k] = reading.mean;
      break;
    case Quantity::area_load:
      given.area_load[network.buses[k].area] = reading.mean;
      break;
    case Quantity::available:
      inputs.conditions.available[k] = reading.mean;
      inputs.renewable[k] = true;
      break;
    case Quantity::unit_status:
      inputs.conditions.unit_on[k] = on_throughout;
      inputs.condensing[k] = 0;
      break;
    case Quantity::line_status:
      inputs.conditions.line_on[k] = on_throughout;
      break;
    case Quantity::link_status:
      inputs.conditions.link_on[k] = on_throughout;
      break;
    case Quantity::normal_rating:
      given.tiers[k][0] = reading.mean;
      break;
    case Quantity::lte_rating:
      given.tiers[k][1] = reading.mean;
      break;
    case Quantity::ste_rating:
      given.tiers[k][2] = reading.mean;
      break;
    case Quantity::unit_minimum:
      given.unit_minimum[k] = reading.mean;
      break;
    case Quantity::unit_maximum:
      given.unit_maximum[k] = reading.mean;
      break;
    case Quantity::cost_factor:
      inputs.conditions.cost_factor[k] = reading.mean;
      break;
    case Quantity::reserve_requirement:
      inputs.conditions.requirement[k] = reading.mean;
      break;
    case Quantity::store_inflow:
      inputs.conditions.inflow[k] = reading.mean;
      break;
    case Quantity::store_status:
      inputs.conditions.store_on[k] = on_throughout;
      break;
  }
}

/// A renewable unit has no limits but its availability and its series. A minimum yields to a maximum below
/// it.
void set_unit_ranges(const Network& network, const Given& given, PeriodInputs& inputs) {
  for (int u = 0; u < std::ssize(network.units); ++u) {
    const bool renewable = inputs.renewable[u];
    double least = renewable ? 0 : network.units[u].minimum;
    double most = renewable ? kInfinity : network.units[u].maximum;
    if (given.unit_minimum.contains(u)) least = given.unit_minimum.at(u);
    if (given.unit_maximum.contains(u)) most = given.unit_maximum.at(u);
    if (renewable) most = std::min(most, inputs.conditions.available[u]);
    inputs.conditions.minimum.push_back(least);
    inputs.least.push_back(std::min(least, most));
    inputs.most.push_back(most);
  }
}

/// Each load keeps its power factor. One that is purely reactive in the case follows its area.
void set_demand(const Network& network, const Given& given, double scale, PeriodInputs& inputs) {
  std::map<std::string_view, double> area_in_case;
  for (const Bus& bus : network.buses) area_in_case[bus.area] += bus.demand;
  std::vector<double>& demand = inputs.conditions.demand;
  for (const Bus& bus : network.buses) {
    const auto area = given.area_load.find(bus.area);
    demand.push_back(area == given.area_load.end() ? bus.demand
                                                   : area->second * bus.demand / area_in_case[bus.area]);
    const double of_area = area == given.area_load.end() ? 1 : area->second / area_in_case[bus.area];
    inputs.reactive_demand.push_back(bus.reactive_demand * of_area * given.factor * scale);
  }
  for (const auto& [b, load] : given.bus_load) {
    const Bus& bus = network.buses[b];
    demand[b] = load;
    if (bus.demand != 0)
      inputs.reactive_demand[b] = bus.reactive_demand * load / bus.demand * given.factor * scale;
  }
  for (double& load : demand) load *= given.factor * scale;
}

/// A tier without a series has the case's rating, or a multiple of normal where the case's three are equal.
/// It is then moved, if need be, to keep the three in order.
Ratings ratings_from(const Ratings& in_case, const GivenTiers& given, EmergencyFactors factors) {
  const double ceiling_of_lte = given[2].value_or(kInfinity);
  const double normal =
      given[0].value_or(std::min({in_case.normal, given[1].value_or(kInfinity), ceiling_of_lte}));
  const Ratings usual =
      in_case.ste > in_case.normal ? in_case : Ratings{normal, factors.lte * normal, factors.ste * normal};
  const double lte = given[1].value_or(std::max(normal, std::min(usual.lte, ceiling_of_lte)));
  return {normal, lte, given[2].value_or(std::max(lte, usual.ste))};
}

/// A factor does not lift a unit above its maximum, or above its series where that is higher.
void apply_factors(const Study& study, std::span<const double> values, PeriodInputs& inputs) {
  Conditions& now = inputs.conditions;
  for (std::size_t f = 0; f < values.size(); ++f) {
    const int k = study.uncertainty.factors[f].element;
    switch (study.uncertainty.factors[f].of) {
      case RandomFactor::Of::ratings:
        for (double Ratings::*tier : {&Ratings::normal, &Ratings::lte, &Ratings::ste})
          now.ratings[k].*tier *= values[f];
        break;
      case RandomFactor::Of::load:
        now.demand[k] *= values[f];
        inputs.reactive_demand[k] *= values[f];
        break;
      case RandomFactor::Of::available:
        const double capacity = std::max(study.network.units[k].maximum, now.available[k]);
        now.available[k] = std::min(now.available[k] * values[f], capacity);
    }
  }
}

/// Returns whether any of the elements is out that the case has in service.
template <class Element>
bool take_out(const std::vector<Element>& elements, const std::vector<std::string_view>& ids,
              std::vector<std::uint8_t>& on) {
  bool any_out = false;
  for (std::size_t k = 0; k < elements.size(); ++k) {
    if (std::ranges::find(ids, elements[k].id) != ids.end()) on[k] = 0;
    any_out = any_out || (elements[k].in_service && on[k] == 0);
  }
  return any_out;
}

}  // namespace

PeriodInputs inputs_at(const Study& study, const Options& options, Sample& sample, Time start) {
  const Network& network = study.network;
  const Time end = start + options.step;
  PeriodInputs inputs = inputs_of_case(network);
  Conditions& now = inputs.conditions;

  Given given;
  for (const Series& series : study.series)
    take_reading(network, series, read_between(series, start, end), given, inputs);
  set_demand(network, given, options.load_scale, inputs);
  for (int l = 0; l < std::ssize(network.lines); ++l) {
    now.ratings.push_back(ratings_from(network.lines[l].ratings,
                                       given.tiers.contains(l) ? given.tiers[l] : GivenTiers(),
                                       options.emergency_factors.value_or(EmergencyFactors())));
  }
  apply_factors(study, sample.factors.factors_at(start), inputs);
  set_unit_ranges(network, given, inputs);

  std::vector<int> forced;
  sample.outages.find_outages(start, forced);
  for (const int k : forced) inputs.forced_out.push_back(study.uncertainty.outages[k].id);
  std::vector<std::string_view> out = inputs.forced_out;
  for (const Outage& outage : options.outages) {
    if (outage.start.value_or(start) < end && outage.end.value_or(end) > start) out.push_back(outage.id);
  }
  inputs.something_out |= take_out(network.lines, out, now.line_on);
  inputs.something_out |= take_out(network.links, out, now.link_on);
  inputs.something_out |= take_out(network.units, out, now.unit_on);
  take_out(network.units, out, inputs.condensing);
  inputs.something_out |= take_out(network.stores, out, now.store_on);
  return inputs;
}

}  // namespace redline::io::audit
