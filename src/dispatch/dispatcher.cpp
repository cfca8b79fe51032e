#include "dispatch/dispatcher.hpp"

#include "dispatch/model/angle_form.hpp"
#include "redline/error.hpp"

namespace redline::dispatch {

Dispatcher::Dispatcher(const Network& network, const DispatchSettings& settings, double minutes,
                       std::vector<int> contingencies)
    : search_(network, settings, minutes, std::move(contingencies)),
      dca_(search_),
      repair_(search_),
      refinement_(search_),
      relaxation_(search_),
      settlement_(search_.window) {}

void Dispatcher::dispatch(std::span<const Conditions* const> periods, std::span<const double> last_output,
                          const ZoneRules& rules, Dispatch& result) {
  Window& window = search_.window;
  search_.rules = &rules;
  search_.subproblem.counts = {};
  search_.steps = 0;
  readings_.clear();
  window.load(periods, last_output);
  open_zones();

  if (window.penalty() == Penalty::none) {
    convex_.shift(window.size());
    search_.subproblem.require(convex_);
    settlement_.read(convex_, result);
  } else {
    const bool has_plan = run_dca();
    if (!has_plan || window.settings().model == Model::cmp_mip) search_exactly(has_plan, result);
    search_.recall_best();
    settlement_.read(search_.best.set, result);
  }
  result.counts = search_.subproblem.counts;
}

void Dispatcher::open_zones() {
  Window& window = search_.window;
  for (int s = 0; s < window.size(); ++s) search_.rules->open_zones(s, window[s].open_zone);
  window.zones_changed();
}

// False if the repair's schedules leave the window without a dispatch. They are only guesses.
bool Dispatcher::run_dca() {
  dca_.shift(search_.window.size());
  const WorkingSet* set = &dca_.run();
  try {
    while (repair_.close_zones(*set)) set = &dca_.run();
  } catch (const NoSolutionError&) {
    forget();
    return false;
  }
  search_.keep(*set);
  if (search_.window.settings().dca == DcaVariant::refined) refinement_.run();
  return true;
}

// For cmp-dc this is a last resort, which stops at the first plan.
void Dispatcher::search_exactly(bool has_plan, Dispatch& result) {
  constexpr double kRelativeGap = 1e-9, kAnyGap = 1e30;
  Window& window = search_.window;
  const DispatchSettings& settings = window.settings();
  const bool exact = settings.model == Model::cmp_mip;
  if (window.size() > 1) open_zones();  // those that the repair closed
  if (window.size() > 1 && exact) {
    for (int line = 0; line < window[0].normal.size(); ++line)
      readings_.push_back(search_.rules->reading(line));
  }
  window.set_proximal(0, false);
  Plan& best = search_.best;
  if (!has_plan) {
    best.objective = kInfinity;
    best.set.clear();
  }

  const double gap = settings.mip_gap + (has_plan ? kRelativeGap * std::abs(best.objective) : 0);
  const solver::SearchResult tree = tree_.run(relaxation_, {.incumbent = best.objective,
                                                            .absolute_gap = exact ? gap : kAnyGap,
                                                            .relative_gap = 0,
                                                            .time_limit = settings.mip_time_limit,
                                                            .on_node = search_.subproblem.observer.on_node});
  if (best.objective == kInfinity) {
    if (tree.status == solver::SearchResult::Status::unresolved)
      throw NumericalError(
          "the solver failed numerically in the search for a plan that keeps the thermal clocks");
    throw NoSolutionError(tree.status == solver::SearchResult::Status::infeasible
                              ? "no plan for the look-ahead window keeps the thermal clocks"
                              : "the search stopped before it found a plan that keeps the thermal clocks");
  }
  price_with_zones_fixed();
  search_.subproblem.counts.nodes = tree.nodes;
  if (!exact) return;
  result.gap = std::max(best.objective - tree.bound, 0.0);
  result.proved = tree.status == solver::SearchResult::Status::optimal;
}

// A line that passes a rating by too little to count has its zone opened here, and may then go on into it.
// The plan stands in that case, with the duals that it was found with.
void Dispatcher::price_with_zones_fixed() {
  constexpr double kRounding = 1e-6, kRelativeRounding = 1e-10;
  const Plan& best = search_.best;
  fixed_zones_ = best.set;
  search_.window.decide(Penalty::barred, best.zones);
  search_.subproblem.require(fixed_zones_);
  search_.overloads.find();
  if (search_.objective() <= best.objective + kRounding + kRelativeRounding * std::abs(best.objective))
    search_.keep(fixed_zones_);
}

solver::Problem Dispatcher::last_problem() const { return angle_form(search_.window, readings_); }

void Dispatcher::forget() {
  convex_.clear();
  dca_.forget();
  refinement_.forget();
}

}  // namespace redline::dispatch
