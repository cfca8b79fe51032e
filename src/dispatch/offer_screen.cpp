#include "dispatch/offer_screen.hpp"

#include "linalg/select.hpp"
#include "solver/active_set.hpp"
#include "solver/tune.hpp"

namespace redline::dispatch {
namespace {

using linalg::clamped;
using linalg::for_each_where;

constexpr double kFarthest = 1e12;  // $/MWh: farther than any offer that can move

/// The x in [lower, upper] that minimises slope x + curvature x^2 / 2.
inline double best_response(double slope, double curvature, double lower, double upper) {
  return slope + curvature * lower >= 0 ? lower : slope + curvature * upper <= 0 ? upper : -slope / curvature;
}

REDLINE_KERNEL double supply_at(const Offers& offers, const Stage& stage, double price) {
  const int count = offers.size();
  double supply = 0;
#pragma omp simd reduction(+ : supply)
  for (int j = 0; j < count; ++j) {
    const double gain = j >= offers.first_link && j < offers.end_of_links ? 0.0 : offers.gain[j];
    supply += gain * best_response(offers.cost[j] - gain * price, offers.curvature[j], stage.lower[j],
                                   stage.upper[j]);
  }
  return supply;
}

REDLINE_KERNEL void place_at_bounds(const Offers& offers, double tie, Place* places, Stage& stage) {
  const int count = offers.size() & -linalg::kLanes;
  auto* place = reinterpret_cast<std::uint8_t*>(places);
  const double *lowers = stage.lower.data(), *uppers = stage.upper.data(),
               *slopes = stage.reduced_cost.data();
  const double* curvatures = offers.curvature.data();
  double* x = stage.x.data();
#pragma omp simd
  for (int j = 0; j < count; ++j) {
    const double lower = lowers[j], upper = uppers[j];
    const double slope = slopes[j] + curvatures[j] * (lower + upper) / 2;
    const std::int64_t was = place[j], favoured = slope > tie ? 0 : slope < -tie ? 1 : was;
    const std::int64_t now = was == static_cast<std::int64_t>(Place::working) ? was : favoured;
    place[j] = static_cast<std::uint8_t>(now);
    x[j] = now == static_cast<std::int64_t>(Place::upper) ? upper : lower;
  }
}

REDLINE_KERNEL double gain_of_moving(const Offers& offers, const Stage& stage) {
  const int count = offers.size() & -linalg::kLanes;
  double gain = 0;
#pragma omp simd reduction(+ : gain)
  for (int j = 0; j < count; ++j) {
    const double slope = stage.reduced_cost[j], curvature = offers.curvature[j], x = stage.x[j];
    const double best = best_response(slope, curvature, stage.lower[j], stage.upper[j]);
    gain += (x - best) * (slope + curvature * (x + best) / 2);
  }
  return gain;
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

void OfferScreen::release_idle(WorkingSet& set) const {
  const int patience = TUNE(OIDLE, 3);
  std::erase_if(set.offers, [&](WorkingOffer& offer) {
    const Stage& stage = window_[offer.stage];
    const bool movable = stage.lower[offer.index] < stage.upper[offer.index];
    ++offer.idle;
    if (movable && (offer.side == solver::kFree || offer.idle <= patience || !window_.settings().screening))
      return false;
    set.places_of(offer.stage)[offer.index] = offer.side == solver::kAtUpper ? Place::upper : Place::lower;
    return true;
  });
}

void OfferScreen::place(WorkingSet& set, bool follow_prices) const {
  const double tie = follow_prices ? kPriceTolerance : kInfinity;
  for (int s = 0; s < window_.size(); ++s)
    place_at_bounds(window_.market().offers, tie, set.places_of(s), window_[s]);
  for (WorkingOffer& offer : set.offers) {
    Stage& stage = window_[offer.stage];
    const double lower = stage.lower[offer.index], upper = stage.upper[offer.index];
    if (follow_prices)
      offer.x = offer.side == solver::kFree      ? clamped(offer.x, lower, upper)
                : offer.side == solver::kAtUpper ? upper
                                                 : lower;
    stage.x[offer.index] = offer.x;
  }
}

REDLINE_KERNEL void OfferScreen::measure_distances(int stage_index, const Place* places,
                                                   Vector& distance) const {
  const Stage& stage = window_[stage_index];
  const Vector& curvature = window_.market().offers.curvature;
  distance.resize(curvature.size());
  const int count = distance.padded_size();
  const auto* place = reinterpret_cast<const std::uint8_t*>(places);
#pragma omp simd
  for (int j = 0; j < count; ++j) {
    const double slope = stage.reduced_cost[j] + curvature[j] * stage.x[j];
    const std::int64_t at = place[j];
    const double outside = at == 0 ? slope : at == 1 ? -slope : kInfinity;
    distance[j] = stage.lower[j] < stage.upper[j] ? outside : kInfinity;
  }
}

void OfferScreen::admit(WorkingSet& set, int stage, int offer) const {
  const double side = set.places_of(stage)[offer] == Place::upper ? solver::kAtUpper : solver::kAtLower;
  set.add(WorkingOffer{stage, offer, window_[stage].x[offer], side, static_cast<int>(TUNE(NEWIDLE, 100))});
}

// The power that an offer at a bound can add (direction 1) or take away (-1).
double OfferScreen::room(int stage, int offer, Place place, double direction) const {
  const Offers& offers = window_.market().offers;
  const double moves = place == Place::upper ? -offers.gain[offer] : offers.gain[offer];
  return moves * direction > 0 && !offers.is_link(offer)
             ? window_[stage].upper[offer] - window_[stage].lower[offer]
             : 0;
}

REDLINE_KERNEL double OfferScreen::collect_within(int stage, double nearness, double direction,
                                                  const Place* places) {
  const double* distance = trusted_distance_[stage].data();
  double total_room = 0;
  candidates_.clear();
  for_each_where(
      trusted_distance_[stage].size(), [=](auto j) { return distance[j] < nearness; },
      [&](int j) {
        candidates_.push_back({distance[j], j});
        total_room += room(stage, j, places[j], direction);
      });
  return total_room;
}

void OfferScreen::add_near_marginal(WorkingSet& set) {
  if (std::ssize(trusted_distance_) < window_.size()) trusted_distance_.resize(window_.size());
  const int rows = static_cast<int>(set.rows.size()) / window_.size();
  const int wanted = window_.settings().screening ? TUNE(NEAR0, 12) + TUNE(NEAR1, 1.5) * rows
                                                  : window_.market().offers.size();
  for (int s = 0; s < window_.size(); ++s) {
    measure_distances(s, set.places_of(s), trusted_distance_[s]);
    add_near_marginal(set, s, wanted);
  }
}

void OfferScreen::add_near_marginal(WorkingSet& set, int stage, int wanted) {
  constexpr double kWidening = 4, kHeadroom = 1.5, kLeastNearness = 1e-3;
  double surplus = 0;
  for (const double imbalance : window_[stage].imbalance) surplus += imbalance;
  const double direction = surplus < 0 ? 1 : -1;
  double needed = TUNE(COVER, 1.5) * std::abs(surplus);

  const Place* places = set.places_of(stage);
  double nearness = set.nearness;
  while ((collect_within(stage, nearness, direction, places) < needed || std::ssize(candidates_) < wanted) &&
         nearness < kFarthest) {
    nearness *= nearness < window_.settings().shed_cost ? kWidening : kFarthest;
  }
  std::sort(candidates_.begin(), candidates_.end());
  for (const auto& [distance, offer] : candidates_) {
    const double covers = room(stage, offer, places[offer], direction);
    if (wanted <= 0 && needed <= 0 && distance >= -kPriceTolerance) break;
    if (wanted <= 0 && covers == 0 && distance >= -kPriceTolerance) continue;
    if (distance >= -kPriceTolerance) --wanted;
    needed -= covers;
    set.nearness = std::max(kHeadroom * distance, kLeastNearness);
    admit(set, stage, offer);
  }
}

// Prices that are far off make nearly every offer look attractive. Those that matter are the first to
// cross zero on the way from the trusted prices to these.
REDLINE_KERNEL bool OfferScreen::add_mispriced(WorkingSet& set, bool trusted) {
  const std::size_t most = TUNE(MIS0, 12) + TUNE(MIS1, 0.5) * set.offers.size() / window_.size();
  bool added = false;
  for (int s = 0; s < window_.size(); ++s) {
    measure_distances(s, set.places_of(s), distance_);
    const double *distance = distance_.data(), *before = trusted_distance_[s].data();
    candidates_.clear();
    for_each_where(
        distance_.size(), [=](auto j) { return distance[j] < -kPriceTolerance; },
        [&](int j) {
          candidates_.push_back({(std::max(before[j], 0.0) + kPriceTolerance) / -distance[j], j});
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
