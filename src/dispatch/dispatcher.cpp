#include "dispatch/dispatcher.hpp"

#include "dispatch/model/angle_form.hpp"
#include "linalg/lanes.hpp"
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
  search_.count_tolerance = kZoneTolerance;
  readings_.clear();
  window.load(periods, last_output);
  open_zones();
  refuse_contradictory_limits();

  if (window.penalty() == Penalty::none) {
    convex_.shift(window.size());
    search_.subproblem.require(convex_);
    settlement_.read(convex_, result);
  } else {
    run_dca();
    if (window.settings().model == Model::cmp_mip) search_exactly(result);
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

REDLINE_KERNEL void Dispatcher::refuse_contradictory_limits() const {
  const Window& window = search_.window;
  for (int s = 0; s < window.size(); ++s) {
    const Stage& stage = window[s];
    const double *low = stage.quiet_low.data(), *high = stage.quiet_high.data();
    int found = -1;
    linalg::for_each_where(
        stage.normal.size(), [=](auto l) { return low[l] > high[l]; },
        [&](int l) {
          const double limit = window.ratings({s, l}).top_of(stage.open_zone[l]);
          if (stage.topology->flow.least_flow(l) > limit || stage.topology->flow.most_flow(l) < -limit)
            found = l;
        });
    if (found < 0) continue;
    throw NoSolutionError("no flow on line " + window.market().network.lines[found].id +
                          " keeps both its rating and its angle-difference limits");
  }
}

void Dispatcher::run_dca() {
  dca_.shift(search_.window.size());
  const WorkingSet* set = &dca_.run();
  while (repair_.close_zones(*set)) set = &dca_.run();
  search_.keep(*set);
  if (search_.window.settings().dca == DcaVariant::paper) return;
  refinement_.run();
}

void Dispatcher::search_exactly(Dispatch& result) {
  constexpr double kRelativeGap = 1e-9;
  Window& window = search_.window;
  const DispatchSettings& settings = window.settings();
  if (window.size() > 1) {
    open_zones();  // those that the repair closed
    for (int line = 0; line < window[0].normal.size(); ++line)
      readings_.push_back(search_.rules->reading(line));
  }
  window.set_proximal(0, false);
  Plan& best = search_.best;
  search_.count_tolerance = kFeasibility;
  best.objective = best.cost + paid_penalty(best.zones, settings);
  const solver::SearchResult tree =
      tree_.run(relaxation_, {.incumbent = best.objective,
                              .absolute_gap = settings.mip_gap + kRelativeGap * std::abs(best.objective),
                              .relative_gap = 0,
                              .time_limit = settings.mip_time_limit,
                              .on_node = search_.subproblem.observer.on_node});
  price_with_zones_fixed();
  search_.subproblem.counts.nodes = tree.nodes;
  result.gap = std::max(best.objective - tree.bound, 0.0);
  result.proved = tree.status == solver::SearchResult::Status::optimal;
}

void Dispatcher::price_with_zones_fixed() {
  Plan& best = search_.best;
  search_.window.decide(Penalty::barred, best.zones);
  search_.subproblem.require(best.set);
  search_.overloads.find();
  search_.keep(best.set);
}

solver::Problem Dispatcher::last_problem() const { return angle_form(search_.window, readings_); }

void Dispatcher::forget() {
  convex_.clear();
  dca_.forget();
  refinement_.forget();
}

}  // namespace redline::dispatch
