#include "dispatch/zones/search.hpp"

#include "linalg/lanes.hpp"

namespace redline::dispatch {

REDLINE_KERNEL void Overloads::find() {
  lines_.clear();
  for (int s = 0; s < window_.size(); ++s) {
    const double *flow = window_[s].flow.data(), *normal = window_[s].normal.data();
    linalg::for_each_where(
        window_[s].flow.size(), [=](auto l) { return std::abs(flow[l]) > normal[l] + kFeasibility; },
        [&](int l) {
          lines_.push_back({s, l});
        });
  }
}

double Overloads::penalty() const {
  double sum = 0;
  for (const LineAt at : lines_) {
    sum += zone_penalty(zone_of(window_.flow(at), window_.ratings(at), kZoneTolerance), window_.settings());
  }
  return sum;
}

double Overloads::surrogate_penalty() const {
  const DispatchSettings& settings = window_.settings();
  double sum = 0;
  for (const LineAt at : lines_) {
    const auto phi = [&](double rating) {
      return std::clamp((std::abs(window_.flow(at)) - rating) / settings.epsilon, 0.0, 1.0);
    };
    sum += settings.gamma_lte * phi(window_.ratings(at).normal) +
           settings.gamma_ste * phi(window_.ratings(at).lte);
  }
  return sum;
}

// Rounding can put a flow a hair beyond a limit that the solver kept; that is no use of the zone.
int Overloads::zone_in_use(LineAt at) const {
  return std::min(zone_of(window_.flow(at), window_.ratings(at), kFeasibility), window_.top_zone(at));
}

void Overloads::zones_in_use(std::vector<LineDecision>& decisions) const {
  decisions.clear();
  for (const LineAt at : lines_) {
    const int zone = zone_in_use(at);
    if (zone > 0) decisions.push_back({at, {.paid = zone}});
  }
}

std::span<std::uint8_t> Overloads::zones_of(int line) {
  zones_.resize(window_.size());
  for (int s = 0; s < window_.size(); ++s) {
    zones_[s] = zone_in_use({s, line});
  }
  return zones_;
}

int Overloads::first_breach(const ZoneRules& rules) {
  for (const LineAt at : lines_) {
    // The open zones already hold a line to the rules in the first period that it is overloaded.
    if (at.stage > 0 && !rules.allows(at.line, zones_of(at.line))) return at.line;
  }
  return -1;
}

double paid_penalty(std::span<const LineDecision> decisions, const DispatchSettings& settings) {
  double sum = 0;
  for (const LineDecision& decision : decisions) sum += zone_penalty(decision.terms.paid, settings);
  return sum;
}

void Search::keep(const WorkingSet& set) {
  best.set = set;
  best.penalty = window.penalty();
  best.decisions.assign(window.decisions().begin(), window.decisions().end());
  overloads.zones_in_use(best.zones);
  best.flows.clear();
  for (const LineDecision& zone : best.zones) best.flows.push_back(window.flow(zone.at));
  best.cost = subproblem.cost();
  best.objective = objective();
  best.solve = subproblem.counts.subproblems;
}

bool Search::keep_if_better(const WorkingSet& set) {
  constexpr double kLeastGain = 1e-6, kRounding = 1e-12;
  const double gain = best.objective - objective();
  if (gain <= kLeastGain + kRounding * std::abs(objective()) || overloads.first_breach(*rules) >= 0)
    return false;
  keep(set);
  return true;
}

void Search::recall_best() {
  if (best.solve == subproblem.counts.subproblems) return;
  window.decide(best.penalty, best.decisions);
  subproblem.recall(best.set);
  overloads.find();
  best.solve = subproblem.counts.subproblems;
}

void Search::record_step(const char* stage) {
  if (!subproblem.observer.on_dca_step) return;
  subproblem.observer.on_dca_step(
      {steps++, stage, subproblem.cost() + overloads.surrogate_penalty(), objective()});
}

}  // namespace redline::dispatch
