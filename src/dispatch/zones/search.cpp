#include "dispatch/zones/search.hpp"

namespace redline::dispatch {

void Search::begin(const ZoneRules& rules) {
  rules_ = &rules;
  terms_.reset(rules);
  candidate_.solution_ = nullptr;
  best_.start->clear();
  best_.objective = kInfinity;
  steps_ = 0;
}

Search::Attempt Search::solve(WarmStart& start, const Request& request) {
  candidate_.solution_ = nullptr;
  const Answer answer = engine_.solve(terms_, start, request);
  if (answer.status() != Answer::Status::optimal) return {answer, nullptr};
  candidate_.read(answer.solution(), start, terms_);
  terms_of_candidate_ = terms_.revision();
  return {answer, &candidate_};
}

const Candidate& Search::require(WarmStart& start) {
  require_optimum(solve(start).answer, terms_);
  return candidate_;
}

void Search::keep(const Candidate& candidate) {
  REDLINE_EXPECT(terms_of_candidate_ == terms_.revision());
  best_.start->assign(candidate.start());
  best_.penalty = terms_.penalty();
  best_.only_at = terms_.only_at();
  best_.decisions.assign(terms_.decisions().begin(), terms_.decisions().end());
  candidate.zones_in_use(best_.zones);
  best_.overloads.assign(candidate.overloads().begin(), candidate.overloads().end());
  best_.limits = candidate.solution().limits;
  best_.cost = candidate.solution().cost;
  best_.objective = candidate.objective();
}

bool Search::keep_if_better(const Candidate& candidate) {
  constexpr double kLeastGain = 1e-6, kRounding = 1e-12;
  const double gain = best_.objective - candidate.objective();
  if (gain <= kLeastGain + (kRounding + engine_.precision()) * std::abs(candidate.objective()) ||
      !candidate.breaches(*rules_).empty())
    return false;
  keep(candidate);
  return true;
}

const WindowSolution& Search::recall_best() {
  REDLINE_EXPECT(best_.objective < kInfinity);
  candidate_.solution_ = nullptr;
  terms_.decide(best_.penalty, best_.decisions, best_.only_at);
  return engine_.recall(*best_.start);
}

void Search::record_step(const char* stage, const Candidate& candidate) {
  if (observer_.on_dca_step)
    observer_.on_dca_step({steps_++, stage, candidate.surrogate(), candidate.objective()});
}

double paid_penalty(std::span<const LineDecision> decisions, const Window& window) {
  double sum = 0;
  for (const auto& [at, choice] : decisions)
    sum += window.probability(at.stage) * zone_penalty(choice.paid, window.settings());
  return sum;
}

}  // namespace redline::dispatch
