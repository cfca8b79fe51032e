#include "model/window.hpp"

#include <numbers>

#include "model/limit.hpp"

namespace redline::model {
namespace {

REDLINE_KERNEL double sum_of_finite(const std::vector<double>& powers) {
  const double* power = powers.data();
  const std::size_t count = powers.size();
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t k = 0; k < count; ++k)
    sum += std::abs(power[k]) < kPracticallyInfinite ? std::abs(power[k]) : 0;
  return sum;
}

}  // namespace

Window::Window(const Market& market, std::unique_ptr<Formulation> formulation,
               std::span<const ComponentMaker> components)
    : market_(market), formulation_(std::move(formulation)), offers_(market.network) {
  for (const ComponentMaker make : components) components_.push_back(make(market_, offers_));
  offers_.finish();
}

void Window::load(std::span<const Conditions* const> periods, const SimulationState& state,
                  AdvisorySpill spill) {
  REDLINE_EXPECT(!periods.empty());
  ++serial_;
  size_ = static_cast<int>(periods.size());
  tree_ = {size_, market_.futures};
  if (std::ssize(periods_) < size_) {
    periods_.resize(size_);
    has_other_costs_.resize(size_, 1);
  }
  formulation_->load(periods);
  find_reach(periods);
  for (int s = 0; s < size_; ++s) {
    clear_period(s, *periods[s]);
    fill_period(s, state, spill);
  }
}

void Window::find_reach(std::span<const Conditions* const> periods) {
  constexpr double kReachOverScale = 100, kLeastScale = 1e3;
  double scale = std::max(offers_.scale, kLeastScale);
  for (const Conditions* period : periods) {
    // The case's own limits are in the offers' scale already, but a series may have raised them.
    scale = std::max({scale, sum_of_finite(period->demand), sum_of_finite(period->maximum),
                      sum_of_finite(period->minimum)});
  }
  reach_ = kReachOverScale * scale;
}

REDLINE_KERNEL void Window::clear_period(int stage, const Conditions& now) {
  Period& period = periods_[stage];
  if (period.conditions == nullptr) {
    for (Vector* part : {&period.lower, &period.upper}) part->assign(offers_.size(), 0);
    period.normal.assign(lines(), 0);
  }
  period.conditions = &now;
  period.parent = tree_.parent(stage);
  period.probability = tree_.probability(stage);
  period.topology = formulation_->topology(stage);
  if (has_other_costs_[stage] != 0) {
    period.cost = offers_.cost;
    period.curvature = offers_.curvature;
  }
  period.coupling_low.assign(static_cast<int>(offers_.couplings.size()), -kInfinity);
  period.coupling_high.assign(period.coupling_low.size(), kInfinity);
  period.fixed_injection.assign(static_cast<int>(now.demand.size()), 0);
  period.fixed_cost = 0;
  period.open_ends.clear();

  const Ratings* ratings = now.ratings.data();
  double* normal = period.normal.data();
  const int count = lines();
#pragma omp simd
  for (int l = 0; l < count; ++l) normal[l] = ratings[l].normal;
}

void Window::fill_period(int stage, const SimulationState& state, AdvisorySpill spill) {
  Period& period = periods_[stage];
  PeriodDraft draft{
      period, *period.conditions, ledger_, tree_.ahead(stage), tree_.is_last(stage), state, reach_, spill};
  ledger_.open(*period.topology.islands);
  for (const auto& component : components_) component->find_sources(draft.now, ledger_);
  ledger_.find_live();
  for (const auto& component : components_) component->bound(draft);
  ledger_.find_starved();
  for (const auto& component : components_) component->adapt_to_islands(draft);
  has_other_costs_[stage] = draft.changed_costs ? 1 : 0;
  if (!settings().is_ac()) return;
  period.live.resize(network().buses.size());
  for (int b = 0; b < std::ssize(period.live); ++b) period.live[b] = ledger_.is_live(b) ? 1 : 0;
}

bool Window::rule_out(std::span<const PeriodSolution> solutions) {
  for (int s = 0; s < size_; ++s) {
    bool found = false;
    for (const auto& component : components_) found |= component->rule_out(solutions[s].x, periods_[s]);
    if (s == 0 && !found) return false;
  }
  ++serial_;
  return true;
}

void Window::report(const PeriodSolution& solution, Dispatch& dispatch) const {
  dispatch.generation.resize(network().units.size());
  for (const auto& component : components_) component->report(periods_[0], solution, dispatch);
}

void Window::carry(const Vector& x, SimulationState& state) const {
  for (const auto& component : components_) component->carry(periods_[0], x, state);
}

double Window::security_limit_of(const Limit& pair) const {
  if (pair.lost >= lines()) {
    for (const auto& [line, factor, own] :
         formulation_->contingencies().find(network(), pair.lost)->line_changes) {
      if (line == pair.element && own) return own->top_of(static_cast<int>(settings().security_tier));
    }
  }
  return security_limit({pair.stage, pair.element});
}

double Window::angle_limit() const {
  return settings().angle_limit.value_or(kInfinity) * (std::numbers::pi / 180 * kAngleScale);
}

}  // namespace redline::model
