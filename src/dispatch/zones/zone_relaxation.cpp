#include "dispatch/zones/zone_relaxation.hpp"

namespace redline::dispatch {
namespace {

// A line that is beyond a rating at all must be branched on, however wide the zone.
constexpr double kLeastFraction = 1e-3;

double share_used(double size, double from, double to) {
  if (size <= from + kFeasibility) return 0;
  return size >= to - kFeasibility
             ? 1
             : std::clamp((size - from) / (to - from), kLeastFraction, 1 - kLeastFraction);
}

}  // namespace

int ZoneRelaxation::variable(LineAt at, int tier) const {
  return 2 * (at.stage * search_.window().lines() + at.line) + tier;
}

ZoneChoice& ZoneRelaxation::choice_of(LineAt at) {
  const auto found =
      std::find_if(decisions_.begin(), decisions_.end(), [&](const LineDecision& d) { return d.at == at; });
  return found != decisions_.end() ? found->choice : decisions_.emplace_back(LineDecision{at, {}}).choice;
}

bool ZoneRelaxation::translate(std::span<const solver::BoundChange> changes) {
  const int lines = search_.window().lines();
  decisions_.clear();
  for (const solver::BoundChange& change : changes) {
    const int tier = change.variable % 2;
    ZoneChoice& choice = choice_of({change.variable / 2 / lines, change.variable / 2 % lines});
    if (change.lower > 0) choice.paid = std::max(choice.paid, tier + 1);
    if (change.upper < 1) choice.cap = std::min(choice.cap, tier);
    if (choice.paid > choice.cap) return false;
  }
  if (search_.window().size() == 1) return true;
  for (std::size_t k = 0, branched = decisions_.size(); k < branched; ++k) {
    if (decisions_[k].choice.paid > 0 && !propagate_clocks(decisions_[k].at.line)) return false;
  }
  return true;
}

// Closes every zone that the line could not use on top of those that it has paid for.
bool ZoneRelaxation::propagate_clocks(int line) {
  zones_.assign(search_.window().size(), 0);
  for (const auto& [at, choice] : decisions_) {
    if (at.line == line) zones_[at.stage] = choice.paid;
  }
  if (!search_.rules().allows(line, zones_)) return false;
  for (int s = 0; s < search_.window().size(); ++s) {
    const std::uint8_t paid = zones_[s], open = search_.terms().open_zone({s, line});
    for (zones_[s] = open; zones_[s] > paid && !search_.rules().allows(line, zones_);) --zones_[s];
    if (zones_[s] < open) {
      ZoneChoice& choice = choice_of({s, line});
      choice.cap = std::min<int>(choice.cap, zones_[s]);
    }
    zones_[s] = paid;
  }
  return true;
}

const solver::NodeSolution& ZoneRelaxation::solve(std::span<const solver::BoundChange> changes,
                                                  const solver::NodeStart* start, double cutoff) {
  using Status = solver::NodeSolution::Status;
  candidate_ = nullptr;
  solution_.integers.clear();
  solution_.disputed = -1;
  solution_.iterations = 0;
  solution_.status = Status::infeasible;
  if (!translate(changes)) return solution_;

  const double paid = paid_penalty(decisions_, search_.window());
  const int iterations_before = search_.engine().counts().iterations;
  start != nullptr ? start_->unpack(*start) : start_->assign(*search_.best().start);
  search_.terms().decide(Penalty::envelope, decisions_);
  const auto [answer, candidate] = search_.solve(*start_, {.cutoff = cutoff - paid, .needs_bound = true});
  candidate_ = candidate;
  solution_.iterations = search_.engine().counts().iterations - iterations_before;
  if (answer.status() == Answer::Status::failed) solution_.status = Status::failed;
  if (answer.status() == Answer::Status::failed || answer.status() == Answer::Status::infeasible)
    return solution_;

  solution_.bound = answer.bound() + paid;
  solution_.status = candidate != nullptr ? Status::solved : Status::cut_off;
  if (candidate == nullptr) return solution_;
  for (const Limit& limit : candidate->solution().limits) {
    if (limit.kind == LimitKind::flow)
      list_binaries_of({limit.stage, limit.element}, limit.value, std::abs(limit.dual));
  }
  dispute_breach(*candidate);
  return solution_;
}

// Besides each binary's value, the search gets its reduced cost, and fixes the binary if moving it would
// raise the bound past the incumbent. That is valid for this reason.
//
// The node's bound is the Lagrangian at its duals, a sum in which each line has a term of its own: with
// shadow price m, the least of  penalty(f) - m |f|  over its flow f. Held to zone z, the line pays that
// zone's penalty and does best at its top, so
//
//   term[z] = penalty(z) - m top(z).
//
// The envelope is the convex hull of just these points, so the bound has the least of them all. The same
// duals bound any child too. A child that turns a binary on keeps only the zones above it, and so has a bound
// higher by at least  (the least term above) - (the least term below). Likewise for turning it off.
void ZoneRelaxation::list_binaries_of(LineAt at, double flow, double shadow_price) {
  const Window& window = search_.window();
  const LineTerms& terms = search_.terms();
  const Ratings& ratings = window.ratings(at);
  const int paid = terms.choice(at).paid, top = terms.top_zone(at);
  const ZoneSlopes slopes = terms.slopes(at);
  const bool as_one = paid == 0 && top == 2 && slopes.lte == slopes.ste;

  const Topology& topology = window[at.stage].topology;
  const double by_angles = flow > 0 ? topology.most_flow[at.line] : -topology.least_flow[at.line];
  std::array<double, 3> term{kInfinity, kInfinity, kInfinity};
  for (int zone = paid; zone <= top; ++zone) {
    term[zone] = zone_penalty(zone, window.settings()) -
                 (shadow_price > 0 ? shadow_price * std::min(ratings.top_of(zone), by_angles) : 0);
  }
  for (int tier = paid; tier < top; ++tier) {
    const double value = as_one ? share_used(std::abs(flow), ratings.normal, ratings.ste)
                                : share_used(std::abs(flow), ratings.top_of(tier), ratings.top_of(tier + 1));
    const double least_below = std::min(term[0], term[tier]), least_above = std::min(term[tier + 1], term[2]);
    const double rise = value == 0 ? least_above - least_below : value == 1 ? least_below - least_above : 0;
    const double reduced_cost = rise > 0 ? window.probability(at.stage) * (value == 0 ? rise : -rise) : 0;
    solution_.integers.push_back({variable(at, tier), value, 0, 1, reduced_cost});
  }
}

// The zones paid for keep the clocks, so a line that breaks them uses one that is still undecided.
void ZoneRelaxation::dispute_breach(const Candidate& candidate) {
  const std::span<const int> breaches = candidate.breaches(search_.rules());
  if (breaches.empty()) return;
  const int line = breaches.front();
  const std::span<const std::uint8_t> zones = candidate.zones_of(line);
  std::pair<int, double> worst{-1, 0};
  for (int s = 0; s < search_.window().size(); ++s) {
    if (zones[s] <= search_.terms().choice({s, line}).paid) continue;
    const std::pair<int, double> claim{zones[s], shadow_price(candidate.solution().limits, {s, line})};
    if (claim <= worst) continue;
    worst = claim;
    const int wanted = variable({s, line}, zones[s] - 1);
    solution_.disputed = static_cast<int>(
        std::find_if(solution_.integers.begin(), solution_.integers.end(),
                     [&](const solver::IntegerValue& integer) { return integer.variable == wanted; }) -
        solution_.integers.begin());
    REDLINE_EXPECT(solution_.disputed < std::ssize(solution_.integers));
  }
}

std::shared_ptr<const solver::NodeStart> ZoneRelaxation::remember() { return start_->pack(); }

// Any flows are a feasible point, at the price of the zones that they use.
double ZoneRelaxation::improve_incumbent(double /*incumbent*/, bool /*integral*/) {
  REDLINE_EXPECT(candidate_ != nullptr);
  search_.keep_if_better(*candidate_);
  return search_.best().objective;
}

}  // namespace redline::dispatch
