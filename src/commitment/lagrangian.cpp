#include "commitment/lagrangian.hpp"

#include <algorithm>
#include <cmath>

#include "commitment/units/price_taker.hpp"
#include "commitment/units/store_program.hpp"

namespace redline::commitment {
namespace {

// What each running average keeps of itself in a step.
constexpr double kMomentum = 0.5;
constexpr double kSquareMemory = 0.8;
constexpr double kAverageMemory = 0.8;

// A price that keeps its direction speeds up.
constexpr double kBoostGrowth = 1.3;
constexpr double kMostBoost = 10;

constexpr int kStepsPerLimitCheck = 5;
constexpr double kStorePerturbation = 1e-9;  // of the typical price

/// One price's running averages of its subgradient.
struct Adam {
  double mean = 0;
  double square = 0;
  double boost = 1;

  /// In steps.
  double direction(double subgradient) {
    const double squared = subgradient * subgradient;
    boost = subgradient * mean > 0 ? std::min(boost * kBoostGrowth, kMostBoost) : std::max(boost / 2, 1.0);
    mean += (1 - kMomentum) * (subgradient - mean);
    square = square == 0 ? squared : square + (1 - kSquareMemory) * (squared - square);
    return square > 0 ? boost * mean / std::sqrt(square) : 0;
  }
};

/// A unit's ramps into one hour, with x its output above the minimum and u its status:
///   x + reserve - x before <= rise u,   x before - x <= fall u before.
struct RampPrices {
  struct Row {
    double limit = kInfinity;
    double price = 0;
    Adam adam;

    [[nodiscard]] double allowance() const { return price > 0 ? price * limit : 0; }
    void climb(double moved, bool on, double step) {
      if (limit == kInfinity) return;
      const double excess = moved - (on ? limit : 0);
      if (price > 0 || excess > 0) price = std::max(price + step * adam.direction(excess), 0.0);
    }
  };
  Row rise, fall;
};

// One more than the hours. A start or a stop may move further than a ramp, and the limits allow for that.
std::vector<RampPrices> ramps_of(const UnitModel& model, int hours) {
  const Generator& unit = model.generator();
  std::vector<RampPrices> ramps(hours + 1);
  for (int t = 1; t < hours; ++t) {
    const Curve &before = unit.curve(t - 1), &now = unit.curve(t);
    const double shift = now.minimum - before.minimum;
    const double rise = std::max(model.rise(t) - shift, unit.start_limit - now.minimum);
    const double fall =
        std::max(model.fall(t) + shift, std::min(unit.stop_limit, unit.stop_output) - before.minimum);
    if (rise < now.maximum - now.minimum) ramps[t].rise.limit = rise;
    if (fall < before.maximum - before.minimum && !unit.is_out(t)) ramps[t].fall.limit = fall;
  }
  return ramps;
}

// A first price for an island's balance: where a merit order of average costs meets the need.
double merit_order_price(const Problem& problem, std::span<const UnitModel> units, int hour,
                         const SystemRow& row) {
  const std::vector<double>& inside = *row.factors;
  std::vector<Curve::Segment> offers;
  double lacking = row.need;
  for (const Flow& flow : problem.hours[hour].flows) {
    const double gain = flow.gain * inside[flow.bus] + flow.far_gain * inside[flow.far_bus];
    if (gain != 0) offers.push_back({std::abs(gain) * flow.width, flow.price / gain});
    if (gain < 0) lacking -= gain * flow.width;  // to stop taking power is to offer it
  }
  for (const UnitModel& unit : units) {
    const Curve& curve = unit.generator().curve(hour);
    if (inside[unit.generator().bus] == 0 || !unit.may_run(hour)) continue;
    if (unit.is_free(hour)) {
      if (curve.maximum > 0) offers.push_back({curve.maximum, curve.full_cost() / curve.maximum});
    } else {
      lacking -= curve.minimum;
      offers.insert(offers.end(), curve.segments.begin(), curve.segments.end());
    }
  }
  std::ranges::sort(offers, {}, &Curve::Segment::price);
  double price = 0;
  for (const Curve::Segment& offer : offers) {
    price = offer.price;
    if ((lacking -= offer.width) <= 0) break;
  }
  return std::clamp(price, -row.penalty, row.penalty);
}

class Ascent {
 public:
  Ascent(Problem& problem, std::span<const UnitModel> units, double typical_price);

  /// Sets `now` to the choices at its prices, and moves the ramps' prices.
  void evaluate(double step);
  void average(double share);
  void add_broken_limits();
  void move_prices(double step);

  Relaxation now;

 private:
  void schedule_unit(int unit, double step);
  void schedule_store(int store);

  Problem& problem_;
  std::span<const UnitModel> units_;
  int hours_;
  double typical_price_;
  std::vector<std::vector<double>> lmp_;  // by hour and bus
  std::vector<std::vector<Adam>> adam_;   // by hour and row
  std::vector<std::vector<RampPrices>> ramps_;
  std::vector<Supply> supply_, from_stores_, average_;
  std::vector<PriceTaker> takers_;  // by hour
  std::vector<double> outputs_;     // by mode and hour
  std::vector<DualSimplex> store_programs_;
  std::vector<StoreProgram> stores_;
};

Ascent::Ascent(Problem& problem, std::span<const UnitModel> units, double typical_price)
    : problem_(problem),
      units_(units),
      hours_(problem.horizon()),
      typical_price_(typical_price),
      lmp_(hours_, std::vector<double>(problem.buses)),
      adam_(hours_),
      supply_(hours_, Supply(problem)),
      from_stores_(supply_),
      average_(supply_),
      takers_(hours_) {
  for (int t = 0; t < hours_; ++t) {
    std::vector<double>& prices = now.prices.emplace_back();
    for (const SystemRow& row : problem.hours[t].rows)
      prices.push_back(row.is_balance ? merit_order_price(problem, units, t, row) : 0);
  }
  now.from_stores = supply_;
  now.schedule.assign(units.size(), std::vector<Mode>(hours_));
  for (const UnitModel& unit : units) {
    now.unit_costs.emplace_back(unit.modes() * hours_);
    ramps_.push_back(ramps_of(unit, hours_));
  }
  for (const Storage& storage : problem.stores)
    stores_.emplace_back(storage, store_programs_.emplace_back(kStorePerturbation * typical_price));
}

void Ascent::evaluate(double step) {
  now.bound = 0;
  for (int t = 0; t < hours_; ++t) from_stores_[t].clear();
  for (int t = 0; t < hours_; ++t) price_buses(problem_.hours[t], now.prices[t], lmp_[t]);
  for (int store = 0; store < std::ssize(stores_); ++store) schedule_store(store);
  for (int t = 0; t < hours_; ++t) {
    const Hour& hour = problem_.hours[t];
    supply_[t] = from_stores_[t];
    now.bound += supply_[t].cost;
    for (int r = 0; r < std::ssize(now.prices[t]) && !stores_.empty(); ++r)
      now.bound -= now.prices[t][r] * supply_[t].in_row(hour, r);
    now.bound += price_hour(hour, now.prices[t], lmp_[t], &supply_[t]);
  }
  for (int unit = 0; unit < std::ssize(units_); ++unit) schedule_unit(unit, step);
}

void Ascent::schedule_store(int store) {
  DualSimplex& program = store_programs_[store];
  const int bus = problem_.stores[store].store.bus;
  for (int t = 0; t < hours_; ++t) stores_[store].face(t, lmp_[t][bus], now.prices[t], program);
  program.solve();
  for (int t = 0; t < hours_; ++t) stores_[store].deliver(t, program, from_stores_[t]);
}

void Ascent::schedule_unit(int unit, double step) {
  const UnitModel& model = units_[unit];
  const Generator& generator = model.generator();
  std::vector<double>& cost = now.unit_costs[unit];
  std::vector<RampPrices>& ramps = ramps_[unit];
  std::vector<Mode>& schedule = now.schedule[unit];
  const int modes = model.modes();
  outputs_.resize(cost.size());
  for (int t = 0; t < hours_; ++t) {
    if (!model.may_run(t)) continue;
    const RampPrices &in = ramps[t], &out = ramps[t + 1];
    const double ramp_charge = in.rise.price - in.fall.price - out.rise.price + out.fall.price;
    const double credit =
        ramp_charge * generator.curve(t).minimum + in.rise.allowance() + out.fall.allowance();
    takers_[t].face(generator, t, lmp_[t][generator.bus] - ramp_charge, now.prices[t],
                    generator.pglib_rules ? in.rise.price : 0);
    for (int mode = kFull; mode < modes; ++mode) {
      const PriceTaker::Choice choice = takers_[t].choose(model.range(t, mode));
      cost[mode * hours_ + t] = choice.cost - credit;
      outputs_[mode * hours_ + t] = choice.output;
    }
  }
  now.bound += model.cheapest(cost, schedule);

  double above_before = 0;
  for (int t = 0; t < hours_; ++t) {
    const bool on = schedule[t] != kOff;
    double above = 0, reserve = 0;
    if (on) {
      const double output = outputs_[schedule[t] * hours_ + t];
      reserve = takers_[t].deliver(model.range(t, schedule[t]), output, supply_[t]);
      above = output - generator.curve(t).minimum;
    }
    ramps[t].rise.climb(above + (generator.pglib_rules ? reserve : 0) - above_before, on, step);
    ramps[t].fall.climb(above_before - above, t > 0 && schedule[t - 1] != kOff, step);
    above_before = above;
  }
}

void Ascent::average(double share) {
  for (int t = 0; t < hours_; ++t) {
    average_[t].blend(supply_[t], share);
    now.from_stores[t].blend(from_stores_[t], share);
  }
}

void Ascent::add_broken_limits() {
  for (int t = 0; t < hours_ && problem_.add_broken_limits; ++t)
    problem_.add_broken_limits(t, average_[t].power, problem_.hours[t].rows);
}

// A high price takes longer steps, so that scarcity is reached in few. A line's is of the size of the LMPs.
void Ascent::move_prices(double step) {
  for (int t = 0; t < hours_; ++t) {
    const Hour& hour = problem_.hours[t];
    now.prices[t].resize(hour.rows.size());
    adam_[t].resize(hour.rows.size());
    const auto [lowest, highest] = std::ranges::minmax(lmp_[t]);
    for (int r = 0; r < std::ssize(hour.rows); ++r) {
      const SystemRow& row = hour.rows[r];
      double& price = now.prices[t][r];
      const double lacking = row.need - supply_[t].in_row(hour, r);
      if (!row.is_balance && price == 0 && lacking <= 0) continue;
      const double congestion = row.factors && !row.is_balance ? std::max(highest, -lowest) : 0;
      price +=
          step * std::max({typical_price_, std::abs(price), congestion}) * adam_[t][r].direction(lacking);
      price = std::clamp(price, row.is_balance ? -row.penalty : 0, row.penalty);
    }
  }
}

}  // namespace

std::vector<Relaxation> relax(Problem& problem, std::span<const UnitModel> units, double typical_price,
                              const Tuning& tuning, const Budget& budget, int count) {
  Ascent ascent(problem, units, typical_price);
  std::vector<Relaxation> best(1);
  const int stretch = std::max(tuning.price_steps / (2 * count), 1);  // so all begin in the second half
  const double shrink = std::pow(tuning.last_price_step / tuning.first_price_step, 1.0 / tuning.price_steps);
  double step = tuning.first_price_step;
  for (int k = 1; k <= tuning.price_steps; ++k, step *= shrink) {
    ascent.evaluate(step * typical_price);
    ascent.average(std::max(1.0 / k, 1 - kAverageMemory));
    if (k > 1 && tuning.price_steps - k < (count - std::ssize(best)) * stretch) best.emplace_back();
    if (ascent.now.bound > best.back().bound) best.back() = ascent.now;
    if (budget.is_spent()) break;
    if (k % kStepsPerLimitCheck == 0) ascent.add_broken_limits();
    ascent.move_prices(step);
  }
  for (Relaxation& relaxation : best) relaxation.from_stores = ascent.now.from_stores;
  std::ranges::stable_sort(best, std::greater{}, &Relaxation::bound);
  return best;
}

}  // namespace redline::commitment
