// Short ways to set up and run a simulation.
#pragma once

#include "redline/simulation/simulator.hpp"
#include "support/random_grids.hpp"

namespace redline::testing {

using namespace std::chrono_literals;

inline std::shared_ptr<Study> study_of(Network network, Values load_factors = {}) {
  auto study = std::make_shared<Study>(Study{std::move(network)});
  if (!load_factors.empty())
    study->series.push_back({.step = 15min, .values = std::move(load_factors), .origin = "load"});
  return study;
}

inline std::shared_ptr<Study> random_study(Dice& dice, const GridShape& shape, int periods) {
  Values load(periods, dice.real(0.6, 1.3));
  for (int t = 1; t < periods; ++t) load[t] = std::clamp(load[t - 1] + dice.real(-0.15, 0.15), 0.3, 1.8);
  return study_of(random_grid(dice, shape), load);
}

inline Options options_for(Model model, double gamma = 0.5) {
  return {.dispatch = {.model = model, .gamma_lte = gamma, .gamma_ste = gamma}};
}

inline std::vector<Dispatch> simulate(const std::shared_ptr<const Study>& study, const Options& options) {
  std::vector<Dispatch> periods;
  for (Simulator simulator(study, options); !simulator.done();) periods.push_back(simulator.step().dispatch);
  return periods;
}

/// The period that `leader` is about to dispatch, from its state but with other options.
inline Dispatch dispatch_instead(const std::shared_ptr<const Study>& study, const Simulator& leader,
                                 const Options& options) {
  Simulator other(study, options);
  other.restore(leader.state(), leader.next_period());
  return other.step().dispatch;
}

inline double objective_of(const Dispatch& dispatch) {
  return dispatch.operating_cost + dispatch.penalty + dispatch.security_penalty;
}

/// Three equal lines. Bus 1 sells at 10 $/MWh and bus 2 at 30; bus 3 takes 150 MW. Line 1-3 carries
/// 50 MW + a third of the cheap unit's output, and is rated 80, 90 and 100 MW.
inline Network triangle() {
  return {.buses = {{"1"}, {"2"}, {"3", 150}},
          .lines = {{"1-2", 0, 1, 0.1}, {"2-3", 1, 2, 0.1}, {"1-3", 0, 2, 0.1, {80, 90, 100}}},
          .units = {{"cheap", 0, 0, 300, {.linear = 10}}, {"dear", 1, 0, 300, {.linear = 30}}}};
}

}  // namespace redline::testing
