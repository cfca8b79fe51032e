#include "dispatch/dispatcher.hpp"

#include "model/formulations/ac/ac_relaxation.hpp"
#include "model/formulations/dc_angles.hpp"
#include "model/whole_problem.hpp"
#include "redline/error.hpp"

namespace redline::dispatch {
namespace {

std::unique_ptr<Formulation> make_formulation(const Market& market, ContingencyList contingencies) {
  if (market.settings.is_ac()) {
    REDLINE_EXPECT(contingencies.empty());
    return std::make_unique<AcRelaxation>(market.network, market.settings.power_flow);
  }
  auto dc =
      std::make_unique<DcAngles>(market.network, market.settings.use_voltages, std::move(contingencies));
  if (market.lines_fail) dc->expect_line_outages();
  return dc;
}

}  // namespace

Dispatcher::Dispatcher(const Market& market, ContingencyList contingencies,
                       std::span<const ComponentMaker> components)
    : window_(market, make_formulation(market, std::move(contingencies)), components),
      terms_(window_),
      engine_(make_engine(window_, observer_)),
      start_(engine_->new_start()),
      zones_(*engine_, terms_, observer_),
      settlement_(window_) {}

void Dispatcher::next_window(int stages) {
  start_->shift(stages);
  zones_.next_window(stages);
  engine_->reset_counts();
  nodes_ = 0;
}

double Dispatcher::dispatch(std::span<const Conditions* const> periods, const ZoneRules& rules,
                            const SimulationState& state, Dispatch& result) {
  solution_ = nullptr;
  const ZoneChooser::Result found = load_and_solve(periods, rules, state);
  settlement_.read(*found.solution, result);

  result.counts = engine_->counts();
  result.counts.nodes = nodes_;
  result.gap = found.gap;
  result.proved = found.proved;
  dca_was_cut_short_ = found.dca_was_cut_short;
  solution_ = found.solution;
  return solution_->periods[0].cost + result.penalty + result.security_penalty;
}

ZoneChooser::Result Dispatcher::load_and_solve(std::span<const Conditions* const> periods,
                                               const ZoneRules& rules, const SimulationState& state) {
  const auto solve_with = [&](AdvisorySpill spill) {
    window_.load(periods, state, spill);
    read_clocks(rules);
    for (;;) {
      const ZoneChooser::Result found = solve(rules);
      nodes_ += found.nodes;
      if (!window_.rule_out(found.solution->periods)) return found;
    }
  };
  try {
    return solve_with(AdvisorySpill::tight);
  } catch (const NoSolutionError&) {
    if (periods.size() == 1) throw;
  }
  forget();
  return solve_with(AdvisorySpill::generous);
}

ZoneChooser::Result Dispatcher::solve(const ZoneRules& rules) {
  if (counts_zones(window_.settings())) return zones_.choose(rules);
  terms_.reset(rules);
  return {&require_optimum(engine_->solve(terms_, *start_, {}), terms_)};
}

void Dispatcher::carry(SimulationState& state) const {
  REDLINE_EXPECT(solution_ != nullptr);
  window_.carry(solution_->periods[0].x, state);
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
  engine_->forget();
  start_->clear();
  zones_.forget();
}

}  // namespace redline::dispatch
