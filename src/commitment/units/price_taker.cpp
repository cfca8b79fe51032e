#include "commitment/units/price_taker.hpp"

#include <algorithm>

namespace redline::commitment {

void PriceTaker::face(const Generator& generator, int hour, double lmp, std::span<const double> prices,
                      double toll) {
  generator_ = &generator;
  curve_ = &generator.curve(hour);
  lmp_ = lmp;
  up_.clear();
  down_.clear();
  reach_left_.resize(generator.offers.size());
  for (int k = 0; k < std::ssize(generator.offers); ++k) {
    const ReserveOffer& offer = generator.offers[k];
    reach_left_[k] = offer.reach;
    const double earned = margin(offer, prices) - (offer.up ? toll : 0);
    if (earned <= 0) continue;
    std::vector<Rung>& ladder = offer.up ? up_ : down_;
    ladder.push_back({0, earned, k});
    for (std::size_t i = ladder.size() - 1; i > 0 && ladder[i - 1].margin < earned; --i)
      std::swap(ladder[i - 1], ladder[i]);
  }
  for (const bool up : {true, false}) {
    std::vector<Rung>& ladder = up ? up_ : down_;
    const double end = ladder.empty() ? 0 : build_ladder(up, ladder);
    ladder.emplace_back().begin = end;
  }
}

// Gives the MW that the offers can use in all.
double PriceTaker::build_ladder(bool up, std::vector<Rung>& ladder) {
  const std::vector<ReserveOffer>& offers = generator_->offers;
  double used = 0;
  for (Rung& rung : ladder) {
    double held = std::min(offers[rung.offer].limit, curve_->maximum - curve_->minimum - used);
    for (std::size_t k = rung.offer; k < offers.size(); ++k) {
      if (offers[k].up == up) held = std::min(held, reach_left_[k]);
    }
    for (std::size_t k = rung.offer; k < offers.size(); ++k) {
      if (offers[k].up == up) reach_left_[k] -= held;
    }
    rung.begin = used;
    used += held;
  }
  return used;
}

PriceTaker::Choice PriceTaker::choose(const Range& range) const {
  const double minimum = curve_->minimum;
  const double low = range.low - minimum, high = range.high - minimum, headroom = range.top - minimum;
  double cost = curve_->cost - lmp_ * minimum;
  std::size_t up = 0, down = 0;  // the rungs that the next MW of output takes from, and gives to
  for (; up + 1 < up_.size() && up_[up + 1].begin < headroom; ++up)
    cost -= up_[up].margin * (up_[up + 1].begin - up_[up].begin);
  cost -= up_[up].margin * (headroom - up_[up].begin);

  double above = 0, segment_end = 0;
  for (const Curve::Segment& segment : curve_->segments) {
    segment_end = std::min(segment_end + segment.width, high);
    while (above < segment_end) {
      const double slope = segment.price - lmp_ + up_[up].margin - down_[down].margin;
      if (slope >= 0 && above >= low) return {cost, minimum + above};
      const double up_end = headroom - up_[up].begin;
      const double down_end = down + 1 < down_.size() ? down_[down + 1].begin : kInfinity;
      const double next = std::min({slope >= 0 ? low : kInfinity, segment_end, up_end, down_end});
      cost += slope * (next - above);
      above = next;
      if (above >= up_end && up > 0) --up;
      if (above >= down_end) ++down;
    }
  }
  return {cost, minimum + above};
}

double PriceTaker::deliver(const Range& range, double output, Supply& supply) const {
  supply.power[generator_->bus] += output;
  const auto hold = [&](const std::vector<Rung>& ladder, double room) {
    for (std::size_t k = 0; k + 1 < ladder.size() && ladder[k].begin < room; ++k)
      supply.add(generator_->offers[ladder[k].offer], std::min(ladder[k + 1].begin, room) - ladder[k].begin);
  };
  hold(up_, range.top - output);
  hold(down_, output - curve_->minimum);
  return std::min(up_.back().begin, range.top - output);
}

}  // namespace redline::commitment
