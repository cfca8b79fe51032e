#include "simulation/timeline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "redline/error.hpp"

namespace redline {
namespace {

constexpr double kNotGiven = std::numeric_limits<double>::quiet_NaN();

bool is_status(Quantity quantity) {
  return quantity == Quantity::unit_status || quantity == Quantity::line_status ||
         quantity == Quantity::link_status || quantity == Quantity::store_status;
}

bool is_rating(Quantity quantity) {
  return quantity == Quantity::normal_rating || quantity == Quantity::lte_rating ||
         quantity == Quantity::ste_rating;
}

/// The means of series over one interval. An element counts as out if it is out at any time in it.
class Sampler {
 public:
  Sampler(Time from, Time to) : from_(from), to_(to) {}

  double mean_of(const Series& series) {
    if (series.values.size() == 1) return series.values[0];
    const std::int64_t step = series.step.count(), begin = (from_ - series.start).count(),
                       end = (to_ - series.start).count();
    // Most series share their times with the one before, and a division is the slowest thing here.
    if (begin < first_ * step || begin >= (first_ + 1) * step) first_ = begin / step;
    if (end <= (first_ + 1) * step) return series.values[first_];
    double sum = 0, least = kInfinity;
    for (std::int64_t k = first_; k * step < end; ++k) {
      sum +=
          series.values[k] * static_cast<double>(std::min(end, (k + 1) * step) - std::max(begin, k * step));
      least = std::min(least, series.values[k]);
    }
    return is_status(series.quantity) ? least : sum / static_cast<double>(end - begin);
  }

 private:
  Time from_, to_;
  std::int64_t first_ = 0;  // the last series' row that holds from_
};

/// The marginal cost, at half its range, of the unit that the median MW of capacity belongs to.
double median_marginal_cost(const Network& network, const Conditions& base) {
  constexpr double kLargestUnit = 1e4;           // MW; one without a limit counts for this
  std::vector<std::pair<double, double>> fleet;  // cost and capacity
  double capacity = 0;
  for (std::size_t u = 0; u < network.units.size(); ++u) {
    const Unit& unit = network.units[u];
    const bool is_renewable = base.maximum[u] != unit.maximum || unit.renewable;
    if (!unit.in_service || is_renewable || unit.maximum <= 0) continue;
    const double most = std::min(unit.maximum, kLargestUnit),
                 middle = (std::max(unit.minimum, 0.0) + most) / 2;
    fleet.emplace_back(unit.cost(middle + 0.5) - unit.cost(middle - 0.5), most);
    capacity += most;
  }
  std::ranges::sort(fleet);
  double cheaper = 0;
  for (const auto& [cost, size] : fleet) {
    if ((cheaper += size) >= capacity / 2) return std::max(cost, 0.0);
  }
  return 0;
}

}  // namespace

void fill_empty_parts(const Conditions& base, Conditions& conditions) {
  for (const auto part : {&Conditions::minimum, &Conditions::maximum, &Conditions::cost_factor,
                          &Conditions::requirement, &Conditions::inflow, &Conditions::energy_value,
                          &Conditions::energy_target, &Conditions::reactive_load}) {
    if ((conditions.*part).empty()) conditions.*part = base.*part;
  }
  if (conditions.store_on.empty()) conditions.store_on = base.store_on;
  if (conditions.condensing.empty()) conditions.condensing = base.condensing;
}

Time end_of(const Series& series, Duration period) {
  return series.step == Duration::zero() ? series.start + period : series.end();
}

Timeline::Timeline(const Study& study, const Options& options)
    : study_(study),
      options_(options),
      start_(options.start.value_or(Time{})),
      actual_(stack({&study.series})) {
  advisory_ = has_forecast() ? stack({&study.series, &study.forecast}) : actual_;
  if (options.commit != Commit::none) day_ahead_ = stack({&study.series, &study.day_ahead, &study.forecast});
  const Network& network = study.network;
  base_.demand.resize(network.buses.size());
  base_.ratings.reserve(network.lines.size());
  for (const Unit& unit : network.units) {
    base_.available.push_back(std::max(unit.maximum, 0.0));
    base_.unit_on.push_back(unit.in_service ? 1 : 0);
    base_.minimum.push_back(unit.renewable ? 0 : unit.minimum);
    base_.maximum.push_back(unit.renewable ? kInfinity : unit.maximum);
  }
  base_.cost_factor.assign(network.units.size(), 1);
  for (const Series& series : study.series) {
    if (series.quantity != Quantity::available) continue;
    base_.minimum[series.element] = 0;
    base_.maximum[series.element] = kInfinity;
  }
  for (const Line& line : network.lines) {
    base_.ratings.push_back(complete({kNotGiven, kNotGiven, kNotGiven}, line.ratings));
    base_.line_on.push_back(line.in_service ? 1 : 0);
  }
  for (const Link& link : network.links) base_.link_on.push_back(link.in_service ? 1 : 0);
  for (std::size_t b = 0; b < network.buses.size(); ++b) base_.demand[b] = network.buses[b].demand;
  for (const Reserve& reserve : network.reserves) base_.requirement.push_back(reserve.requirement);
  for (const Store& store : network.stores) {
    base_.inflow.push_back(store.inflow);
    base_.store_on.push_back(store.in_service ? 1 : 0);
  }
  if (!network.stores.empty())
    base_.energy_value.assign(network.stores.size(),
                              options.storage_value.value_or(median_marginal_cost(network, base_)));
  base_.energy_target.assign(network.stores.size(), kNotGiven);
  if (options.dispatch.is_ac()) {
    for (const Bus& bus : network.buses)
      base_.reactive_load.push_back(bus.demand == 0 ? bus.reactive_demand : 0);
    for (const Unit& unit : network.units) base_.condensing.push_back(unit.condenser ? 1 : 0);
  }
  resolve_outages();
  share_area_loads();
}

Timeline::Layer Timeline::stack(std::initializer_list<const std::vector<Series>*> lists) const {
  // Areas are shared out first, single buses override them, and the factor multiplies the result.
  const auto turn = [](Quantity quantity) {
    return quantity == Quantity::area_load ? 0 : quantity == Quantity::load_factor ? 2 : 1;
  };
  std::map<std::tuple<int, Quantity, int, std::string_view>, const Series*> latest;
  const auto add = [&](const Series& series) {
    const bool by_area = series.quantity == Quantity::area_load,
               by_element = !by_area && series.quantity != Quantity::load_factor;
    const std::string_view area = by_area ? std::string_view(study_.network.buses[series.element].area) : "";
    latest[{turn(series.quantity), series.quantity, by_element ? series.element : 0, area}] = &series;
  };
  for (const std::vector<Series>* list : lists) std::ranges::for_each(*list, add);

  Layer layer;
  for (const auto& [key, series] : latest) {
    layer.series.push_back(series);
    layer.begin = std::max(layer.begin, series->start);
    layer.end = std::min(layer.end, end_of(*series, options_.step));
    if (is_rating(series->quantity)) layer.rated_lines.push_back(series->element);
  }
  std::sort(layer.rated_lines.begin(), layer.rated_lines.end());
  layer.rated_lines.erase(std::unique(layer.rated_lines.begin(), layer.rated_lines.end()),
                          layer.rated_lines.end());
  return layer;
}

void Timeline::resolve_outages() {
  for (const Outage& outage : options_.outages) {
    outages_.push_back({find_status(study_.network, outage.id, "--outage"),
                        outage.start.value_or(Time::min()), outage.end.value_or(Time::max())});
    if (outages_.back().end <= outages_.back().start)
      throw InputError("--outage: " + outage.id + " must end after it starts");
  }
}

void Timeline::share_area_loads() {
  const std::vector<Bus>& buses = study_.network.buses;
  for (const Layer* layer : {&actual_, &advisory_, &day_ahead_}) {
    for (const Series* series : layer->series) {
      if (series->quantity != Quantity::area_load) continue;
      area_shares_.resize(buses.size());
      auto& shares = area_shares_[series->element];
      if (!shares.empty()) continue;
      double total = 0;
      for (int b = 0; b < std::ssize(buses); ++b) {
        if (buses[b].area != buses[series->element].area) continue;
        shares.emplace_back(b, buses[b].demand);
        total += buses[b].demand;
      }
      if (!(total > 0))
        throw InputError(series->origin + ": the area has no demand in the case by which to share its load");
      for (auto& share : shares) share.second /= total;
    }
  }
}

bool Timeline::covers(int period, bool advisory) const {
  const Layer& layer = advisory ? advisory_ : actual_;
  return layer.begin <= time_of(period) && time_of(period + 1) <= layer.end;
}

void Timeline::fill(int period, bool advisory, Conditions& conditions) const {
  undo_draws(conditions);
  fill(advisory ? advisory_ : actual_, time_of(period), time_of(period + 1), conditions);
  if (study_.network.stores.empty() || options_.commit != Commit::none) return;
  // Nothing follows the end of the data, so what is left then is worth nothing.
  conditions.energy_value = base_.energy_value;
  if (!options_.storage_value && !covers(period + 1, advisory)) std::ranges::fill(conditions.energy_value, 0);
}

// Loads are written afresh in any case.
void Timeline::undo_draws(Conditions& conditions) const {
  if (!study_.uncertainty.outages.empty()) {
    for (const auto status : {&Conditions::unit_on, &Conditions::line_on, &Conditions::link_on,
                              &Conditions::store_on, &Conditions::condensing})
      conditions.*status = base_.*status;
  }
  if (!study_.uncertainty.factors.empty()) {
    conditions.ratings = base_.ratings;
    conditions.available = base_.available;
  }
}

bool Timeline::fill_day_ahead(Time from, Time to, Conditions& conditions) const {
  if (from < day_ahead_.begin || from >= day_ahead_.end) return false;
  fill(day_ahead_, from, std::min(to, day_ahead_.end), conditions);
  return true;
}

void Timeline::require_day_ahead_of_run() const {
  const Time last = time_of(options_.periods.value_or(1) - 1);
  for (const Series* series : day_ahead_.series) {
    const Time end = end_of(*series, options_.step);
    if (series->start <= start_ && last < end) continue;
    throw InputError(fmt::format(
        "{}: --commit needs a forecast of the whole run, from {} to {}, but this one is from {} to {}",
        series->origin, format_time(start_), format_time(last + options_.step), format_time(series->start),
        format_time(end)));
  }
}

void Timeline::fill(const Layer& layer, Time from, Time to, Conditions& conditions) const {
  conditions.demand = base_.demand;
  if (options_.commit != Commit::none) {  // which writes to these
    conditions.unit_on = base_.unit_on;
    conditions.maximum = base_.maximum;
    conditions.energy_value = base_.energy_value;
    conditions.energy_target = base_.energy_target;
  }
  for (const TimedOutage& outage : outages_) outage.status.copy(base_, conditions);
  for (const int line : layer.rated_lines) conditions.ratings[line] = {kNotGiven, kNotGiven, kNotGiven};

  Sampler sampler(from, to);
  for (const Series* series : layer.series) apply(*series, sampler.mean_of(*series), conditions);

  const double scale = options_.load_scale;
  for (double& demand : conditions.demand) demand *= scale;
  if (options_.dispatch.is_ac()) fill_reactive_side(layer, from, to, conditions);
  for (const TimedOutage& outage : outages_) {
    if (outage.start < to && from < outage.end) outage.status.take_out(conditions);
  }
  for (const int line : layer.rated_lines) {
    const Ratings ratings = conditions.ratings[line] =
        complete(conditions.ratings[line], study_.network.lines[line].ratings);
    if (0 < ratings.normal && ratings.normal <= ratings.lte && ratings.lte <= ratings.ste) continue;
    throw InputError(fmt::format(
        "line {} at {}: its series give the ratings {}, {} and {} MW, which must keep normal <= LTE <= STE",
        study_.network.lines[line].id, format_time(from), ratings.normal, ratings.lte, ratings.ste));
  }
}

// A purely reactive load follows its area and the factors. A condenser with a status series is an ordinary
// unit.
void Timeline::fill_reactive_side(const Layer& layer, Time from, Time to, Conditions& conditions) const {
  std::vector<double>& loads = conditions.reactive_load = base_.reactive_load;
  double factor = options_.load_scale;
  Sampler sampler(from, to);
  for (const Series* series : layer.series) {
    if (series->quantity == Quantity::unit_status) conditions.condensing[series->element] = 0;
    if (series->quantity == Quantity::load_factor) factor *= sampler.mean_of(*series);
    if (series->quantity != Quantity::area_load) continue;
    double in_case = 0;
    for (const auto& [bus, share] : area_shares_[series->element]) in_case += base_.demand[bus];
    const double of_area = sampler.mean_of(*series) / in_case;
    for (const auto& [bus, share] : area_shares_[series->element]) loads[bus] *= of_area;
  }
  for (double& load : loads) load *= factor;
}

inline void Timeline::apply(const Series& series, double value, Conditions& conditions) const {
  const int element = series.element;
  const std::uint8_t on = value > 0 ? 1 : 0;
  switch (series.quantity) {
    case Quantity::load_factor:
      for (double& demand : conditions.demand) demand *= value;
      break;
    case Quantity::bus_load:
      conditions.demand[element] = value;
      break;
    case Quantity::area_load:
      for (const auto& [bus, share] : area_shares_[element]) conditions.demand[bus] = share * value;
      break;
    case Quantity::available:
      conditions.available[element] = value;
      break;
    case Quantity::unit_status:
      conditions.unit_on[element] = on;
      break;
    case Quantity::line_status:
      conditions.line_on[element] = on;
      break;
    case Quantity::link_status:
      conditions.link_on[element] = on;
      break;
    case Quantity::normal_rating:
      conditions.ratings[element].normal = value;
      break;
    case Quantity::lte_rating:
      conditions.ratings[element].lte = value;
      break;
    case Quantity::ste_rating:
      conditions.ratings[element].ste = value;
      break;
    case Quantity::unit_minimum:
      conditions.minimum[element] = value;
      break;
    case Quantity::unit_maximum:
      conditions.maximum[element] = value;
      break;
    case Quantity::cost_factor:
      conditions.cost_factor[element] = value;
      break;
    case Quantity::reserve_requirement:
      conditions.requirement[element] = value;
      break;
    case Quantity::store_inflow:
      conditions.inflow[element] = value;
      break;
    case Quantity::store_status:
      conditions.store_on[element] = on;
      break;
  }
}

// A tier that no series gives keeps the case's rating, or follows the normal rating where the case gives
// none higher. It yields to the series where the two would be out of order.
Ratings Timeline::complete(Ratings given, const Ratings& in_case) const {
  const bool has_own = in_case.ste > in_case.normal;
  const EmergencyFactors factors = options_.emergency_factors.value_or(EmergencyFactors{});
  Ratings ratings = given;
  if (std::isnan(given.normal)) ratings.normal = std::fmin(in_case.normal, std::fmin(given.lte, given.ste));
  if (std::isnan(given.lte)) {
    ratings.lte =
        std::max(ratings.normal, std::fmin(has_own ? in_case.lte : factors.lte * ratings.normal, given.ste));
  }
  if (std::isnan(given.ste))
    ratings.ste = std::max(ratings.lte, has_own ? in_case.ste : factors.ste * ratings.normal);
  return ratings;
}

}  // namespace redline
