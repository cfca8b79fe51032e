#include "commitment/commit.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/contract.hpp"
#include "commitment/local_search.hpp"
#include "redline/error.hpp"

namespace redline::commitment {
namespace {

constexpr double kMet = 1e-5;            // MW that a hard row may lack
constexpr double kLeastShortage = 1;     // MW charged on top, so that missing a hard row by little never pays
constexpr double kWorthDispatch = 2e-6;  // of the cost: what the model must promise
constexpr int kFirstDispatches = 12;     // that a descent may take to bring the model and the truth together
constexpr double kWidestGap = 0.02;      // a wider one is a weak bound, and no reason for a hotter search
// Rounding can put the bound above the cost by this share of it, or of this many MWh where the cost is near
// 0.
constexpr double kBoundRounding = 1e-5;
constexpr double kTypicalEnergy = 1e5;

std::vector<UnitModel> model_units(const Problem& problem) {
  std::vector<UnitModel> units;
  for (const Generator& generator : problem.generators) units.emplace_back(generator, problem.horizon());
  return units;
}

/// -1 if there is none, or if the rows may be short at a price.
int first_uncovered(const Problem& problem, const Dispatch& dispatch) {
  for (int t = 0; t < problem.horizon() && problem.rows_are_hard; ++t) {
    if (dispatch.hours[t].lacking > kMet) return t;
  }
  return -1;
}

bool is_better(const Problem& problem, const Dispatch& dispatch, const Dispatch& best) {
  const auto rank = [&](const Dispatch& d) { return std::pair(first_uncovered(problem, d) >= 0, d.cost); };
  return best.hours.empty() || rank(dispatch) < rank(best);
}

/// What the attempts share.
struct Workshop {
  const Problem& problem;
  const Options& options;
  Budget budget;
  double price = 0;  ///< the typical one
  std::span<const UnitModel> units;
  DispatchProgram program;
  double bound = 0;
};

/// One search, with a cost model of its own. What a model learns of ramps in one kind of schedule can hide a
/// better kind from it, so a fresh start finds what a longer search does not.
class Attempt {
 public:
  Attempt(Workshop& shop, const Relaxation& relaxation)
      : problem_(shop.problem),
        options_(shop.options),
        shop_(shop),
        model_(problem_, shop.units, relaxation, shop.price),
        search_(model_, shop.units, relaxation, options_.tuning, shop.price) {}

  Commitment run();

 private:
  void settle();
  void cool();
  void anneal(int kicks, double temperature, double ceiling);
  bool dispatch();
  [[nodiscard]] double worth_dispatch() const {
    return best_.dispatch.cost - kWorthDispatch * std::abs(best_.dispatch.cost);
  }
  bool is_done();

  const Problem& problem_;
  const Options& options_;
  Workshop& shop_;
  CostModel model_;
  LocalSearch search_;
  Commitment best_;
  std::set<std::uint64_t> dispatched_;
};

Commitment Attempt::run() {
  settle();
  for (int k = 0; k < options_.tuning.coolings && !is_done(); ++k) cool();
  is_done();
  best_.dispatches = static_cast<int>(dispatched_.size());
  return std::move(best_);
}

// Descends and dispatches in turn, while the model still promises a gain.
void Attempt::settle() {
  for (int k = 0; k < kFirstDispatches; ++k) {
    search_.descend();
    if (k > 0 && model_.cost() >= worth_dispatch()) return;
    if (!dispatch() || is_done()) return;
  }
}

// Simulated annealing from the best schedule. Where dispatches are cheap the rounds are short, and some end
// with a long shot: the model can be too gloomy about what stores and ramps would do.
void Attempt::cool() {
  const Tuning& tuning = options_.tuning;
  const int units = search_.units_with_choice();
  if (units == 0) return;
  const double kicks =
      std::clamp<double>(tuning.kicks_per_unit * units, tuning.least_kicks, tuning.most_kicks);
  const int long_shots =
      std::min(tuning.long_shot_work / (units * problem_.horizon()), tuning.most_long_shots);
  const int rounds = std::max(static_cast<int>(std::ceil(kicks / tuning.kicks_per_dispatch)), long_shots);
  model_.set(best_.schedule);
  model_.learn(best_.dispatch);
  for (int round = 1; round <= rounds && !is_done(); ++round) {
    const double gap = std::min(best_.dispatch.cost - shop_.bound, kWidestGap * std::abs(shop_.bound));
    const double temperature = tuning.temperature * gap * (1 - static_cast<double>(round) / rounds);
    const bool is_long_shot = round * long_shots / rounds > (round - 1) * long_shots / rounds;
    anneal(static_cast<int>(std::ceil(kicks / rounds)), temperature,
           is_long_shot ? kInfinity : worth_dispatch());
  }
  if (!is_done()) settle();
}

// One round. It ends with a dispatch of its cheapest new schedule, if the model puts that under `ceiling`.
void Attempt::anneal(int kicks, double temperature, double ceiling) {
  Schedule cheapest;
  for (int k = 0; k < kicks; ++k) {
    if (!search_.kick()) continue;
    if (model_.cost() < ceiling && !dispatched_.contains(model_.fingerprint())) {
      ceiling = model_.cost();
      cheapest = model_.schedule();
    }
    search_.keep_or_undo(temperature);
  }
  if (cheapest.empty()) return;
  const Schedule walker = model_.schedule();
  const bool is_promising = ceiling < worth_dispatch();
  const double best_before = best_.dispatch.cost;
  model_.set(cheapest);
  if (is_promising) search_.descend();
  if (!dispatch()) {
    model_.set(cheapest);
    dispatch();
  }
  if (is_promising || best_.dispatch.cost < best_before) return search_.descend();
  model_.set(best_.schedule);
  model_.learn(best_.dispatch);
  model_.set(walker);
}

// The model's schedule, unless that has been done before.
bool Attempt::dispatch() {
  if (!dispatched_.insert(model_.fingerprint()).second) return false;
  Dispatch dispatch = shop_.program.solve(model_.schedule(), options_.poll);
  for (Dispatch::Hour& hour : dispatch.hours) {
    if (!problem_.rows_are_hard || hour.lacking <= kMet) continue;
    hour.cost += kLeastShortage * problem_.scarcity_price;
    dispatch.cost += kLeastShortage * problem_.scarcity_price;
  }
  model_.learn(dispatch);
  if (is_better(problem_, dispatch, best_.dispatch)) {
    best_.schedule = model_.schedule();
    best_.dispatch = std::move(dispatch);
  }
  return true;
}

bool Attempt::is_done() {
  const double cost = best_.dispatch.cost;
  if (cost - shop_.bound <= options_.gap * std::abs(cost) && first_uncovered(problem_, best_.dispatch) < 0) {
    best_.ending = Commitment::Ending::gap;
  } else if (shop_.budget.is_spent()) {
    best_.ending = Commitment::Ending::time_limit;
  }
  return best_.ending != Commitment::Ending::search;
}

}  // namespace

Commitment commit(Problem problem, const Options& options) {
  REDLINE_EXPECT(problem.horizon() > 0 && problem.scarcity_price >= 0 && options.tuning.price_steps > 0);
  for (const Hour& hour : problem.hours) REDLINE_EXPECT(std::ssize(hour.rows) > problem.reserves);
  const Budget budget{options.time_limit, options.poll};
  const double price = typical_price(problem.generators);
  const std::vector<UnitModel> units = model_units(problem);
  const int choosers = static_cast<int>(std::ranges::count_if(units, &UnitModel::has_choice));
  const int attempts =
      choosers == 0 ? 1 : std::clamp(options.tuning.attempt_work / choosers, 1, options.tuning.most_attempts);
  const std::vector<Relaxation> relaxations =
      relax(problem, units, price, options.tuning, {options.time_limit / 2, options.poll}, attempts);
  Workshop shop{problem, options, budget, price, units, {problem, units, price}, relaxations[0].bound};

  Commitment best;
  for (const Relaxation& relaxation : relaxations) {
    Commitment found = Attempt(shop, relaxation).run();
    best.dispatches += found.dispatches;
    best.ending = found.ending;
    if (is_better(problem, found.dispatch, best.dispatch)) {
      best.schedule = std::move(found.schedule);
      best.dispatch = std::move(found.dispatch);
    }
    if (best.ending != Commitment::Ending::search) break;
  }
  if (const int hour = first_uncovered(problem, best.dispatch); hour >= 0) {
    throw NoSolutionError("no schedule was found that meets demand and reserve in hour " +
                          std::to_string(hour + 1) +
                          (best.ending == Commitment::Ending::time_limit ? " within the time limit" : ""));
  }
  const double cost = best.dispatch.cost;
  REDLINE_EXPECT(shop.bound <= cost + kBoundRounding * (std::abs(cost) + kTypicalEnergy * price));
  best.bound = choosers == 0 ? cost : std::min(shop.bound, cost);  // with no choice there is one schedule
  return best;
}

}  // namespace redline::commitment
