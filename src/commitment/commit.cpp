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

class Committer {
 public:
  Committer(Problem& problem, const Options& options)
      : problem_(problem),
        options_(options),
        budget_{options.time_limit, options.poll},
        price_(typical_price(problem.generators)),
        units_(model_units(problem)),
        relaxation_(relax(problem, units_, price_, options.tuning, {options.time_limit / 2, options.poll})),
        model_(problem, units_, relaxation_, price_),
        search_(model_, units_, relaxation_, options.tuning, price_),
        program_(problem, units_, price_) {}

  Commitment run();

 private:
  void settle();
  void cool();
  void anneal(int kicks, double temperature, double ceiling);
  bool dispatch();
  [[nodiscard]] int first_uncovered(const Dispatch& dispatch) const;
  [[nodiscard]] double worth_dispatch() const {
    return best_.dispatch.cost - kWorthDispatch * std::abs(best_.dispatch.cost);
  }
  bool is_done();

  Problem& problem_;
  const Options& options_;
  Budget budget_;
  double price_;
  std::vector<UnitModel> units_;
  Relaxation relaxation_;
  CostModel model_;
  LocalSearch search_;
  DispatchProgram program_;
  Commitment best_;
  std::set<std::uint64_t> dispatched_;
};

Commitment Committer::run() {
  settle();
  for (int k = 0; k < options_.tuning.coolings && !is_done(); ++k) cool();
  is_done();
  if (const int hour = first_uncovered(best_.dispatch); hour >= 0) {
    throw NoSolutionError("no schedule was found that meets demand and reserve in hour " +
                          std::to_string(hour + 1) +
                          (best_.ending == Commitment::Ending::time_limit ? " within the time limit" : ""));
  }
  const double cost = best_.dispatch.cost;
  REDLINE_EXPECT(relaxation_.bound <= cost + kBoundRounding * (std::abs(cost) + kTypicalEnergy * price_));
  const bool is_only_schedule = search_.units_with_choice() == 0;
  best_.bound = is_only_schedule ? cost : std::min(relaxation_.bound, cost);
  best_.dispatches = static_cast<int>(dispatched_.size());
  return std::move(best_);
}

// Descends and dispatches in turn, while the model still promises a gain.
void Committer::settle() {
  for (int k = 0; k < kFirstDispatches; ++k) {
    search_.descend();
    if (k > 0 && model_.cost() >= worth_dispatch()) return;
    if (!dispatch() || is_done()) return;
  }
}

// Simulated annealing from the best schedule. Where dispatches are cheap the rounds are short, and some end
// with a long shot: the model can be too gloomy about what stores and ramps would do.
void Committer::cool() {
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
    const double gap =
        std::min(best_.dispatch.cost - relaxation_.bound, kWidestGap * std::abs(relaxation_.bound));
    const double temperature = tuning.temperature * gap * (1 - static_cast<double>(round) / rounds);
    const bool is_long_shot = round * long_shots / rounds > (round - 1) * long_shots / rounds;
    anneal(static_cast<int>(std::ceil(kicks / rounds)), temperature,
           is_long_shot ? kInfinity : worth_dispatch());
  }
  if (!is_done()) settle();
}

// One round. It ends with a dispatch of its cheapest new schedule, if the model puts that under `ceiling`.
void Committer::anneal(int kicks, double temperature, double ceiling) {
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
bool Committer::dispatch() {
  if (!dispatched_.insert(model_.fingerprint()).second) return false;
  Dispatch dispatch = program_.solve(model_.schedule(), options_.poll);
  for (Dispatch::Hour& hour : dispatch.hours) {
    if (!problem_.rows_are_hard || hour.lacking <= kMet) continue;
    hour.cost += kLeastShortage * problem_.scarcity_price;
    dispatch.cost += kLeastShortage * problem_.scarcity_price;
  }
  model_.learn(dispatch);
  const auto rank = [&](const Dispatch& d) { return std::pair(first_uncovered(d) >= 0, d.cost); };
  if (best_.dispatch.hours.empty() || rank(dispatch) < rank(best_.dispatch)) {
    best_.schedule = model_.schedule();
    best_.dispatch = std::move(dispatch);
  }
  return true;
}

int Committer::first_uncovered(const Dispatch& dispatch) const {
  for (int t = 0; t < problem_.horizon() && problem_.rows_are_hard; ++t) {
    if (dispatch.hours[t].lacking > kMet) return t;
  }
  return -1;
}

bool Committer::is_done() {
  const double cost = best_.dispatch.cost;
  if (cost - relaxation_.bound <= options_.gap * std::abs(cost) && first_uncovered(best_.dispatch) < 0) {
    best_.ending = Commitment::Ending::gap;
  } else if (budget_.is_spent()) {
    best_.ending = Commitment::Ending::time_limit;
  }
  return best_.ending != Commitment::Ending::search;
}

}  // namespace

Commitment commit(Problem problem, const Options& options) {
  REDLINE_EXPECT(problem.horizon() > 0 && problem.scarcity_price >= 0 && options.tuning.price_steps > 0);
  for (const Hour& hour : problem.hours) REDLINE_EXPECT(std::ssize(hour.rows) > problem.reserves);
  return Committer(problem, options).run();
}

}  // namespace redline::commitment
