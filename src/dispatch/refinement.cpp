#include "dispatch/refinement.hpp"

#include <cstdio>
#include "solver/tune.hpp"

namespace redline::dispatch {
namespace {

constexpr double kNegligibleGain = 1e-4;  // $/h
constexpr double kNoShadowPrice = 1e-6;

}  // namespace

void Refinement::run() {
  ++period_;
  search_.window.set_proximal(0, false);
  experience_.resize(2 * search_.window[0].normal.size());
  start_from_envelope();
  if (is_proved()) return;
  if (!is_settled(search_.best.set)) {
    search_.recall_best();
    trial_ = search_.best.set;
    fix_zones_in_use("move");
  }
  failed_.clear();
  for (int sweep = 0; sweep < TUNE(SWEEPS, 2); ++sweep) {
    bool any = false;
    for (bool improved = true; improved && !is_proved();) {
      list_moves();
      improved = std::any_of(moves_.begin(), moves_.end(), [&](const Move& move) { return try_move(move); });
      any |= improved;
    }
    if (!any) break;
    failed_.clear();
  }
}

bool Refinement::is_proved() const { return search_.best.objective - lower_bound_ <= kNegligibleGain; }

// Whether a solution's duals are also those of the problem with its zones fixed: no line pays a slope or
// is pulled outward.
bool Refinement::is_settled(const WorkingSet& set) const {
  return std::none_of(set.rows.begin(), set.rows.end(), [](const Row& row) {
    if (row.kind != RowKind::flow || std::abs(row.dual) < kNoShadowPrice) return false;
    return !row.at_kink || row.dual * row.value > 0;
  });
}

void Refinement::start_from_envelope() {
  lower_bound_ = -kInfinity;
  if (is_settled(search_.best.set)) {
    // No line is overloaded, and none would pay for a zone: the plan solves the envelope too.
    list_moves();
    if (search_.best.zones.empty() && moves_.empty()) {
      lower_bound_ = search_.best.objective;
      return;
    }
    if (TUNE(SKIPENV, 1) && std::all_of(moves_.begin(), moves_.end(),
                                        [&](const Move& m) { return !m.outward || is_discouraged(m); }))
      return;
  }
  if (envelope_.stages == 0 || envelope_period_ != period_ - 1) envelope_ = search_.best.set;
  envelope_period_ = period_;
  search_.window.decide(Penalty::envelope, {});
  if (search_.subproblem.solve(envelope_) != Subproblem::Result::optimal) return;
  lower_bound_ = search_.subproblem.value();
  search_.overloads.find();
  if (is_proved()) return;
  if (is_settled(envelope_)) {
    search_.keep_if_better(envelope_);
    return;
  }
  search_.overloads.zones_in_use(zones_);
  if (zones_ == search_.best.zones && is_settled(search_.best.set)) return;
  trial_ = envelope_;
  fix_zones_in_use("envelope");
}

bool Refinement::fix_zones_in_use(const char* stage) {
  search_.overloads.zones_in_use(zones_);
  return solve_trial(Penalty::barred, stage);
}

// Solves trial_ with zones_ paid for.
bool Refinement::solve_trial(Penalty penalty, const char* stage) {
  search_.window.decide(penalty, zones_);
  if (search_.subproblem.solve(trial_) != Subproblem::Result::optimal) return false;
  search_.overloads.find();
  const bool kept = search_.keep_if_better(trial_);
  if (kept) search_.record_step(stage);
  return kept;
}

void Refinement::list_moves() {
  moves_.clear();
  const Plan& best = search_.best;
  for (const Row& row : best.set.rows) {
    if (row.kind == RowKind::flow) list_moves_of({row.stage, row.element}, row.value, std::abs(row.dual));
  }
  for (std::size_t k = 0; k < best.zones.size(); ++k) {
    const LineAt at = best.zones[k].at;
    if (best.set.find({.stage = at.stage, .element = at.line}) == nullptr)
      list_moves_of(at, best.flows[k], 0);
  }
  std::sort(moves_.begin(), moves_.end(), [](const Move& a, const Move& b) {
    return std::pair(a.outward, TUNE(ORD, 1) * (a.outward ? -a.hope : a.room)) <
           std::pair(b.outward, TUNE(ORD, 1) * (b.outward ? -b.hope : b.room));
  });
}

void Refinement::list_moves_of(LineAt at, double flow, double shadow_price) {
  const Window& window = search_.window;
  const Ratings& ratings = window.ratings(at);
  const int now = zone_of(flow, ratings, kFeasibility);
  for (std::int8_t zone = 0; zone <= window[at.stage].open_zone[at.line]; ++zone) {
    if (zone == now || (zone > now && shadow_price < kNoShadowPrice)) continue;
    const double room = ratings.top_of(zone) - std::abs(flow);
    const double hope =
        shadow_price * room + zone_penalty(now, window.settings()) - zone_penalty(zone, window.settings());
    if (hope > kNegligibleGain) moves_.push_back({at, zone, zone > now, std::abs(room), hope});
  }
}

bool Refinement::is_discouraged(const Move& move) const {
  const Experience& past =
      experience_[2 * move.at.line + std::min<int>(move.zone - (move.outward ? 1 : 0), 1)];
  if (past.period < 0) return false;
  const double gamma = move.zone - (move.outward ? 1 : 0) == 0 ? search_.window.settings().gamma_lte
                                                               : search_.window.settings().gamma_ste;
  const double doubt = 1 + TUNE(DOUBT, 0.5) * (period_ - past.period);
  if (period_ - past.period > TUNE(AGE, 16)) return false;
  return move.outward ? TUNE(INMEM, 0) && past.worth * doubt < gamma
                      : past.worth * std::min(move.room / past.room, 1.0) > gamma * doubt;
}

bool Refinement::try_move(const Move& move) {
  const bool has_failed = std::any_of(failed_.begin(), failed_.end(),
                                      [&](const Move& m) { return m.at == move.at && m.zone == move.zone; });
  if (has_failed || is_discouraged(move)) return false;
  const Plan& best = search_.best;
  const double cost_before = best.cost;
  zones_ = best.zones;
  auto own = std::lower_bound(zones_.begin(), zones_.end(), move.at,
                              [](const LineDecision& d, LineAt at) { return d.at < at; });
  if (own == zones_.end() || own->at != move.at) own = zones_.insert(own, {move.at, {}});
  own->terms = {.paid = move.zone, .cap = move.zone};
  trial_ = best.set;
  const bool swap = move.outward ? TUNE(INSWAP, 0) : TUNE(SWAP, 1);
  search_.window.decide(swap ? Penalty::envelope : Penalty::barred, zones_);
  double paid = 0;
  for (const LineDecision& d : zones_) paid += zone_penalty(d.terms.paid, search_.window.settings());
  const auto result = search_.subproblem.solve(
      trial_, move.outward ? kInfinity
                           : best.objective - paid + TUNE(LEARN, 30) * search_.window.settings().gamma_lte);
  const double worth = result == Subproblem::Result::infeasible
                           ? kInfinity
                           : std::abs(search_.subproblem.value() - cost_before);
  experience_[2 * move.at.line + std::min<int>(move.zone - (move.outward ? 1 : 0), 1)] = {worth, move.room,
                                                                                          period_};
  bool kept = false;
  if (result == Subproblem::Result::optimal) {
    search_.overloads.find();
    const bool promising = search_.subproblem.value() + paid < best.objective - kNegligibleGain;
    kept = search_.keep_if_better(trial_);
    if (kept) search_.record_step("move");
    if (swap && promising && !is_settled(trial_)) kept |= fix_zones_in_use("move");
  }
  if (TUNE(RLOG, 0))
    std::printf("  p%d line %d to %d %s room %.2f hope %.2f worth %.2f kept %d\n", period_, move.at.line,
                move.zone, move.outward ? "in" : "out", move.room, move.hope, worth, kept);
  if (!kept) failed_.push_back(move);
  return kept;
}

void Refinement::forget() {
  envelope_.clear();
  experience_.clear();
  period_ = 0;
}

}  // namespace redline::dispatch
