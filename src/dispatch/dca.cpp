#include "dispatch/dca.hpp"

#include "solver/tune.hpp"

namespace redline::dispatch {
namespace {

constexpr double kLeastRelativeFall = 1e-9;
constexpr int kMostIterations = 500;

}  // namespace

const WorkingSet& Dca::run() {
  Window& window = search_.window;
  const double proximal = window.settings().proximal;
  pulls_.clear();
  double last = kInfinity;
  for (int iteration = 0;; ++iteration) {
    window.decide(Penalty::ramp, pulls_);
    window.set_proximal(proximal, iteration > 0);
    WorkingSet& set = start_for(iteration);
    search_.subproblem.require(set);
    search_.overloads.find();
    search_.record_step("paper");

    const double surrogate = search_.subproblem.cost() + search_.overloads.surrogate_penalty();
    const bool stalled = last - surrogate <= kLeastRelativeFall * std::abs(surrogate);
    if (stalled || (!linearise() && proximal == 0) || iteration + 1 == kMostIterations) {
      iterations_before_ = iteration + 1;
      return set;
    }
    last = surrogate;
  }
}

WorkingSet& Dca::start_for(int iteration) {
  const int lanes = TUNE(LANES, 2);
  if (TUNE(ONE, 0)) return starts_[0];
  if (iteration < lanes && (iteration == 0 || iteration < iterations_before_)) return starts_[iteration];
  if (iteration <= lanes) starts_[iteration] = starts_[iteration - 1];
  return starts_[std::min(iteration, lanes)];
}

bool Dca::linearise() {
  const Window& window = search_.window;
  pulls_.clear();
  for (const LineAt at : search_.overloads.lines()) {
    const int beyond = zone_of(window.flow(at), window.ratings(at), window.settings().epsilon);
    if (beyond > 0)
      pulls_.push_back({at, {.pull = static_cast<std::int8_t>(window.flow(at) > 0 ? beyond : -beyond)}});
  }
  return !std::equal(pulls_.begin(), pulls_.end(), window.decisions().begin(), window.decisions().end());
}

void Dca::shift(int stages) {
  for (WorkingSet& set : starts_) set.shift(stages);
}

void Dca::forget() {
  for (WorkingSet& set : starts_) set.clear();
  iterations_before_ = 0;
}

}  // namespace redline::dispatch
