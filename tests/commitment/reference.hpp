// A second opinion that shares no code with the commitment: the rules of a schedule stepped through hour by
// hour, and its dispatch in angles on the interior-point solver. For linear and piecewise linear costs.
#pragma once

#include <cmath>

#include "commitment/seeded_days.hpp"
#include "redline/solver/solver.hpp"

namespace redline::testing {

using Statuses = std::vector<std::vector<int>>;  // by unit and hour

inline double least_output(const Day& day, int u, int t) {
  return std::min(day.hours[t].minimum[u], day.hours[t].maximum[u]);
}

/// Of a unit's starts and stops, or infinite if they break a rule.
inline double switching_cost(const Day& day, int u, const std::vector<int>& on) {
  const CommitmentRules& rules = day.network.units[u].commitment;
  const UnitHistory history = day.state.history.empty() ? UnitHistory{on[0] != 0} : day.state.history[u];
  constexpr double kUnderASecond = 1e-4;
  bool was_on = history.on;
  double held = static_cast<double>(history.time.count()) / 3600, cost = 0;
  for (int t = 0; t < std::ssize(on); ++t, ++held) {
    const bool in_service = day.hours[t].unit_on[u] != 0,
               may_run = was_on || held > rules.min_down - kUnderASecond;
    if (on[t] && !(in_service && may_run)) return kInfinity;
    if (!on[t] && in_service && rules.must_run && may_run) return kInfinity;
    if (!on[t] && was_on && in_service) {
      if (held < rules.min_up - kUnderASecond) return kInfinity;
      cost += rules.stop_cost;
    }
    if (on[t] && !was_on) cost += rules.start_cost(held);
    if (was_on != (on[t] != 0)) held = 0;
    was_on = on[t] != 0;
  }
  return cost;
}

class ReferenceDispatch {
 public:
  /// `gift` is energy that the first store is given in `gift_hour`.
  ReferenceDispatch(const Day& day, const Statuses& on, int gift_hour = 0, double gift = 0)
      : day_(day), on_(on), horizon_(static_cast<int>(day.hours.size())), gift_hour_(gift_hour), gift_(gift) {
    for (int t = 0; t < horizon_; ++t) add_hour(t);
    for (int u = 0; u < std::ssize(day.network.units); ++u) add_unit(u);
    for (int s = 0; s < std::ssize(day.network.stores); ++s) add_store(s);
  }

  /// Without starts and stops. Infinite if there is no dispatch.
  double cost() {
    problem_.matrix = SparseMatrix::from_triplets(problem_.rows(), problem_.columns(), entries_);
    const solver::Solution solution = solver::solve(problem_);
    return solution.status == solver::Status::infeasible ? kInfinity : solution.objective;
  }

 private:
  using Terms = std::vector<std::pair<int, double>>;
  static constexpr double kBreachPrice = 50'000;

  int column(double lower, double upper, double cost = 0) {
    problem_.lower.push_back(lower);
    problem_.upper.push_back(upper);
    problem_.cost.push_back(cost);
    return problem_.columns() - 1;
  }
  int row(double lower, double upper, const Terms& terms = {}) {
    for (const auto& [j, value] : terms) entries_.push_back({problem_.rows(), j, value});
    problem_.row_lower.push_back(lower);
    problem_.row_upper.push_back(upper);
    return problem_.rows() - 1;
  }
  void soft_row(double lower, double upper, Terms terms) {
    for (const double sign : {1, -1}) terms.emplace_back(column(0, kInfinity, kBreachPrice), sign);
    row(lower, upper, terms);
  }
  void inject(int t, int bus, int j, double gain) { entries_.push_back({balance_[t] + bus, j, gain}); }

  void add_hour(int t) {
    const Network& network = day_.network;
    const Conditions& hour = day_.hours[t];
    balance_.push_back(problem_.rows());
    for (const double demand : hour.demand) row(demand, demand);
    reserve_.push_back(problem_.rows());
    for (const double requirement : hour.requirement) {
      const double price = Reserve::kShortageShare * day_.settings.shed_cost;
      row(requirement, kInfinity, {{column(0, kInfinity, price), 1}});
    }
    std::vector<int> angle, flow;
    for (int bus = 0; bus < std::ssize(network.buses); ++bus) {
      angle.push_back(column(-1e3, 1e3));
      inject(t, bus, column(0, std::max(hour.demand[bus], 0.0), day_.settings.shed_cost), 1);
      inject(t, bus, column(0, std::max(-hour.demand[bus], 0.0), day_.settings.spill_cost), -1);
    }
    for (int l = 0; l < std::ssize(network.lines); ++l) {
      const Line& line = network.lines[l];
      flow.push_back(hour.line_on[l] ? column(-kInfinity, kInfinity) : column(0, 0));
      if (!hour.line_on[l]) continue;
      const double shift = -network.base_mva * line.shift;
      row(shift, shift, {{flow[l], line.reactance}, {angle[line.from], -1}, {angle[line.to], 1}});
      if (hour.ratings[l].normal < kInfinity)
        soft_row(-hour.ratings[l].normal, hour.ratings[l].normal, {{flow[l], 1}});
      inject(t, line.from, flow[l], -1);
      inject(t, line.to, flow[l], 1);
    }
    for (const Interface& interface : network.interfaces) {
      Terms terms;
      for (const auto& [line, weight] : interface.members) terms.emplace_back(flow[line], weight);
      soft_row(interface.minimum, interface.maximum, terms);
    }
    for (const Link& link : network.links) {
      const int j = column(link.minimum, link.maximum);
      inject(t, link.from, j, -1);
      inject(t, link.to, j, 1 - link.loss_factor);
    }
  }

  /// The columns of a holder's reserves in one direction.
  Terms add_reserves(int t, int holder, bool is_store, Reserve::Direction direction, double ramp) {
    Terms held;
    std::vector<double> responses;
    for (int r = 0; r < std::ssize(day_.network.reserves); ++r) {
      const Reserve& reserve = day_.network.reserves[r];
      for (const Reserve::Offer& offer : reserve.offers) {
        if (offer.holder != holder || offer.is_store != is_store || reserve.direction != direction) continue;
        held.emplace_back(column(0, offer.limit, offer.price), 1);
        entries_.push_back({reserve_[t] + r, held.back().first, 1});
        responses.push_back(reserve.response);
      }
    }
    for (const double time : responses) {
      Terms within;
      for (std::size_t k = 0; k < held.size(); ++k) {
        if (responses[k] <= time) within.push_back(held[k]);
      }
      row(-kInfinity, ramp * time, within);
    }
    return held;
  }
  static Terms with(Terms terms, const Terms& more) {
    terms.insert(terms.end(), more.begin(), more.end());
    return terms;
  }

  void add_unit(int u) {
    const Unit& unit = day_.network.units[u];
    const bool has_history = !day_.state.history.empty() && !unit.renewable;
    const double ramp = 60 * unit.ramp;
    const std::optional<double> before = has_history ? day_.state.output[u] : std::nullopt;
    int last = before ? column(*before, *before) : -1;
    if (before && !on_[u][0] && day_.hours[0].unit_on[u])
      row(-kInfinity, std::max(unit.commitment.stop_limit, least_output(day_, u, 0)), {{last, 1}});
    double last_least = before.value_or(0), last_most = last_least;
    for (int t = 0; t < horizon_; ++t) {
      const Conditions& hour = day_.hours[t];
      const double least = least_output(day_, u, t),
                   most = unit.renewable ? hour.available[u] : hour.maximum[u];
      if (hour.unit_on[u])
        inject(t, unit.bus, column(0, ramp < most - least ? most : least, day_.settings.spill_cost), -1);
      if (!on_[u][t]) {
        last = -1;
        continue;
      }
      const double factor = hour.cost_factor[u], curtailing = unit.renewable ? day_.settings.curtail_cost : 0;
      const int output = column(least, most, factor * unit.cost.linear - curtailing);
      problem_.offset += factor * unit.cost.constant + curtailing * most;
      for (const auto& [at, rise] : unit.cost.kinks)
        row(-kInfinity, at, {{output, 1}, {column(0, kInfinity, factor * rise), -1}});
      inject(t, unit.bus, output, 1);

      double top = most;
      if (t == 0 ? has_history && !day_.state.history[u].on : !on_[u][t - 1])
        top = std::min(top, std::max(unit.commitment.start_limit, least));
      if (t + 1 < horizon_ && !on_[u][t + 1] && day_.hours[t + 1].unit_on[u])
        top = std::min(top, std::max(unit.commitment.stop_limit, least));
      row(-kInfinity, top, with(add_reserves(t, u, false, Reserve::Direction::up, unit.ramp), {{output, 1}}));
      row(-kInfinity, -least,
          with(add_reserves(t, u, false, Reserve::Direction::down, unit.ramp), {{output, -1}}));
      if (last >= 0) {
        const double fall = std::max({ramp, last_most - most, t > 0 ? last_least - least : 0});
        row(-fall, std::max(ramp, least - last_least), {{output, 1}, {last, -1}});
      }
      std::tie(last, last_least, last_most) = std::tuple(output, least, most);
    }
  }

  [[nodiscard]] double refill_price(const Store& store) const {
    double dearest = 0;
    for (int u = 0; u < std::ssize(day_.network.units); ++u) {
      const Conditions& first = day_.hours[0];
      if (!is_committable(day_.network.units[u])) continue;
      dearest = std::max(
          dearest, first.cost_factor[u] * day_.network.units[u].cost(first.maximum[u]) / first.maximum[u]);
    }
    return std::min(dearest / store.charge_efficiency,
                    day_.settings.shed_cost * store.discharge_efficiency / 2);
  }

  void add_store(int s) {
    const Store& store = day_.network.stores[s];
    const double first = day_.state.energy[s], kept = 1 - store.standing_loss;
    int last = column(first, first);
    for (int t = 0; t < horizon_; ++t) {
      const double least = std::min(store.min_energy, first * std::pow(kept, t + 1));
      const int charge = column(0, store.charge_limit),
                discharge = column(0, store.discharge_limit, store.cost);
      const int energy = column(least, store.max_energy);
      const double gift = s == 0 && t == gift_hour_ ? gift_ : 0;
      row(gift, gift + day_.hours[t].inflow[s],
          {{energy, 1},
           {last, -kept},
           {charge, -store.charge_efficiency},
           {discharge, 1 / store.discharge_efficiency}});
      if (store.charge_limit > 0)
        row(-kInfinity, 1, {{charge, 1 / store.charge_limit}, {discharge, 1 / store.discharge_limit}});
      inject(t, store.bus, charge, -1);
      inject(t, store.bus, discharge, 1);
      const Terms up = add_reserves(t, s, true, Reserve::Direction::up, kInfinity);
      const Terms down = add_reserves(t, s, true, Reserve::Direction::down, kInfinity);
      row(-kInfinity, store.discharge_limit, with(up, {{discharge, 1}, {charge, -1}}));
      row(-kInfinity, store.charge_limit, with(down, {{discharge, -1}, {charge, 1}}));
      row(-kInfinity, -least * store.discharge_efficiency, with(up, {{energy, -store.discharge_efficiency}}));
      row(-kInfinity, store.max_energy / store.charge_efficiency,
          with(down, {{energy, 1 / store.charge_efficiency}}));
      last = energy;
    }
    row(first, kInfinity, {{last, 1}, {column(0, kInfinity, refill_price(store)), 1}});
  }

  const Day& day_;
  const Statuses& on_;
  int horizon_, gift_hour_;
  double gift_;
  solver::Problem problem_;
  std::vector<Triplet> entries_;
  std::vector<int> balance_, reserve_;  // each hour's first row
};

inline Statuses statuses_of(const CommitmentPlan& plan) {
  Statuses on(plan.hours[0].on.size());
  for (const CommitmentPlan::Hour& hour : plan.hours) {
    for (std::size_t u = 0; u < on.size(); ++u) on[u].push_back(hour.on[u] == 1 ? 1 : 0);
  }
  return on;
}

inline double reference_cost(const Day& day, const Statuses& on) {
  double cost = 0;
  for (int u = 0; u < std::ssize(on); ++u) {
    if (is_committable(day.network.units[u])) cost += switching_cost(day, u, on[u]);
  }
  return cost == kInfinity ? cost : cost + ReferenceDispatch(day, on).cost();
}

/// The least cost over every status of the units from `unit` on, but the last.
inline double brute_force(const Day& day, Statuses& on, int unit = 0) {
  if (unit + 1 == std::ssize(on)) return reference_cost(day, on);
  double least = kInfinity;
  const int hours = static_cast<int>(day.hours.size());
  for (int bits = 0; bits < 1 << hours; ++bits) {
    for (int t = 0; t < hours; ++t) on[unit][t] = bits >> t & 1;
    if (switching_cost(day, unit, on[unit]) < kInfinity)
      least = std::min(least, brute_force(day, on, unit + 1));
  }
  return least;
}

}  // namespace redline::testing
