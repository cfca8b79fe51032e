#include "dispatch/zones/refinement.hpp"

namespace redline::dispatch {
namespace {

constexpr double kNegligibleGain = 1e-4;  // $/h
constexpr double kNoShadowPrice = 1e-6;

/// Each of these trades time against the last fraction of a per cent of the gain. None affects what is
/// allowed.
struct RefinementTuning {
  int most_sweeps = 3;  ///< through all moves

  // A trial takes longer the more limits bind, and large grids have the most moves. So a period's trials are
  // this many over the number of its plan's limits.
  int trials_times_limits = 1500;
  int fewest_trials = 3;

  // A lowering whose cost rose by k times the penalty that it would save is likely to miss again. It is left
  // alone until 1 + margin_per_period x (periods since) reaches k, which shrinks with its room and with the
  // duals.
  double margin_per_period = 0.5;
  double widest_margin = 30;  ///< no trial is solved further than to show this k
};
constexpr RefinementTuning kRefinement;

/// Whether the duals are also those of the problem with the zones fixed: no line pays a slope or is pulled.
bool is_settled(std::span<const Limit> limits) {
  return std::ranges::none_of(limits, [](const Limit& limit) {
    if (limit.kind != LimitKind::flow || std::abs(limit.dual) < kNoShadowPrice) return false;
    return !limit.at_kink || limit.dual * limit.value > 0;
  });
}

double size_of_duals(std::span<const Limit> limits) {
  double sum = 0;
  for (const Limit& limit : limits) sum += std::abs(limit.dual);
  return sum;
}

}  // namespace

void Refinement::run() {
  const Window& window = search_.window();
  const Plan& best = search_.best();
  ++period_;
  sweep_ = 0;
  lower_bound_ = -kInfinity;
  search_.terms().set_proximal(0);
  past_trials_.resize(std::size_t{4} * stages_with_moves() * window.lines());

  start_from_last_zones();
  settle_best();
  list_moves();
  // The envelope raises many lines at once; for one alone a plain move does as well.
  const int futures = window.tree().futures();
  if (futures > 1 || std::ranges::count(moves_, false, &Move::lowers) > 1) start_from_envelope();
  const int limits = std::max(static_cast<int>(best.limits.size()) / futures, 1);
  trials_left_ = std::max(kRefinement.trials_times_limits / limits, kRefinement.fewest_trials);
  while (sweep_ < kRefinement.most_sweeps && sweep()) ++sweep_;

  if (futures > 1) return last_zones_.clear();  // the next window has other futures
  last_zones_ = best.zones;
  last_stages_ = window.size();
  if (!last_zones_.empty()) last_->assign(*best.start);
}

// A move in one of several futures is worth too little for a trial, and there would be too many.
int Refinement::stages_with_moves() const {
  return search_.window().tree().futures() > 1 ? 1 : search_.window().size();
}

void Refinement::shift(int stages) {
  if (last_zones_.empty()) return;
  for (LineDecision& zone : last_zones_) zone.at.stage -= last_stages_ > 1 ? 1 : 0;
  std::erase_if(last_zones_,
                [&](const LineDecision& zone) { return zone.at.stage < 0 || zone.at.stage >= stages; });
  last_stages_ = stages;
  last_->shift(stages);
}

void Refinement::start_from_last_zones() {
  zones_.clear();
  const auto carry = [&](LineDecision zone) {
    // The clock repair only guesses, so what it has closed gives way.
    if (search_.window().size() > 1) search_.terms().reopen(zone.at, zone.choice.paid);
    zone.choice.paid = std::min(zone.choice.paid, search_.terms().open_zone(zone.at));
    if (zone.choice.paid > 0) zones_.push_back(zone);
  };
  for (const LineDecision& zone : last_zones_) carry(zone);
  for (const auto [stage, line, zone] : search_.rules().suggested_zones()) {
    if (zones_.empty() || zones_.back().at < LineAt{stage, line}) carry({{stage, line}, {.paid = zone}});
  }
  if (zones_.empty() || zones_ == search_.best().zones) return;
  if (last_zones_.empty()) last_->assign(*search_.best().start);
  improves_with_zones_fixed(*last_, "carried");
}

void Refinement::settle_best() {
  if (is_settled(search_.best().limits)) return;
  trial_->assign(*search_.best().start);
  zones_ = search_.best().zones;
  improves_with_zones_fixed(*trial_, "move");
}

void Refinement::start_from_envelope() {
  trial_->assign(*search_.best().start);
  zones_.clear();
  const auto [answer, candidate] = solve(*trial_, Penalty::envelope, {.needs_bound = true});
  if (candidate == nullptr) return;
  lower_bound_ = answer.bound();
  candidate->zones_in_use(zones_);
  if (!is_proved() && zones_ != search_.best().zones)
    improves_once_its_zones_are_paid(*candidate, "envelope");
}

bool Refinement::is_proved() const {
  const double objective = search_.best().objective;
  return objective - lower_bound_ <= kNegligibleGain + search_.engine().precision() * std::abs(objective);
}

// Tries each move once. False if none helped.
bool Refinement::sweep() {
  for (bool improved = false;; improved = true) {
    list_moves();
    if (is_proved()) return false;
    if (!std::ranges::any_of(moves_, [&](const Move& move) { return try_move(move); })) return improved;
  }
}

// Raisings come first, the most promising ahead; then lowerings, those that give up least ahead.
void Refinement::list_moves() {
  moves_.clear();
  const Plan& best = search_.best();
  for (const Limit& limit : best.limits) {
    if (limit.kind == LimitKind::flow)
      list_moves_of({limit.stage, limit.element}, limit.value, std::abs(limit.dual));
  }
  for (const Candidate::Overload& line : best.overloads) {
    if (line.needed_zone > 0 && find_line(best.limits, line.at) == nullptr)
      list_moves_of(line.at, line.flow, 0);
  }
  const auto rank = [](const Move& move) {
    return std::tuple(move.lowers, move.lowers ? move.room : -move.most_gain, move.at, move.zone);
  };
  std::sort(moves_.begin(), moves_.end(), [&](const Move& a, const Move& b) { return rank(a) < rank(b); });
}

void Refinement::list_moves_of(LineAt at, double flow, double shadow_price) {
  if (at.stage >= stages_with_moves()) return;
  const DispatchSettings& settings = search_.window().settings();
  const Ratings& ratings = search_.window().ratings(at);
  const int now = zone_of(flow, ratings, kFeasibility);
  for (int zone = 0; zone <= search_.terms().open_zone(at); ++zone) {
    if (zone == now || (zone > now && shadow_price < kNoShadowPrice)) continue;
    const double room = ratings.top_of(zone) - std::abs(flow);
    const double saved = zone_penalty(now, settings) - zone_penalty(zone, settings);
    const double most_gain = shadow_price * room + saved;
    if (most_gain > kNegligibleGain)
      moves_.push_back({zone < now, at, zone, std::abs(room), std::abs(saved), most_gain});
  }
}

Refinement::PastTrial& Refinement::past_trial_of(const Move& move) {
  const std::size_t line = static_cast<std::size_t>(move.at.stage) * search_.window().lines() + move.at.line;
  // Four moves a line: down to zone 0 or 1, and up to zone 1 or 2.
  return past_trials_[4 * line + (move.lowers ? move.zone : move.zone + 1)];
}

bool Refinement::is_not_worth_a_trial(const Move& move) {
  const PastTrial& past = past_trial_of(move);
  const std::int64_t age = period_ - past.period;
  if (age == 0 && (past.sweep == sweep_ || past.plan == plans_)) return true;
  if (!move.lowers || past.period < 0) return false;
  const double duals = size_of_duals(search_.best().limits);
  const double expected_rise =
      past.cost_rise * std::min(move.room / past.room, 1.0) * (duals < past.duals ? duals / past.duals : 1);
  const double margin =
      1 + kRefinement.margin_per_period * static_cast<double>(std::max<std::int64_t>(age, 1));
  return expected_rise > margin * move.penalty;
}

bool Refinement::try_move(const Move& move) {
  if (trials_left_ == 0 || is_not_worth_a_trial(move)) return false;
  --trials_left_;
  past_trial_of(move) = {0, move.room, period_, sweep_, plans_, size_of_duals(search_.best().limits)};
  start_trial(move);
  return move.lowers ? try_lowering(move) : improves_with_zones_fixed(*trial_, "move");
}

// With the envelope on the stage's other lines, one solve bounds both the plain move and any exchange for
// them.
bool Refinement::try_lowering(const Move& move) {
  const double cost = search_.best().cost, widest = kRefinement.widest_margin * move.penalty;
  search_.terms().decide(Penalty::envelope, zones_, move.at.stage);
  const Candidate* candidate = search_.solve(*trial_, {.cutoff = cost + widest}).candidate;
  const double rise = past_trial_of(move).cost_rise =
      candidate != nullptr ? candidate->solution().value - cost : widest;
  if (candidate == nullptr || rise >= move.penalty) return false;
  const bool others_rose = candidate->solution().value > candidate->solution().cost + kNegligibleGain;
  if (improves_once_its_zones_are_paid(*candidate, "move")) return true;
  if (!others_rose) return false;
  start_trial(move);
  return improves_with_zones_fixed(*trial_, "move", cost + move.penalty);
}

void Refinement::start_trial(const Move& move) {
  trial_->assign(*search_.best().start);
  zones_ = search_.best().zones;
  auto own =
      std::ranges::partition_point(zones_, [&](const LineDecision& zone) { return zone.at < move.at; });
  if (own == zones_.end() || own->at != move.at) own = zones_.insert(own, {move.at, {}});
  own->choice = {.paid = move.zone, .cap = move.zone};
}

Search::Attempt Refinement::solve(WarmStart& start, Penalty penalty, const Request& request) {
  search_.terms().decide(penalty, zones_);
  return search_.solve(start, request);
}

bool Refinement::improves_with_zones_fixed(WarmStart& start, const char* stage, double cutoff) {
  const Candidate* candidate = solve(start, Penalty::barred, {cutoff}).candidate;
  return candidate != nullptr && keep_if_better(*candidate, stage);
}

bool Refinement::keep_if_better(const Candidate& candidate, const char* stage) {
  if (!search_.keep_if_better(candidate)) return false;
  ++plans_;
  search_.record_step(stage, candidate);
  return true;
}

// The envelope charges for a zone by the MW, and so uses less of it than is best once it is paid for.
bool Refinement::improves_once_its_zones_are_paid(const Candidate& candidate, const char* stage) {
  if (is_settled(candidate.solution().limits)) return keep_if_better(candidate, stage);
  candidate.zones_in_use(zones_);
  return improves_with_zones_fixed(*trial_, stage);
}

void Refinement::forget() {
  last_zones_.clear();
  past_trials_.clear();
  period_ = 0;
}

}  // namespace redline::dispatch
