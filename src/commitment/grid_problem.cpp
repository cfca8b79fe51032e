#include "commitment/grid_problem.hpp"

#include <algorithm>
#include <cmath>

#include "commitment/grid_limits.hpp"

namespace redline::commitment {
namespace {

constexpr double kChordError = 3e-4;  // of the rise in a unit's cost over its range
constexpr double kMostChords = 16;
/// Of a broken limit, over the dearest of shedding and spill. A line's price can well exceed theirs.
constexpr double kLimitPenalty = 50;
constexpr double kStopRounding = 1e-4;  // MW by which real time may have missed a stop limit
constexpr double kNoPeak = 1e-6;        // MW

int whole_hours_up(double hours) {
  constexpr double kUnderASecond = 1e-4;
  return static_cast<int>(
      std::clamp<double>(std::ceil(hours - kUnderASecond), 0, UnitHistory::kLongAgo / std::chrono::hours(1)));
}

/// For a part of Conditions that may be left empty.
template <class T>
T entry_or(const std::vector<T>& values, int index, T otherwise) {
  return values.empty() ? otherwise : values[index];
}

/// What a holder gives to one service counts in each of its zones.
std::vector<ReserveOffer> offers_of(const Network& network, int holder, bool is_store) {
  std::vector<int> by_response(network.reserves.size());
  for (int r = 0; r < std::ssize(by_response); ++r) by_response[r] = r;
  std::ranges::stable_sort(by_response, {}, [&](int r) { return network.reserves[r].response; });
  const double ramp = is_store ? kInfinity : network.units[holder].ramp;
  std::vector<ReserveOffer> offers;
  for (const int r : by_response) {
    const Reserve& reserve = network.reserves[r];
    for (const Reserve::Offer& offer : reserve.offers) {
      if (offer.holder != holder || offer.is_store != is_store) continue;
      auto same = std::ranges::find_if(offers, [&](const ReserveOffer& known) {
        return !reserve.service.empty() && network.reserves[known.rows[0]].service == reserve.service;
      });
      if (same == offers.end()) {
        const bool is_unbounded = ramp == kInfinity || reserve.response == kInfinity;
        same = offers.insert(same, {reserve.direction == Reserve::Direction::up, offer.price, offer.limit,
                                    is_unbounded ? kInfinity : ramp * reserve.response, reserve.duration});
      }
      same->rows.push_back(r);
    }
  }
  return offers;
}

class GridPoser {
 public:
  GridPoser(const Network& network, const DispatchSettings& settings, const DayAheadRequest& request);
  GridProblem pose() &&;

 private:
  [[nodiscard]] double find_reach() const;
  Curve curve_of(int unit, int hour);
  void add_unit(int unit);
  void set_rules(int unit, Generator& generator) const;
  void add_flows(const Generator& generator);
  void add_store(int store);
  void add_links(int hour);
  void add_loads(int hour);
  void add_rows();

  const Network& network_;
  const DispatchSettings& settings_;
  const DayAheadRequest& request_;
  std::span<const Conditions> hours_;
  const SimulationState& state_;
  int horizon_;
  // An hour's mean is not all that must be met. Room for its peak is one more reserve, after the network's.
  bool has_peaks_;
  double reach_;  // stands for an infinite limit
  GridProblem posed_;
  Problem& problem_ = posed_.problem;
  // By hour and bus: what is put in whatever is decided, and the most that might have to be spilled or shed.
  std::vector<std::vector<double>> fixed_power_, forced_in_, forced_out_;
  double dearest_ = 0;  // a unit's average cost at full output
};

GridPoser::GridPoser(const Network& network, const DispatchSettings& settings, const DayAheadRequest& request)
    : network_(network),
      settings_(settings),
      request_(request),
      hours_(request.hours),
      state_(request.state),
      horizon_(static_cast<int>(hours_.size())),
      has_peaks_(std::ranges::any_of(request.peak_over_mean, [](double rise) { return rise > kNoPeak; })),
      reach_(find_reach()),
      fixed_power_(horizon_, std::vector<double>(network.buses.size())),
      forced_in_(fixed_power_),
      forced_out_(fixed_power_) {}

GridProblem GridPoser::pose() && {
  problem_.buses = static_cast<int>(network_.buses.size());
  problem_.reserves = static_cast<int>(network_.reserves.size()) + (has_peaks_ ? 1 : 0);
  problem_.scarcity_price = settings_.shed_cost;
  problem_.hours.resize(horizon_);
  for (int unit = 0; unit < std::ssize(network_.units); ++unit) add_unit(unit);
  for (int store = 0; store < std::ssize(network_.stores); ++store) add_store(store);
  for (int t = 0; t < horizon_; ++t) {
    add_links(t);
    add_loads(t);
  }
  add_rows();
  return std::move(posed_);
}

// More than the grid could take from one unit, or give to it.
double GridPoser::find_reach() const {
  double most = 0;
  for (const Conditions& hour : hours_) {
    double sum = 0;
    for (const double demand : hour.demand) sum += std::abs(demand);
    for (const double requirement : hour.requirement) sum += requirement;
    most = std::max(most, sum);
  }
  const auto finite = [](double limit) { return std::isfinite(limit) ? std::abs(limit) : 0; };
  for (const Bus& bus : network_.buses) most += std::abs(bus.shunt);
  for (const Unit& unit : network_.units) most += finite(unit.minimum);
  for (const Store& store : network_.stores) most += finite(store.charge_limit);
  return 2 * most + 1;
}

Curve GridPoser::curve_of(int u, int hour) {
  const Unit& unit = network_.units[u];
  const Conditions& now = hours_[hour];
  double most = entry_or(now.maximum, u, unit.renewable ? kInfinity : unit.maximum);
  double least = entry_or(now.minimum, u, unit.renewable ? 0 : unit.minimum);
  if (unit.renewable) {
    most = std::max(std::min(most, now.available[u]), 0.0);
    least = std::max(least, 0.0);
  }
  if (most == kInfinity) most = std::max(least, reach_);
  least = std::min(least == -kInfinity ? -reach_ : least, most);
  const double factor = entry_or(now.cost_factor, u, 1.0),
               curtailing = unit.renewable ? settings_.curtail_cost : 0;
  Curve curve{least, most, factor * unit.cost(least) + curtailing * (most - least)};
  if (least == most) return curve;

  std::vector<double> ends = {most};
  for (const CostCurve::Kink& kink : unit.cost.kinks) {
    if (kink.at > least && kink.at < most) ends.push_back(kink.at);
  }
  if (unit.cost.quadratic > 0) {
    const double bulge = unit.cost.quadratic * (most - least) * (most - least) / 4;  // under one chord
    const double allowed = kChordError * std::max(std::abs(unit.cost(most) - unit.cost(least)), bulge);
    const double chords = std::min(std::ceil(std::sqrt(bulge / allowed)), kMostChords);
    for (int k = 1; k < chords; ++k) ends.push_back(least + (most - least) * k / chords);
    if (now.unit_on[u]) posed_.chord_error += factor * bulge / (chords * chords);
  }
  std::ranges::sort(ends);
  double begin = least;
  for (const double end : ends) {
    if (end == begin) continue;
    double slope = unit.cost.linear + unit.cost.quadratic * (begin + end);
    for (const CostCurve::Kink& kink : unit.cost.kinks) slope += kink.at <= begin ? kink.rise : 0;
    curve.segments.push_back({end - begin, factor * slope - curtailing});
    begin = end;
  }
  return curve;
}

void GridPoser::add_unit(int u) {
  const Unit& unit = network_.units[u];
  Generator generator{.name = unit.id, .bus = unit.bus, .offers = offers_of(network_, u, false)};
  if (!unit.renewable) generator.ramp_up = generator.ramp_down = 60 * unit.ramp;
  bool has_ramp = false;
  for (int t = 0; t < horizon_; ++t) {
    const Curve& curve = generator.curves.emplace_back(curve_of(u, t));
    generator.out.push_back(hours_[t].unit_on[u] ? 0 : 1);
    if (generator.is_out(t)) continue;
    const bool is_slow = generator.ramp_down < curve.maximum - curve.minimum;
    has_ramp = has_ramp || is_slow;
    forced_in_[t][unit.bus] += std::max(is_slow ? curve.maximum : curve.minimum, 0.0);
    forced_out_[t][unit.bus] -= std::min(is_slow ? curve.minimum : curve.maximum, 0.0);
  }
  if (std::ranges::count(generator.out, 0) == 0) return;
  if (is_committable(unit)) {
    set_rules(u, generator);
    if (has_peaks_) generator.offers.push_back({.rows = {problem_.reserves - 1}});
    const Curve& first = generator.curve(0);
    if (first.maximum > 0) dearest_ = std::max(dearest_, first.full_cost() / first.maximum);
  } else if (has_ramp || !generator.offers.empty()) {
    generator.must_run = true;
    generator.before = Generator::Before::on;
    generator.output_before = state_.output[u];
  } else {
    return add_flows(generator);
  }
  problem_.generators.push_back(std::move(generator));
  posed_.units.push_back(u);
}

void GridPoser::set_rules(int u, Generator& generator) const {
  const CommitmentRules& rules = network_.units[u].commitment;
  generator.min_up = std::max(whole_hours_up(rules.min_up), 1);
  generator.min_down = std::max(whole_hours_up(rules.min_down), 1);
  for (const CommitmentRules::StartCost& step : rules.start_costs)
    generator.start_costs.push_back({step.hours_off, step.cost});
  generator.stop_cost = rules.stop_cost;
  generator.start_limit = rules.start_limit;
  generator.stop_limit = rules.stop_limit;
  if (!state_.history.empty()) {
    const UnitHistory& history = state_.history[u];
    generator.before = history.on ? Generator::Before::on : Generator::Before::off;
    generator.hours_before = std::chrono::duration<double, std::ratio<3600>>(history.time).count();
    if (history.time < UnitHistory::kLongAgo)
      generator.hours_owed =
          whole_hours_up((history.on ? rules.min_up : rules.min_down) - generator.hours_before);
    if (history.on) generator.output_before = state_.output[u];
    const double last = std::max(rules.stop_limit, generator.curve(0).minimum);
    if (generator.output_before && *generator.output_before < last + kStopRounding)
      generator.output_before = std::min(*generator.output_before, last);
  }

  const bool is_free_to_keep = std::ranges::all_of(
      generator.curves, [](const Curve& curve) { return curve.minimum == 0 && curve.cost <= 0; });
  const bool is_free_to_start = rules.start_costs.empty() || rules.start_costs.back().cost <= 0;
  generator.may_stop = !is_free_to_keep;
  generator.must_run = rules.must_run || (is_free_to_keep && (is_free_to_start || state_.history.empty()));
}

void GridPoser::add_flows(const Generator& generator) {
  for (int t = 0; t < horizon_; ++t) {
    if (generator.is_out(t)) continue;
    const Curve& curve = generator.curve(t);
    fixed_power_[t][generator.bus] += curve.minimum;
    problem_.hours[t].fixed_cost += curve.cost;
    for (const Curve::Segment& segment : curve.segments)
      problem_.hours[t].flows.push_back({generator.bus, 1, segment.width, segment.price});
  }
}

// To end with less than it began with costs what the dearest unit asks, so it is done only to avoid worse.
void GridPoser::add_store(int s) {
  Storage storage{.store = network_.stores[s], .offers = offers_of(network_, s, true)};
  Store& store = storage.store;
  store.initial_energy = std::clamp(state_.energy[s], 0.0, store.max_energy);
  store.charge_limit = std::min(store.charge_limit, reach_);
  store.discharge_limit = std::min(store.discharge_limit, reach_);
  for (const Conditions& hour : hours_) {
    storage.inflow.push_back(entry_or(hour.inflow, s, store.inflow));
    storage.in_service.push_back(entry_or<std::uint8_t>(hour.store_on, s, store.in_service ? 1 : 0));
  }
  const double least_price = typical_price(problem_.generators);
  storage.refill_price = std::min(std::max(dearest_, least_price) / store.charge_efficiency,
                                  settings_.shed_cost * store.discharge_efficiency / 2);
  problem_.stores.push_back(std::move(storage));
}

void GridPoser::add_links(int hour) {
  for (int k = 0; k < std::ssize(network_.links); ++k) {
    if (!hours_[hour].link_on[k]) continue;
    const Link& link = network_.links[k];
    const double least = link.minimum == -kInfinity ? std::min(-reach_, link.maximum) : link.minimum;
    const double most = link.maximum == kInfinity ? std::max(reach_, least) : link.maximum;
    const double gain = 1 - link.loss_factor, idle = std::clamp(0.0, least, most);
    fixed_power_[hour][link.from] -= least;
    fixed_power_[hour][link.to] += gain * least - link.fixed_loss;
    for (const auto& [bus, power] :
         {std::pair(link.from, -idle), std::pair(link.to, gain * idle - link.fixed_loss)})
      (power > 0 ? forced_in_ : forced_out_)[hour][bus] += std::abs(power);
    problem_.hours[hour].flows.push_back({link.from, -1, most - least, 0, link.to, gain});
  }
}

void GridPoser::add_loads(int hour) {
  std::vector<Flow>& flows = problem_.hours[hour].flows;
  for (int bus = 0; bus < problem_.buses; ++bus) {
    double shed = forced_out_[hour][bus], spill = forced_in_[hour][bus];
    for (const double load : {hours_[hour].demand[bus], network_.buses[bus].shunt}) {
      fixed_power_[hour][bus] -= load;
      (load > 0 ? shed : spill) += std::abs(load);
    }
    if (shed > 0) flows.push_back({bus, 1, shed, settings_.shed_cost, 0, 0, true});
    if (spill > 0) flows.push_back({bus, -1, spill, settings_.spill_cost, 0, 0, true});
  }
}

void GridPoser::add_rows() {
  const double penalty =
      kLimitPenalty * std::max({settings_.shed_cost, settings_.spill_cost, settings_.curtail_cost, 1.0});
  const auto limits =
      std::make_shared<GridLimits>(network_, settings_, hours_, std::move(fixed_power_), penalty);
  for (int t = 0; t < horizon_; ++t) {
    std::vector<SystemRow>& rows = problem_.hours[t].rows;
    for (int r = 0; r < std::ssize(network_.reserves); ++r) {
      const Reserve& reserve = network_.reserves[r];
      rows.push_back({entry_or(hours_[t].requirement, r, reserve.requirement),
                      reserve.shortage_price.value_or(Reserve::kShortageShare * settings_.shed_cost)});
    }
    if (has_peaks_) rows.push_back({request_.peak_over_mean[t], request_.period_hours * settings_.shed_cost});
    limits->add_balances(t, rows);
  }
  problem_.add_broken_limits = std::bind_front(&GridLimits::add_broken, limits);
}

}  // namespace

GridProblem pose_grid_problem(const Network& network, const DispatchSettings& settings,
                              const DayAheadRequest& request) {
  return GridPoser(network, settings, request).pose();
}

}  // namespace redline::commitment
