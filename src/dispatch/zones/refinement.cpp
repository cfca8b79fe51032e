#include "dispatch/zones/refinement.hpp"

namespace redline::dispatch {
namespace {

constexpr double kNegligibleGain = 1e-4;  // $/h
constexpr double kNoShadowPrice = 1e-6;
constexpr int kMostSweeps = 3;

// A trial takes longer the more rows it has, and large grids have the most moves. A period gets this many
// rows' worth of trials; those that miss widely then make way for others.
constexpr int kTrialRows = 1500, kFewestTrials = 3;

// A move that missed by a wide margin is left alone for a while. Each period lets the margin be this much
// wider, in multiples of what is at stake.
constexpr double kDoubtPerPeriod = 0.5;
constexpr int kLongestMemory = 16;    // periods
constexpr double kWidestMargin = 30;  // no trial is solved further than to show this
constexpr double kNewRegime = 1.5;    // duals that have changed by this factor void what was learnt

/// Whether the duals are also those of the problem with the zones fixed: no line pays a slope or is pulled.
bool is_settled(const WorkingSet& set) {
  return std::none_of(set.rows.begin(), set.rows.end(), [](const Row& row) {
    if (row.kind != RowKind::flow || std::abs(row.dual) < kNoShadowPrice) return false;
    return !row.at_kink || row.dual * row.value > 0;
  });
}

double size_of_duals(const WorkingSet& set) {
  double sum = 0;
  for (const Row& row : set.rows) sum += std::abs(row.dual);
  return sum;
}

}  // namespace

void Refinement::run() {
  ++period_;
  sweep_ = 0;
  lower_bound_ = -kInfinity;
  search_.window.set_proximal(0, false);
  experience_.resize(search_.window.size() * search_.window[0].normal.size() * 4);

  start_from_last_zones();
  settle_best();
  list_moves();
  // The envelope raises many lines at once; for one alone a plain move does as well.
  const auto raises =
      std::count_if(moves_.begin(), moves_.end(), [](const Move& move) { return !move.lowers; });
  if (raises > 1) start_from_envelope();
  trials_left_ = std::max(kTrialRows / static_cast<int>(search_.best.set.rows.size()), kFewestTrials);
  while (sweep_ < kMostSweeps && sweep()) ++sweep_;

  last_zones_ = search_.best.zones;
  if (!last_zones_.empty()) last_ = search_.best.set;
}

void Refinement::start_from_last_zones() {
  const int stages = search_.window.size();
  zones_.clear();
  for (LineDecision zone : last_zones_) {
    zone.at.stage -= last_.stages > 1 ? 1 : 0;
    if (zone.at.stage < 0 || zone.at.stage >= stages) continue;
    zone.terms.paid = std::min<int>(zone.terms.paid, search_.window[zone.at.stage].open_zone[zone.at.line]);
    if (zone.terms.paid > 0) zones_.push_back(zone);
  }
  if (zones_.empty() || zones_ == search_.best.zones) return;
  last_.shift(stages);
  if (solve(last_, Penalty::barred)) offer(last_, "carried");
}

void Refinement::settle_best() {
  if (is_settled(search_.best.set)) return;
  trial_ = search_.best.set;
  zones_ = search_.best.zones;
  if (solve(trial_, Penalty::barred)) offer(trial_, "move");
}

void Refinement::start_from_envelope() {
  trial_ = search_.best.set;
  zones_.clear();
  search_.window.decide(Penalty::envelope, zones_);
  if (search_.subproblem.solve(trial_, kInfinity, true) != Subproblem::Result::optimal) return;
  search_.overloads.find();
  lower_bound_ = search_.subproblem.bound();
  search_.overloads.zones_in_use(zones_);
  if (!is_proved() && zones_ != search_.best.zones) fix_zones_and_offer("envelope");
}

bool Refinement::is_proved() const { return search_.best.objective - lower_bound_ <= kNegligibleGain; }

// Tries each move once. False if none helped.
bool Refinement::sweep() {
  for (bool improved = false;; improved = true) {
    list_moves();
    if (is_proved()) return false;
    if (!std::any_of(moves_.begin(), moves_.end(), [&](const Move& move) { return try_move(move); }))
      return improved;
  }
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
  const auto rank = [](const Move& move) {
    return std::tuple(move.lowers, move.lowers ? move.room : -move.hope, move.at, move.zone);
  };
  std::sort(moves_.begin(), moves_.end(), [&](const Move& a, const Move& b) { return rank(a) < rank(b); });
}

void Refinement::list_moves_of(LineAt at, double flow, double shadow_price) {
  const Window& window = search_.window;
  const Ratings& ratings = window.ratings(at);
  const int now = zone_of(flow, ratings, kFeasibility);
  for (int zone = 0; zone <= window[at.stage].open_zone[at.line]; ++zone) {
    if (zone == now || (zone > now && shadow_price < kNoShadowPrice)) continue;
    const double room = ratings.top_of(zone) - std::abs(flow);
    const double saved = zone_penalty(now, window.settings()) - zone_penalty(zone, window.settings());
    const double hope = shadow_price * room + saved;
    if (hope > kNegligibleGain)
      moves_.push_back({zone < now, at, zone, std::abs(room), std::abs(saved), hope});
  }
}

Refinement::Experience& Refinement::experience_of(const Move& move) {
  const int line = move.at.stage * search_.window[0].normal.size() + move.at.line;
  // Four moves a line: down to zone 0 or 1, and up to zone 1 or 2.
  return experience_[4 * line + (move.lowers ? move.zone : move.zone + 1)];
}

bool Refinement::is_discouraged(const Move& move) {
  const Experience& past = experience_of(move);
  const std::int64_t age = period_ - past.period;
  if (age == 0 && (past.sweep == sweep_ || past.plan == plans_)) return true;
  if (!move.lowers || past.period < 0 || age > kLongestMemory) return false;
  const double duals = size_of_duals(search_.best.set);
  if (duals > kNewRegime * past.duals || past.duals > kNewRegime * duals) return false;
  const double doubt = 1 + kDoubtPerPeriod * static_cast<double>(std::max<std::int64_t>(age, 1));
  return past.cost_rise * std::min(move.room / past.room, 1.0) > doubt * move.stake;
}

bool Refinement::try_move(const Move& move) {
  if (trials_left_ == 0 || is_discouraged(move)) return false;
  --trials_left_;
  experience_of(move) = {0, move.room, period_, sweep_, plans_, size_of_duals(search_.best.set)};
  start_trial(move);
  return move.lowers ? try_lowering(move) : solve(trial_, Penalty::barred) && offer(trial_, "move");
}

// With the envelope on the other lines, one solve bounds both the plain move and any exchange for them.
bool Refinement::try_lowering(const Move& move) {
  const double cost = search_.best.cost, widest = kWidestMargin * move.stake;
  const bool solved = solve(trial_, Penalty::envelope, cost + widest);
  const double rise = experience_of(move).cost_rise = solved ? search_.subproblem.value() - cost : widest;
  if (!solved || rise >= move.stake) return false;
  const bool others_rose = search_.subproblem.value() > search_.subproblem.cost() + kNegligibleGain;
  if (fix_zones_and_offer("move")) return true;
  if (!others_rose) return false;
  start_trial(move);
  return solve(trial_, Penalty::barred, cost + move.stake) && offer(trial_, "move");
}

void Refinement::start_trial(const Move& move) {
  trial_ = search_.best.set;
  zones_ = search_.best.zones;
  auto own = std::partition_point(zones_.begin(), zones_.end(),
                                  [&](const LineDecision& zone) { return zone.at < move.at; });
  if (own == zones_.end() || own->at != move.at) own = zones_.insert(own, {move.at, {}});
  own->terms = {.paid = move.zone, .cap = move.zone};
}

// With zones_ paid for.
bool Refinement::solve(WorkingSet& set, Penalty penalty, double cutoff) {
  search_.window.decide(penalty, zones_);
  if (search_.subproblem.solve(set, cutoff) != Subproblem::Result::optimal) return false;
  search_.overloads.find();
  return true;
}

bool Refinement::offer(const WorkingSet& set, const char* stage) {
  const bool kept = search_.keep_if_better(set);
  if (!kept) return false;
  ++plans_;
  search_.record_step(stage);
  return true;
}

// The envelope charges for a zone by the MW, and so uses less of it than is best once it is paid for.
bool Refinement::fix_zones_and_offer(const char* stage) {
  if (is_settled(trial_)) return offer(trial_, stage);
  search_.overloads.zones_in_use(zones_);
  return solve(trial_, Penalty::barred) && offer(trial_, stage);
}

void Refinement::forget() {
  last_zones_.clear();
  experience_.clear();
  period_ = 0;
}

}  // namespace redline::dispatch
