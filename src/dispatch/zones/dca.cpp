#include "dispatch/zones/dca.hpp"

namespace redline::dispatch {

Dca::Dca(Search& search)
    : search_(search),
      first_(search.engine().new_start()),
      later_(search.engine().new_start()),
      last_later_(search.engine().new_start()) {}

const Candidate& Dca::run() {
  constexpr double kLeastRelativeFall = 1e-9;
  constexpr int kMostIterations = 500;
  LineTerms& terms = search_.terms();
  const double proximal = search_.window().settings().proximal;
  pulls_.clear();
  terms.set_proximal(proximal);
  double last = kInfinity;
  for (int iteration = 0;; ++iteration) {
    terms.decide(Penalty::ramp, pulls_);
    const Candidate& candidate = search_.require(start_for(iteration));
    search_.record_step("paper", candidate);

    const double surrogate = candidate.surrogate();
    const bool stalled = last - surrogate <= kLeastRelativeFall * std::abs(surrogate);
    const bool ended = stalled || (!linearise(candidate) && proximal == 0);
    cut_short_ = !ended && iteration + 1 == kMostIterations;
    if (ended || cut_short_) return candidate;
    last = surrogate;
    terms.set_proximal(proximal, &candidate.solution());
  }
}

// A period's first iteration resembles that of the period before, and each later one the iteration before.
// The later ones also tend to run into the same lines as last time.
WarmStart& Dca::start_for(int iteration) {
  if (iteration == 1) {
    std::swap(later_, last_later_);
    later_->assign(*first_);
    search_.engine().expect_lines_of(*last_later_, *later_);
  }
  return iteration == 0 ? *first_ : *later_;
}

bool Dca::linearise(const Candidate& candidate) {
  const Window& window = search_.window();
  pulls_.clear();
  for (const Candidate::Overload& line : candidate.overloads()) {
    const int beyond = zone_of(line.flow, window.ratings(line.at), window.settings().epsilon);
    if (beyond > 0) pulls_.push_back({line.at, {.pull = line.flow > 0 ? beyond : -beyond}});
  }
  return !std::ranges::equal(pulls_, search_.terms().decisions());
}

void Dca::shift(int stages) {
  first_->shift(stages);
  later_->shift(stages);
}

void Dca::forget() {
  first_->clear();
  later_->clear();
}

}  // namespace redline::dispatch
