#include "dispatch/zones/dca.hpp"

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
    const bool ended = stalled || (!linearise() && proximal == 0);
    cut_short_ = !ended && iteration + 1 == kMostIterations;
    if (ended || cut_short_) return set;
    last = surrogate;
  }
}

// A period's first iteration resembles that of the period before, and each later one the iteration before.
// The later ones also tend to run into the same lines as last time.
WorkingSet& Dca::start_for(int iteration) {
  constexpr int kRecently = 2;  // solves
  if (iteration == 0) return first_;
  if (iteration > 1) return later_;
  rows_before_ = later_.rows;
  later_ = first_;
  for (Row row : rows_before_) {
    if (row.kind != RowKind::flow || row.idle > kRecently || later_.find(row) != nullptr) continue;
    row.dual = 0;
    row.at_kink = false;
    row.value = search_.window.activity(row);
    later_.add(row);
  }
  return later_;
}

bool Dca::linearise() {
  const Window& window = search_.window;
  pulls_.clear();
  for (const LineAt at : search_.overloads.lines()) {
    const int beyond = zone_of(window.flow(at), window.ratings(at), window.settings().epsilon);
    if (beyond > 0) pulls_.push_back({at, {.pull = window.flow(at) > 0 ? beyond : -beyond}});
  }
  return !std::equal(pulls_.begin(), pulls_.end(), window.decisions().begin(), window.decisions().end());
}

void Dca::shift(int stages) {
  first_.shift(stages);
  later_.shift(stages);
}

void Dca::forget() {
  first_.clear();
  later_.clear();
}

}  // namespace redline::dispatch
