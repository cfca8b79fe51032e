#include "dispatch/convex/offer_screen.hpp"

#include "linalg/lanes.hpp"
#include "solver/active_set.hpp"

namespace redline::dispatch {
namespace {

using linalg::clamped;
using linalg::for_each_where;
using solver::kFree;

constexpr double kFarthest = 1e12;  // $/MWh: farther than any offer that can move

// The set holds this many offers near the margin, and more for each row; the speed is flat in both.
constexpr double kLeastNearOffers = 10, kNearOffersPerRow = 0.8;
constexpr double kImbalanceCover = 1.2;
constexpr int kOfferPatience = 2;  // solves for which an offer that has moved is kept
constexpr std::size_t kLeastNewOffers = 12;

/// The x in [lower, upper] that minimises slope x + curvature x^2 / 2.
inline double best_response(double slope, double curvature, double lower, double upper) {
  return slope + curvature * lower >= 0 ? lower : slope + curvature * upper <= 0 ? upper : -slope / curvature;
}

REDLINE_KERNEL double supply_at(const Offers& offers, const Stage& stage, double price) {
  const int count = offers.size();
  linalg::Sum supply;
  linalg::for_each_entry(count, [&](auto j, auto lane) {
    const double gain = offers.net_gain[j];
    supply.add(lane, gain * best_response(stage.offer_cost[j] - gain * price, stage.offer_curvature[j],
                                          stage.lower[j], stage.upper[j]));
  });
  return supply.total();
}

inline double distance_to_move(double side, double slope, double lower, double upper) {
  const double outside = side == kFree ? kInfinity : -side * slope;
  return lower < upper ? outside : kInfinity;
}

REDLINE_KERNEL void move_to_favoured_bounds(const Offers& offers, double* sides, Stage& stage,
                                            Vector& distance) {
  linalg::for_each_entry(offers.size(), [&](auto j) {
    const double lower = stage.lower[j], upper = stage.upper[j], was = sides[j];
    const double middle_slope = stage.reduced_cost[j] + stage.offer_curvature[j] * (lower + upper) / 2;
    const double side = was * middle_slope > kPriceTolerance ? -was : was;
    const double x = side > 0 ? upper : lower;
    sides[j] = side;
    stage.x[j] = x;
    distance[j] = distance_to_move(side, stage.reduced_cost[j] + stage.offer_curvature[j] * x, lower, upper);
  });
}

REDLINE_KERNEL void measure_distances(const Offers& offers, const double* sides, const Stage& stage,
                                      Vector& distance) {
  distance.resize(offers.size());
  linalg::for_each_entry(offers.size(), [&](auto j) {
    const double slope = stage.reduced_cost[j] + stage.offer_curvature[j] * stage.x[j];
    distance[j] = distance_to_move(sides[j], slope, stage.lower[j], stage.upper[j]);
  });
}

REDLINE_KERNEL double gain_of_moving(const Offers& offers, const Stage& stage) {
  const int count = offers.size() & -linalg::kLanes;
  linalg::Sum gain;
  linalg::for_each_entry(count, [&](auto j, auto lane) {
    const double slope = stage.reduced_cost[j], curvature = stage.offer_curvature[j], x = stage.x[j];
    const double best = best_response(slope, curvature, stage.lower[j], stage.upper[j]);
    gain.add(lane, (x - best) * (slope + curvature * (x + best) / 2));
  });
  return gain.total();
}

}  // namespace

double OfferScreen::merit_order_price(int stage) const {
  constexpr int kBisections = 18;
  const Offers& offers = window_.market().offers;
  double load = 0;
  for (const double injection : window_[stage].fixed_injection) load -= injection;
  double low = -window_.settings().spill_cost, high = window_.settings().shed_cost;
  for (int k = 0; k < kBisections; ++k) {
    const double middle = (low + high) / 2;
    (supply_at(offers, window_[stage], middle) < load ? low : high) = middle;
  }
  return (low + high) / 2;
}

void OfferScreen::follow_prices(WorkingSet& set) {
  const Offers& offers = window_.market().offers;
  if (std::ssize(trusted_distance_) < window_.size()) trusted_distance_.resize(window_.size());
  std::erase_if(set.offers, [&](WorkingOffer& offer) { return !stays(set, offer); });
  for (int s = 0; s < window_.size(); ++s) {
    trusted_distance_[s].resize(offers.size());
    move_to_favoured_bounds(offers, set.sides_of(s), window_[s], trusted_distance_[s]);
    if (window_.market().has_unbounded_offers) add_unbounded(set, s);
  }
  for (const WorkingOffer& offer : set.offers) window_[offer.stage].x[offer.index] = offer.x;
}

// A limit that only stands in for infinity is no place to wait, so such an offer starts free at zero.
void OfferScreen::add_unbounded(WorkingSet& set, int stage) {
  const Stage& now = window_[stage];
  for (int j = 0; j < window_.market().offers.end_of_links; ++j) {
    if (set.sides_of(stage)[j] == kFree || !window_.market().is_at_reach(j, now.x[j])) continue;
    set.add(WorkingOffer{stage, j, clamped(0, now.lower[j], now.upper[j]), kFree});
    trusted_distance_[stage][j] = kInfinity;
  }
}

bool OfferScreen::stays(WorkingSet& set, WorkingOffer& offer) {
  const Stage& stage = window_[offer.stage];
  const double lower = stage.lower[offer.index], upper = stage.upper[offer.index];
  offer.x = offer.side == kFree ? clamped(offer.x, lower, upper) : offer.side > 0 ? upper : lower;
  const bool wanted = offer.idle++ < kOfferPatience || distance_of(offer) < set.nearness;
  if (lower < upper && (wanted || offer.side == kFree || !window_.settings().screening)) return true;
  set.sides_of(offer.stage)[offer.index] = offer.side > 0 ? solver::kAtUpper : solver::kAtLower;
  return false;
}

REDLINE_KERNEL void OfferScreen::recall(WorkingSet& set) const {
  for (int s = 0; s < window_.size(); ++s) {
    Stage& stage = window_[s];
    const double* sides = set.sides_of(s);
    linalg::for_each_entry(stage.x.size(), [&](auto j) {
      const double lower = stage.lower[j], upper = stage.upper[j];
      stage.x[j] = sides[j] > 0 ? upper : lower;
    });
  }
  for (const WorkingOffer& offer : set.offers) window_[offer.stage].x[offer.index] = offer.x;
}

double OfferScreen::distance_of(const WorkingOffer& offer) const {
  return -offer.side * (window_[offer.stage].reduced_cost[offer.index] +
                        window_[offer.stage].offer_curvature[offer.index] * offer.x);
}

void OfferScreen::admit(WorkingSet& set, int stage, int offer) const {
  set.add(WorkingOffer{stage, offer, window_[stage].x[offer], set.sides_of(stage)[offer], kOfferPatience});
}

// The power that an offer at a bound can add (direction 1) or take away (-1).
double OfferScreen::room(int stage, int offer, double side, double direction) const {
  const double width = window_[stage].upper[offer] - window_[stage].lower[offer];
  return linalg::larger(-side * direction * window_.market().offers.net_gain[offer], 0) * width;
}

OfferScreen::Need OfferScreen::find_need(const WorkingSet& set, int stage) const {
  const int rows = static_cast<int>(set.rows.size()) / window_.size();
  double surplus = 0;
  for (const double imbalance : window_[stage].imbalance) surplus += imbalance;
  Need need{static_cast<int>(kLeastNearOffers + kNearOffersPerRow * rows),
            kImbalanceCover * std::abs(surplus) - kFeasibility, surplus < 0 ? 1.0 : -1.0};
  if (!window_.settings().screening) need.offers = window_.market().offers.size();

  const auto first = std::partition_point(set.offers.begin(), set.offers.end(),
                                          [&](const WorkingOffer& offer) { return offer.stage < stage; });
  for (auto offer = first; offer != set.offers.end() && offer->stage == stage; ++offer) {
    const double near = distance_of(*offer) < set.nearness ? 1 : 0;
    need.offers -= static_cast<int>(near * offer->side * offer->side);
    need.power -= near * room(stage, offer->index, offer->side, need.direction);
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

// `nearness` is steered so that about the wanted number of offers lie within it. Few then come or go.
void OfferScreen::add_near_marginal(WorkingSet& set) {
  constexpr double kLeastNearness = 1e-3, kNarrowing = 0.7, kWidening = 2, kHeadroom = 1.05, kVeryNear = 0.5;
  constexpr int kSmallSurplus = 2, kLargeSurplus = 6;
  double next_nearness = 0;
  for (int s = 0; s < window_.size(); ++s) {
    Need need = find_need(set, s);
    const double* sides = set.sides_of(s);
    double nearness = set.nearness, reached = set.nearness * (need.offers < -kSmallSurplus ? kNarrowing : 1);
    while (!collect_within(nearness, s, sides, need) && nearness < kFarthest) {
      nearness = nearness < window_.settings().shed_cost ? kWidening * nearness : kFarthest;
    }
    std::sort(candidates_.begin(), candidates_.end());
    for (const auto& [distance, offer] : candidates_) {
      const double power = room(s, offer, sides[offer], need.direction);
      const bool counts =
          need.offers > 0 || (distance < set.nearness * kVeryNear && need.offers > -kLargeSurplus);
      if (!counts && !(need.power > 0 && power > 0) && distance >= -kPriceTolerance) continue;
      if (need.offers > 0) reached = std::max(reached, kHeadroom * distance);
      need.offers -= distance >= -kPriceTolerance ? 1 : 0;
      need.power -= power;
      admit(set, s, offer);
    }
    next_nearness += reached / window_.size();
  }
  set.nearness = std::max(next_nearness, kLeastNearness);
}

// Prices that are far off make nearly every offer look attractive. Those that matter are the first to
// cross zero on the way from the trusted prices to these.
REDLINE_KERNEL bool OfferScreen::add_mispriced(WorkingSet& set, bool trusted) {
  const std::size_t most = kLeastNewOffers + set.offers.size() / window_.size() / 2;
  bool added = false;
  for (int s = 0; s < window_.size(); ++s) {
    measure_distances(window_.market().offers, set.sides_of(s), window_[s], distance_);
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
  return added;
}

double OfferScreen::possible_gain() const {
  double gain = 0;
  for (int s = 0; s < window_.size(); ++s) gain += gain_of_moving(window_.market().offers, window_[s]);
  return gain;
}

}  // namespace redline::dispatch
