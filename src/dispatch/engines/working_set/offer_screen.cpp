#include "dispatch/engines/working_set/offer_screen.hpp"

#include "linalg/lanes.hpp"
#include "solver/boxed/active_set.hpp"

namespace redline::dispatch {
namespace {

using linalg::clamped;
using linalg::for_each_where;
using solver::kFree;

constexpr double kFarthest = 1e12;  // $/MWh: farther than any offer that can move

/// How many offers the set holds. Each costs time in every iteration; each that is missed costs a round. The
/// speed is flat in all of these.
struct OfferTuning {
  // About as many offers are marginal as rows bind, so the number wanted near the margin grows with the rows.
  double least_near = 10;
  double near_per_row = 0.8;
  /// Beside those, enough offers to meet this multiple of the change in load.
  double imbalance_cover = 1.2;
  int patience = 2;            ///< solves for which an offer that has moved is kept
  std::size_t least_new = 12;  ///< mispriced offers that a round may add, beside half as many as it has

  // "Near" is a distance below the set's `nearness`, which is steered from solve to solve so that about the
  // wanted number lie within it. A threshold keeps the same offers while the prices drift; a fixed count
  // would swap some in every solve, and spoil the warm start.
  double least_nearness = 1e-3;  ///< $/MWh; it must stay positive to be able to grow
  double widening = 2;           ///< while too few are found
  double headroom = 1.05;        ///< it ends this far past the last offer that was needed
  int small_surplus = 2;         ///< with more than this many too many,
  double narrowing = 0.7;        ///< it shrinks by this
  double very_near = 0.5;        ///< within this share of it, an offer is taken though not needed,
  int large_surplus = 6;         ///< up to this many too many
};
constexpr OfferTuning kOfferTuning;

/// The x in [lower, upper] that minimises slope x + curvature x^2 / 2.
inline double best_response(double slope, double curvature, double lower, double upper) {
  return slope + curvature * lower >= 0 ? lower : slope + curvature * upper <= 0 ? upper : -slope / curvature;
}

REDLINE_KERNEL double supply_at(const Offers& offers, const Period& period, double price) {
  const int count = offers.size();
  linalg::LaneSum supply;
  linalg::for_each_entry(count, [&](auto j, auto lane) {
    const double gain = offers.net_gain[j];
    supply.add(lane, gain * best_response(period.cost[j] - gain * price, period.curvature[j], period.lower[j],
                                          period.upper[j]));
  });
  return supply.total();
}

inline double distance_to_move(double side, double slope, double lower, double upper) {
  const double outside = side == kFree ? kInfinity : -side * slope;
  return lower < upper ? outside : kInfinity;
}

REDLINE_KERNEL void move_to_favoured_bounds(const Period& period, double* sides, PeriodSolution& found,
                                            Vector& distance) {
  linalg::for_each_entry(found.x.size(), [&](auto j) {
    const double lower = period.lower[j], upper = period.upper[j], was = sides[j];
    const double middle_slope = found.reduced_cost[j] + period.curvature[j] * (lower + upper) / 2;
    const double side = was * middle_slope > kPriceTolerance ? -was : was;
    const double x = side > 0 ? upper : lower;
    sides[j] = side;
    found.x[j] = x;
    distance[j] = distance_to_move(side, found.reduced_cost[j] + period.curvature[j] * x, lower, upper);
  });
}

REDLINE_KERNEL void measure_distances(const Period& period, const double* sides, const PeriodSolution& found,
                                      Vector& distance) {
  distance.resize(found.x.size());
  linalg::for_each_entry(found.x.size(), [&](auto j) {
    const double slope = found.reduced_cost[j] + period.curvature[j] * found.x[j];
    distance[j] = distance_to_move(sides[j], slope, period.lower[j], period.upper[j]);
  });
}

REDLINE_KERNEL double gain_of_moving(const Period& period, const PeriodSolution& found) {
  const int count = found.x.size() & -linalg::kLanes;
  linalg::LaneSum gain;
  linalg::for_each_entry(count, [&](auto j, auto lane) {
    const double slope = found.reduced_cost[j], curvature = period.curvature[j], x = found.x[j];
    const double best = best_response(slope, curvature, period.lower[j], period.upper[j]);
    gain.add(lane, (x - best) * (slope + curvature * (x + best) / 2));
  });
  return gain.total();
}

}  // namespace

double OfferScreen::merit_order_price(int stage) const {
  constexpr int kBisections = 18;
  double load = 0;
  for (const double injection : window_[stage].fixed_injection) load -= injection;
  double low = -window_.settings().spill_cost, high = window_.settings().shed_cost;
  for (int k = 0; k < kBisections; ++k) {
    const double middle = (low + high) / 2;
    (supply_at(offers_, window_[stage], middle) < load ? low : high) = middle;
  }
  return (low + high) / 2;
}

void OfferScreen::follow_prices(WorkingSet& set) {
  if (std::ssize(trusted_distance_) < window_.size()) trusted_distance_.resize(window_.size());
  std::erase_if(set.offers, [&](WorkingOffer& offer) { return !stays(set, offer); });
  for (const int s : set.span) {
    trusted_distance_[s].resize(offers_.size());
    move_to_favoured_bounds(window_[s], set.sides_of(s), point_[s], trusted_distance_[s]);
    free_open_ends(set, s);
  }
  add_admitted(set);
  for (const WorkingOffer& offer : set.offers) point_[offer.stage].x[offer.index] = offer.x;
}

// A limit that only stands in for infinity is no place to wait, so such an offer starts free at zero.
void OfferScreen::free_open_ends(WorkingSet& set, int stage) {
  const Period& period = window_[stage];
  for (const auto& [j, bound] : period.open_ends) {
    if (set.sides_of(stage)[j] == kFree || point_[stage].x[j] != bound) continue;
    admitted_.push_back({stage, j, clamped(0, period.lower[j], period.upper[j]), kFree});
    set.sides_of(stage)[j] = kFree;
    trusted_distance_[stage][j] = kInfinity;
  }
}

bool OfferScreen::stays(WorkingSet& set, WorkingOffer& offer) {
  const Period& period = window_[offer.stage];
  const double lower = period.lower[offer.index], upper = period.upper[offer.index];
  offer.x = offer.side == kFree ? clamped(offer.x, lower, upper) : offer.side > 0 ? upper : lower;
  const bool wanted = offer.idle++ < kOfferTuning.patience || distance_of(offer) < set.nearness;
  if (lower < upper && (wanted || offer.side == kFree || !window_.settings().screening)) return true;
  set.sides_of(offer.stage)[offer.index] = offer.side > 0 ? solver::kAtUpper : solver::kAtLower;
  return false;
}

REDLINE_KERNEL void OfferScreen::recall(const WorkingSet& set) {
  for (const int s : set.span) {
    const Period& period = window_[s];
    PeriodSolution& found = point_[s];
    const double* sides = set.sides_of(s);
    linalg::for_each_entry(found.x.size(), [&](auto j) {
      const double lower = period.lower[j], upper = period.upper[j];
      found.x[j] = sides[j] > 0 ? upper : lower;
    });
  }
  for (const WorkingOffer& offer : set.offers) point_[offer.stage].x[offer.index] = offer.x;
}

double OfferScreen::distance_of(const WorkingOffer& offer) const {
  return -offer.side * (point_[offer.stage].reduced_cost[offer.index] +
                        window_[offer.stage].curvature[offer.index] * offer.x);
}

void OfferScreen::admit(const WorkingSet& set, int stage, int offer) {
  admitted_.push_back(
      {stage, offer, point_[stage].x[offer], set.sides_of(stage)[offer], kOfferTuning.patience});
}

void OfferScreen::add_admitted(WorkingSet& set) {
  set.add(admitted_);
  admitted_.clear();
}

// The power that an offer at a bound can add (direction 1) or take away (-1).
double OfferScreen::room(int stage, int offer, double side, double direction) const {
  const double width = window_[stage].upper[offer] - window_[stage].lower[offer];
  return linalg::larger(-side * direction * offers_.net_gain[offer], 0) * width;
}

OfferScreen::Need OfferScreen::find_need(const WorkingSet& set, int stage) const {
  const int rows = static_cast<int>(set.rows.size()) / set.stages();
  double surplus = 0;
  for (const double imbalance : point_.imbalances(stage)) surplus += imbalance;
  Need need{static_cast<int>(kOfferTuning.least_near + kOfferTuning.near_per_row * rows),
            kOfferTuning.imbalance_cover * std::abs(surplus) - kFeasibility, surplus < 0 ? 1.0 : -1.0};
  if (!window_.settings().screening) need.offers = offers_.size();

  const auto first = std::partition_point(set.offers.begin(), set.offers.end(),
                                          [&](const WorkingOffer& offer) { return offer.stage < stage; });
  const Period& period = window_[stage];
  int free = 0;
  double free_room = 0;
  for (auto offer = first; offer != set.offers.end() && offer->stage == stage; ++offer) {
    const int j = offer->index;
    if (offer->side == kFree) {
      const double gain = need.direction * offers_.net_gain[j];
      free_room += linalg::larger(gain * (period.upper[j] - offer->x), gain * (period.lower[j] - offer->x));
      ++free;
    } else if (distance_of(*offer) < set.nearness) {
      --need.offers;
      need.power -= room(stage, j, offer->side, need.direction);
    }
  }
  // Each row pins one free offer. Any more are tied in price, and as near to the margin as can be.
  if (const int tied = free - rows; tied > 0 && window_.settings().screening) {
    need.offers -= tied;
    need.power -= free_room * tied / free;
  }
  return need;
}

// True if the offers found would meet the need.
REDLINE_KERNEL bool OfferScreen::collect_within(double nearness, int stage, const double* sides, Need need) {
  const double* distance = trusted_distance_[stage].data();
  candidates_.clear();
  for_each_where(
      trusted_distance_[stage].size(), [=](auto j) { return distance[j] < nearness; },
      [&](int j) {
        candidates_.push_back({distance[j], j});
        need.power -= room(stage, j, sides[j], need.direction);
      });
  return need.power <= 0 && std::ssize(candidates_) >= need.offers;
}

void OfferScreen::add_near_marginal(WorkingSet& set) {
  double mean_nearness = 0;
  for (const int s : set.span) mean_nearness += add_nearest(set, s) / set.stages();
  add_admitted(set);
  set.nearness = std::max(mean_nearness, kOfferTuning.least_nearness);
}

// Returns the nearness that would have suited this stage.
double OfferScreen::add_nearest(const WorkingSet& set, int stage) {
  const OfferTuning& tuning = kOfferTuning;
  Need need = find_need(set, stage);
  const double* sides = set.sides_of(stage);
  for (double within = set.nearness; !collect_within(within, stage, sides, need) && within < kFarthest;)
    within = within < window_.settings().shed_cost ? tuning.widening * within : kFarthest;
  std::sort(candidates_.begin(), candidates_.end());

  double suited = set.nearness * (need.offers < -tuning.small_surplus ? tuning.narrowing : 1);
  for (const auto& [distance, offer] : candidates_) {
    const double power = room(stage, offer, sides[offer], need.direction);
    const bool is_mispriced = distance < -kPriceTolerance;
    const bool gives_power = need.power > 0 && power > 0;
    const bool is_very_near =
        distance < tuning.very_near * set.nearness && need.offers > -tuning.large_surplus;
    if (!(need.offers > 0 || is_mispriced || gives_power || is_very_near)) continue;
    if (need.offers > 0) suited = std::max(suited, tuning.headroom * distance);
    need.offers -= is_mispriced ? 0 : 1;
    need.power -= power;
    admit(set, stage, offer);
  }
  return suited;
}

// Prices that are far off make nearly every offer look attractive. Those that matter are the first to
// cross zero on the way from the trusted prices to these.
REDLINE_KERNEL bool OfferScreen::add_mispriced(WorkingSet& set, bool trusted) {
  const std::size_t most = kOfferTuning.least_new + set.offers.size() / set.stages() / 2;
  bool added = false;
  for (const int s : set.span) {
    measure_distances(window_[s], set.sides_of(s), point_[s], distance_);
    const double *distance = distance_.data(), *before = trusted_distance_[s].data();
    candidates_.clear();
    for_each_where(
        distance_.size(), [=](auto j) { return !(distance[j] >= -kPriceTolerance); },
        [&](int j) {
          const double rank = (std::max(before[j], 0.0) + kPriceTolerance) / -distance[j];
          candidates_.push_back({linalg::nan_as_infinity(rank), j});
        });
    if (candidates_.size() > most) {
      std::nth_element(candidates_.begin(), candidates_.begin() + static_cast<int>(most), candidates_.end());
      candidates_.resize(most);
    }
    for (const Candidate& candidate : candidates_) admit(set, s, candidate.index);
    added |= !candidates_.empty();
    if (trusted) std::swap(distance_, trusted_distance_[s]);
  }
  add_admitted(set);
  return added;
}

double OfferScreen::possible_gain(Span span) const {
  double gain = 0;
  for (const int s : span) gain += window_.probability(s) * gain_of_moving(window_[s], point_[s]);
  return gain;
}

}  // namespace redline::dispatch
