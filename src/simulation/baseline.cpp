#include "simulation/baseline.hpp"

#include "redline/error.hpp"

namespace redline {

Baseline::Baseline(const Study& study, const Options& options, const model::Market& market,
                   std::vector<int> contingencies)
    : clocks_(study, options), dispatcher_(market, std::move(contingencies)) {}

void Baseline::lead(int period, std::span<const Conditions* const> window, const SimulationState& now,
                    ThermalClocks& real) {
  if (next_ < period) {
    next_ = period;
    state_ = now;
    clocks_.restore(real.clocks());
    dispatcher_.forget();
  }
  new_zones_.clear();
  try {
    for (int stage = next_ - period; stage < std::ssize(window); ++stage, ++next_) {
      step(window[stage], real.emergency_by_stage()[stage]);
      for (int line = 0; line < std::ssize(dispatch_.zone); ++line) {
        if (dispatch_.zone[line] > 0) new_zones_.push_back({stage, line, dispatch_.zone[line]});
      }
    }
  } catch (const NoSolutionError&) {
    return forget();
  }
  real.hold_to(clocks_.clocks(), new_zones_);
}

void Baseline::step(const Conditions* conditions, std::uint8_t emergency) {
  clocks_.emergency_by_stage().assign(1, emergency);
  dispatcher_.next_window(1);
  dispatcher_.dispatch({&conditions, 1}, clocks_, state_, dispatch_);
  dispatcher_.carry(state_);
  clocks_.advance(dispatch_.zone);
}

}  // namespace redline
