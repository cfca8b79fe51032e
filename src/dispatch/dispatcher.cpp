#include "dispatch/dispatcher.hpp"

#include "model/formulations/dc_angles.hpp"
#include "model/whole_problem.hpp"
#include "redline/error.hpp"

namespace redline::dispatch {

Dispatcher::Dispatcher(const Market& market, std::vector<int> contingencies,
                       std::span<const ComponentMaker> components)
    : window_(
          market,
          std::make_unique<DcAngles>(market.network, market.settings.use_voltages, std::move(contingencies)),
          components),
      terms_(window_),
      engine_(make_engine(window_, observer_)),
      start_(engine_->new_start()),
      zones_(*engine_, terms_, observer_),
      settlement_(window_) {}

void Dispatcher::dispatch(std::span<const Conditions* const> periods, const ZoneRules& rules,
                          SimulationState& state, Dispatch& result) {
  engine_->take_counts();  // of a period that had no answer
  const ZoneChooser::Result found = load_and_solve(periods, rules, state);
  settlement_.read(*found.solution, result);
  window_.carry(found.solution->periods[0].x, state);

  result.counts = engine_->take_counts();
  result.counts.nodes = found.nodes;
  result.gap = found.gap;
  result.proved = found.proved;
  dca_was_cut_short_ = found.dca_was_cut_short;
}

ZoneChooser::Result Dispatcher::load_and_solve(std::span<const Conditions* const> periods,
                                               const ZoneRules& rules, const SimulationState& state) {
  const auto solve_with = [&](AdvisorySpill spill) {
    window_.load(periods, state, spill);
    read_clocks(rules);
    return counts_zones(window_.settings()) ? zones_.choose(rules) : solve_without_counting(rules);
  };
  try {
    return solve_with(AdvisorySpill::tight);
  } catch (const NoSolutionError&) {
    if (periods.size() == 1) throw;
  }
  forget();
  return solve_with(AdvisorySpill::generous);
}

ZoneChooser::Result Dispatcher::solve_without_counting(const ZoneRules& rules) {
  terms_.reset(rules);
  start_->shift(window_.size());
  return {&require_optimum(engine_->solve(terms_, *start_, {}), terms_)};
}

void Dispatcher::read_clocks(const ZoneRules& rules) {
  clocks_.clear();
  if (window_.settings().model != Model::cmp_mip || window_.size() == 1) return;
  for (int line = 0; line < window_.lines(); ++line) clocks_.push_back(rules.reading(line));
}

solver::Problem Dispatcher::last_problem() const {
  return window_.settings().model == Model::cmp_mip ? write_mip(terms_, clocks_)
                                                    : write_convex_problem(terms_).problem;
}

void Dispatcher::forget() {
  start_->clear();
  zones_.forget();
}

}  // namespace redline::dispatch
