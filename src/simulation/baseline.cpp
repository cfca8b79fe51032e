#include "simulation/baseline.hpp"

#include <cstring>

#include "redline/error.hpp"

namespace redline {
namespace {

/// By their bits, since a store's target may be NaN.
bool are_the_same(const Conditions& a, const Conditions& b) {
  const auto same = [&]<class Entry>(std::vector<Entry> Conditions::*part) {
    const auto x = std::as_bytes(std::span(a.*part)), y = std::as_bytes(std::span(b.*part));
    return x.size() == y.size() && (x.empty() || std::memcmp(x.data(), y.data(), x.size()) == 0);
  };
  const auto all_same = [&](auto... parts) {
    static_assert(sizeof...(parts) * sizeof(a.demand) == sizeof(a), "a part is not compared");
    return (same(parts) && ...);
  };
  using C = Conditions;
  return all_same(&C::demand, &C::available, &C::ratings, &C::unit_on, &C::line_on, &C::link_on, &C::minimum,
                  &C::maximum, &C::cost_factor, &C::requirement, &C::inflow, &C::store_on, &C::energy_value,
                  &C::energy_target, &C::reactive_load, &C::condensing);
}

}  // namespace

Baseline::Baseline(const Study& study, const Options& options, const model::Market& market,
                   ContingencyList contingencies)
    : futures_(market.futures),
      clocks_(study, options),
      dispatcher_(market, std::move(contingencies)),
      assumed_(options.lookahead + 1) {}

bool Baseline::has_foreseen(int period, std::span<const Conditions* const> window) const {
  if (next_ < period || next_ > period + std::ssize(window)) return false;
  for (int t = period; t < next_; ++t) {
    if (!are_the_same(assumed_[t % assumed_.size()], *window[t - period])) return false;
  }
  return true;
}

void Baseline::lead(int period, std::span<const Conditions* const> window, const SimulationState& now,
                    ThermalClocks& real) {
  if (next_ < period) dispatcher_.forget();
  if (futures_ > 1 || !has_foreseen(period, window)) {
    next_ = period;
    state_ = now;
    clocks_.restore(real.clocks());
  }
  new_zones_.clear();
  try {
    futures_ > 1 ? follow_futures(window, real) : follow_forecast(period, window, real);
  } catch (const NoSolutionError&) {
    return forget();
  }
  real.hold_to(futures_ > 1 ? at_ends_ : clocks_.clocks(), new_zones_);
}

void Baseline::follow_forecast(int period, std::span<const Conditions* const> window,
                               const ThermalClocks& real) {
  for (int stage = next_ - period; stage < std::ssize(window); ++stage, ++next_) {
    assumed_[next_ % assumed_.size()] = *window[stage];
    step(stage, window, real);
  }
}

void Baseline::follow_futures(std::span<const Conditions* const> window, const ThermalClocks& real) {
  const model::ScenarioTree tree(static_cast<int>(window.size()), futures_);
  step(0, window, real);
  ++next_;
  after_present_ = state_;
  after_present_.clocks = clocks_.clocks();
  at_ends_.clear();
  for (int future = 0; future < tree.futures(); ++future) {
    state_ = after_present_;
    clocks_.restore(after_present_.clocks);
    for (int ahead = 1; ahead <= tree.length(); ++ahead) step(tree.stage(future, ahead), window, real);
    at_ends_.insert(at_ends_.end(), clocks_.clocks().begin(), clocks_.clocks().end());
  }
}

void Baseline::step(int stage, std::span<const Conditions* const> window, const ThermalClocks& real) {
  clocks_.emergency_by_stage().assign(1, real.is_emergency(stage));
  dispatcher_.next_window(1);
  dispatcher_.dispatch(window.subspan(stage, 1), clocks_, state_, dispatch_);
  dispatcher_.carry(state_);
  clocks_.advance(dispatch_.zone);
  for (int line = 0; line < std::ssize(dispatch_.zone); ++line) {
    if (dispatch_.zone[line] > 0) new_zones_.push_back({stage, line, dispatch_.zone[line]});
  }
}

}  // namespace redline
