#include "simulation/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "grid/contingency_list.hpp"
#include "redline/error.hpp"
#include "simulation/timeline.hpp"

namespace redline {
namespace {

constexpr int kLongestLookahead = 288;  // a day of five-minute periods
constexpr int kMostScenarios = 10'000;
constexpr int kMostPeriods = 100'000'000;
constexpr double kDearestPrice = 1e9;  // beyond it, rounding would swamp ordinary costs
constexpr Duration kLongestStep = std::chrono::days(366);

void require(bool holds, const char* complaint) {
  if (!holds) throw InputError(complaint);
}

void check_dispatch_settings(const DispatchSettings& settings) {
  const std::pair<const char*, double> prices[] = {{"--shed-cost", settings.shed_cost},
                                                   {"--curtail-cost", settings.curtail_cost},
                                                   {"--spill-cost", settings.spill_cost},
                                                   {"--gamma-lte", settings.gamma_lte},
                                                   {"--gamma-ste", settings.gamma_ste},
                                                   {"--proximal", settings.proximal},
                                                   {"--mip-gap", settings.mip_gap},
                                                   {"--security-cost", settings.security_cost},
                                                   {"--reactive-cost", settings.reactive_cost}};
  for (const auto& [name, value] : prices) {
    if (!(value >= 0 && value <= kDearestPrice))
      throw InputError(fmt::format("{} must be from 0 to {:g}, not {}", name, kDearestPrice, value));
  }
  require(settings.epsilon > 0 && std::isfinite(settings.epsilon), "--epsilon must be positive");
  require(settings.mip_time_limit >= 0, "--mip-time-limit must not be negative");
  require(settings.angle_limit.value_or(1) > 0, "--angle-limit must be positive");
}

void check_combinations(const Options& options) {
  require(options.dispatch.may_shed || options.commit == Commit::none,
          "--shed-cost none cannot be combined with --commit, which weighs each start against shedding");
  if (!options.dispatch.is_ac()) return;
  require(options.security == Security::none,
          "--security needs --power-flow dc; a relaxation can study a loss with --outage");
  require(!options.dispatch.angle_limit,
          "--angle-limit needs --power-flow dc; a relaxation limits only each line's angle difference");
  require(!options.dispatch.use_voltages,
          "--use-voltages needs --power-flow dc; a relaxation chooses the voltages itself");
}

void check_options(const Options& options) {
  check_dispatch_settings(options.dispatch);
  check_combinations(options);
  require(options.step > Duration::zero() && options.step <= kLongestStep,
          "--step must be positive, and at most a year");
  require(options.periods.value_or(1) > 0 && options.periods.value_or(1) <= kMostPeriods,
          "--periods must be from 1 to 100000000");
  require(options.lookahead >= 0 && options.lookahead <= kLongestLookahead,
          "--lookahead must be from 0 to 288");
  require(options.scenarios >= 0 && options.scenarios <= kMostScenarios,
          "--scenarios must be from 0 to 10000");
  require(options.load_scale >= 0 && std::isfinite(options.load_scale), "--load-scale must not be negative");
  require(std::min({options.lte_limit, options.ste_limit, options.cooling}) >= Duration::zero(),
          "--lte-limit, --ste-limit and --cooling must not be negative");
  require(options.commit_gap >= 0 && options.commit_gap < 1, "--commit-gap must be from 0 to below 1");
  require(options.commit_time_limit >= 0, "--commit-time-limit must not be negative");
  require(options.storage_value.value_or(0) >= 0 && options.storage_value.value_or(0) <= kDearestPrice,
          "--storage-value must be from 0 to 1e9");
  require(options.sample >= 0 && options.seed.value_or(0) >= 0, "--sample and --seed must not be negative");
  const EmergencyFactors factors = options.emergency_factors.value_or(EmergencyFactors{});
  require(1 <= factors.lte && factors.lte <= factors.ste, "--emergency-factors must keep 1 <= LTE <= STE");
}

std::size_t element_count(const Network& network, Quantity quantity) {
  switch (quantity) {
    case Quantity::load_factor:
    case Quantity::bus_load:
    case Quantity::area_load:
      return network.buses.size();
    case Quantity::available:
    case Quantity::unit_status:
    case Quantity::unit_minimum:
    case Quantity::unit_maximum:
    case Quantity::cost_factor:
      return network.units.size();
    case Quantity::reserve_requirement:
      return network.reserves.size();
    case Quantity::store_inflow:
    case Quantity::store_status:
      return network.stores.size();
    case Quantity::link_status:
      return network.links.size();
    default:
      return network.lines.size();
  }
}

void check_unit_value(const Unit& unit, Quantity quantity, double value, std::string_view origin) {
  const char* complaint = nullptr;
  if (quantity == Quantity::cost_factor) {
    if (!(value >= 0 && value < kInfinity)) complaint = "its cost factor must be finite and not negative";
  } else if (!(quantity == Quantity::unit_minimum ? value < kInfinity : value > -kInfinity)) {
    complaint = "its minimum and maximum must be numbers, and not infinite the wrong way";
  } else if (unit.renewable && value < 0) {
    complaint = "it is renewable, so its minimum and maximum must not be negative";
  }
  if (complaint == nullptr) return;
  throw InputError(fmt::format("{}{}unit {}: {}", origin, origin.empty() ? "" : ": ", unit.id, complaint));
}

bool are_amounts(const std::vector<double>& values) {
  return std::ranges::all_of(values, [](double value) { return value >= 0 && value < kInfinity; });
}

/// Draws checks the ids of the forced outages, as it looks them up.
void check_uncertainty(const Study& study) {
  for (const ForcedOutage& outage : study.uncertainty.outages) {
    const auto is_time = [](double hours) {
      return hours >= ForcedOutage::kShortestHours && hours < kInfinity;
    };
    if (is_time(outage.hours_to_failure) && is_time(outage.hours_to_repair)) continue;
    throw InputError(outage.id +
                     ": its mean times to failure and to repair must be finite, and a second or more");
  }
  const Network& network = study.network;
  // By RandomFactor::Of, the elements that may yet have a factor.
  std::array<std::vector<bool>, 3> is_free = {
      std::vector(network.lines.size(), true), std::vector(network.buses.size(), true), {}};
  for (const Unit& unit : network.units) is_free[2].push_back(unit.renewable);
  for (const Series& series : study.series) {
    if (series.quantity == Quantity::available) is_free[2][series.element] = true;
  }
  for (const RandomFactor& factor : study.uncertainty.factors) {
    std::vector<bool>& elements = is_free.at(static_cast<std::size_t>(factor.of));
    require(factor.element >= 0 && factor.element < std::ssize(elements) && elements[factor.element],
            "each random factor needs a line, a bus or a renewable unit of its own");
    elements[factor.element] = false;
    require(factor.deviation >= 0 && factor.deviation <= RandomFactor::kLargestDeviation,
            "a random factor's deviation must be from 0 to 1");
    require(factor.hours > 0 && factor.hours <= RandomFactor::kLongestHours,
            "a random factor's time constant must be positive, and at most 8760 hours");
    require(factor.correlation >= 0 && factor.correlation <= 1,
            "a random factor's correlation must be from 0 to 1");
  }
}

void check_study(const Study& study) {
  validate(study.network);
  for (const auto* list : {&study.series, &study.forecast, &study.day_ahead}) {
    for (const Series& series : *list) {
      const bool known =
          series.element >= 0 && series.element < element_count(study.network, series.quantity);
      const bool timed = series.values.size() == 1 ? series.step >= Duration::zero()
                                                   : !series.values.empty() && series.step > Duration::zero();
      if (!known || !timed)
        throw InputError(series.origin + ": a series needs an element, values and a positive step");
      const bool is_amount =
          series.quantity == Quantity::reserve_requirement || series.quantity == Quantity::store_inflow;
      if (is_amount && !are_amounts(series.values))
        throw InputError(series.origin + ": its values must be finite and not negative");
      if (series.quantity != Quantity::unit_minimum && series.quantity != Quantity::unit_maximum &&
          series.quantity != Quantity::cost_factor)
        continue;
      for (const double value : series.values)
        check_unit_value(study.network.units[series.element], series.quantity, value, series.origin);
    }
  }
  for (const Series& forecast : study.forecast) {
    if (forecast.quantity != Quantity::available || study.network.units[forecast.element].renewable) continue;
    const auto matches = [&](const Series& real) {
      return real.quantity == forecast.quantity && real.element == forecast.element;
    };
    if (std::any_of(study.series.begin(), study.series.end(), matches)) continue;
    throw InputError(forecast.origin +
                     ": the unit is not renewable; give it an `available` series in --series too");
  }
  const auto is_line = [&](int line) { return line >= 0 && line < std::ssize(study.network.lines); };
  require(std::all_of(study.contingencies.begin(), study.contingencies.end(), is_line),
          "a contingency is not a line");
  for (const Contingency& contingency : study.named_contingencies) validate(contingency, study.network);
  for (const Unit& unit : study.network.units) {
    if (!(unit.participation.value_or(0) >= 0 && unit.participation.value_or(0) < kInfinity))
      throw InputError("unit " + unit.id + ": its participation must be finite and not negative");
  }
  for (const LineTimeLimits& limits : study.time_limits)
    require(is_line(limits.line), "a time limit is not for a line");
}

}  // namespace

Options resolve_options(const Study& study, Options options) {
  check_study(study);
  if (!study.uncertainty.empty()) check_uncertainty(study);
  check_options(options);
  const Series *last_to_start = nullptr, *first_to_end = nullptr;
  for (const Series& series : study.series) {
    if (last_to_start == nullptr || series.start > last_to_start->start) last_to_start = &series;
    if (first_to_end == nullptr || end_of(series, options.step) < end_of(*first_to_end, options.step))
      first_to_end = &series;
  }
  if (last_to_start == nullptr || first_to_end == nullptr) {
    options.start = options.start.value_or(Time{});
    options.periods = options.periods.value_or(1);
    return options;
  }
  const Time start = options.start.value_or(last_to_start->start), end = end_of(*first_to_end, options.step);
  if (start < last_to_start->start) {
    throw InputError(
        fmt::format("{}: the data begin at {}, after the run's start at {}; choose a later --start",
                    last_to_start->origin, format_time(last_to_start->start), format_time(start)));
  }
  const Duration length = std::min(study.default_length.value_or(end - start), end - start);
  const auto periods =
      options.periods.value_or(std::clamp<std::int64_t>(length / options.step, 1, kMostPeriods));
  if (start + options.step * periods > end) {
    throw InputError(fmt::format(
        "{}: the data end at {}, but the run goes on to {}; choose an earlier --start or fewer --periods",
        first_to_end->origin, format_time(end), format_time(start + options.step * periods)));
  }
  options.start = start;
  options.periods = periods;
  return options;
}

void check_conditions(const Network& network, const Conditions& conditions) {
  require(conditions.demand.size() == network.buses.size() &&
              conditions.available.size() == network.units.size() &&
              conditions.unit_on.size() == network.units.size() &&
              conditions.minimum.size() == network.units.size() &&
              conditions.maximum.size() == network.units.size() &&
              conditions.cost_factor.size() == network.units.size() &&
              conditions.ratings.size() == network.lines.size() &&
              conditions.line_on.size() == network.lines.size() &&
              conditions.link_on.size() == network.links.size(),
          "the conditions must have one entry for each element of the network");
  require(conditions.reactive_load.empty() || conditions.reactive_load.size() == network.buses.size(),
          "the conditions must have a reactive load for each bus, or none");
  require(std::isfinite(std::reduce(conditions.reactive_load.begin(), conditions.reactive_load.end())),
          "reactive loads must be finite");
  require(conditions.condensing.empty() || conditions.condensing.size() == network.units.size(),
          "the conditions must say of each unit whether it is condensing, or of none");
  const std::size_t stores = network.stores.size();
  require(conditions.requirement.size() == network.reserves.size() && conditions.inflow.size() == stores &&
              conditions.store_on.size() == stores && conditions.energy_value.size() == stores &&
              conditions.energy_target.size() == stores,
          "the conditions must have one entry for each reserve and store");
  require(are_amounts(conditions.requirement) && are_amounts(conditions.inflow) &&
              are_amounts(conditions.energy_value),
          "requirements, inflows and the values of stored energy must be finite and not negative");
  for (std::size_t b = 0; b < network.buses.size(); ++b) {
    if (!std::isfinite(conditions.demand[b]))
      throw InputError("bus " + network.buses[b].id + ": its demand must be finite");
  }
  for (std::size_t u = 0; u < network.units.size(); ++u) {
    if (!(conditions.available[u] >= 0))
      throw InputError("unit " + network.units[u].id + ": its available power must not be negative");
    check_unit_value(network.units[u], Quantity::unit_minimum, conditions.minimum[u], "");
    check_unit_value(network.units[u], Quantity::unit_maximum, conditions.maximum[u], "");
    check_unit_value(network.units[u], Quantity::cost_factor, conditions.cost_factor[u], "");
  }
  for (std::size_t l = 0; l < network.lines.size(); ++l) {
    const auto& [normal, lte, ste] = conditions.ratings[l];
    if (0 < normal && normal <= lte && lte <= ste) continue;
    throw InputError("line " + network.lines[l].id + ": its ratings must keep 0 < normal <= LTE <= STE");
  }
}

void check_state(const Network& network, const SimulationState& state) {
  require(state.output.size() == network.units.size() && state.clocks.size() == network.lines.size(),
          "the state must have an output for each unit and a clock for each line");
  for (const auto& output : state.output)
    require(std::isfinite(output.value_or(0)), "the state's outputs must be finite");
  for (const auto& [beyond_normal, beyond_lte, rest] : state.clocks) {
    require(0 <= beyond_lte && beyond_lte <= beyond_normal && rest >= 0,
            "the state's clocks must not be negative, nor longer beyond LTE than beyond normal");
  }
  const std::size_t units = network.units.size(), stores = network.stores.size();
  require(state.energy.empty() || state.energy.size() == stores,
          "the state must have an energy for each store, or none");
  for (std::size_t k = 0; k < state.energy.size(); ++k) {
    if (state.energy[k] >= 0 && state.energy[k] <= network.stores[k].max_energy) continue;
    throw InputError("store " + network.stores[k].id + ": the state's energy is outside its range");
  }
  require(state.history.empty() || state.history.size() == units,
          "the state must have a history for each unit, or none");
  for (const UnitHistory& history : state.history)
    require(history.time >= Duration::zero(), "the state's times on and off must not be negative");
  for (const CommitmentPlan::Hour& hour : state.plan.hours) {
    require(hour.on.size() == units && hour.energy.size() == stores && hour.energy_value.size() == stores,
            "each hour of the state's plan must have every unit and store");
    require(std::ranges::all_of(hour.on, [](int on) { return on <= 2; }),
            "a unit's entry in the state's plan must be 0, 1 or 2");
    require(std::isfinite(std::reduce(hour.energy.begin(), hour.energy.end()) +
                          std::reduce(hour.energy_value.begin(), hour.energy_value.end())),
            "the energies and values in the state's plan must be finite");
  }
}

}  // namespace redline
