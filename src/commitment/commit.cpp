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
constexpr int kFirstDispatches = 12;
constexpr double kWidestGap = 0.02;

std::vector<UnitModel> model_units(const Problem& problem) {
  std::vector<UnitModel> units;
  for (const Generator& generator : problem.generators) units.emplace_back(generator, problem.horizon());
  return units;
}

/// FNV-1a.
std::uint64_t fingerprint(const Schedule& schedule) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const std::vector<Mode>& modes : schedule) {
    for (const Mode mode : modes) hash = (hash ^ mode) * 0x100000001b3;
  }
  return hash;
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
  best_.bound = std::min(relaxation_.bound, best_.dispatch.cost);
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

// Simulated annealing from the best schedule, in rounds that each end with a dispatch of their cheapest.
void Committer::cool() {
  const Tuning& tuning = options_.tuning;
  const double kicks =
      std::min<double>(tuning.most_kicks, tuning.kicks_per_unit * search_.units_with_choice());
  const int rounds = static_cast<int>(std::ceil(kicks / tuning.kicks_per_dispatch));
  model_.set(best_.schedule);
  model_.learn(best_.dispatch);
  Schedule cheapest;
  for (int round = 1; round <= rounds && !is_done(); ++round) {
    const double gap =
        std::min(best_.dispatch.cost - relaxation_.bound, kWidestGap * std::abs(relaxation_.bound));
    const double temperature = tuning.temperature * gap * (1 - static_cast<double>(round) / rounds);
    double least = worth_dispatch();
    cheapest.clear();
    for (int k = 0; k < tuning.kicks_per_dispatch; ++k) {
      if (!search_.kick(temperature) || model_.cost() >= least) continue;
      least = model_.cost();
      cheapest = model_.schedule();
    }
    if (cheapest.empty()) continue;
    model_.set(cheapest);
    search_.descend();
    if (dispatch()) search_.descend();
  }
  if (!is_done()) settle();
}

// The model's schedule, unless that has been done before.
bool Committer::dispatch() {
  if (!dispatched_.insert(fingerprint(model_.schedule())).second) return false;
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
