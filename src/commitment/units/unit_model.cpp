// What a generator's rules allow: its duties, its modes and their ranges.
#include "commitment/units/unit_model.hpp"

#include <algorithm>
#include <cmath>

#include "base/contract.hpp"

namespace redline::commitment {
namespace {

constexpr double kSameOutput = 1e-7;  // MW

}  // namespace

UnitModel::UnitModel(const Generator& generator, int hours)
    : generator_(&generator), hours_(hours), starts_(hours + 1), stops_(hours + 1), full_before_(hours + 1) {
  REDLINE_EXPECT(hours > 0 && generator.min_up >= 1 && generator.min_down >= 1);
  REDLINE_EXPECT(generator.curves.size() == 1 || std::ssize(generator.curves) == hours);
  cold_after_ = generator.min_down;
  for (const Generator::StartCost& step : generator.start_costs)
    cold_after_ = std::max(cold_after_, static_cast<int>(std::ceil(std::min<double>(step.hours_off, hours))));
  set_ramps();
  set_duties();
  set_modes();
}

// Where the limits move faster than the unit can, they win. So every schedule has a dispatch.
void UnitModel::set_ramps() {
  const Generator& unit = *generator_;
  rise_.assign(hours_, unit.ramp_up);
  fall_.assign(hours_, unit.ramp_down);
  if (unit.output_before) {
    rise_[0] = std::max(rise_[0], unit.curve(0).minimum - *unit.output_before);
    fall_[0] = std::max(fall_[0], *unit.output_before - unit.curve(0).maximum);
  }
  for (int t = 1; t < hours_; ++t) {
    const Curve &last = unit.curve(t - 1), &now = unit.curve(t);
    rise_[t] = std::max(rise_[t], now.minimum - last.minimum);
    fall_[t] = std::max({fall_[t], last.minimum - now.minimum, last.maximum - now.maximum});
  }
}

void UnitModel::set_duties() {
  const Generator& unit = *generator_;
  const bool was_on = unit.before == Generator::Before::on;
  int on_until = was_on ? unit.hours_owed : 0;
  if (was_on && unit.output_before) {
    double least = *unit.output_before;  // in the hour before t
    for (int t = 0; t < hours_; ++t) {
      const double last_output = std::min(unit.stop_limit, unit.stop_output);
      if (least > std::max(last_output, unit.curve(std::max(t - 1, 0)).minimum) + kSameOutput)
        on_until = std::max(on_until, t + 1);
      least = std::max(least - fall_[t], unit.curve(t).minimum);
    }
  }
  int off_until = unit.before == Generator::Before::off ? unit.hours_owed : 0;
  duty_.assign(hours_, Duty::free);
  for (int t = 0; t < hours_; ++t) {
    if (unit.is_out(t)) {
      if (t == 0 ? was_on : duty_[t - 1] == Duty::on) off_until = t + unit.min_down;
      on_until = 0;
    }
    if (unit.is_out(t) || t < off_until) {
      duty_[t] = Duty::off;
    } else if (unit.must_run || t < on_until) {
      duty_[t] = Duty::on;
    }
  }
  has_choice_ = std::ranges::count(duty_, Duty::free) > 0;
  if (unit.stop_cost < 0 || (!unit.start_costs.empty() && unit.start_costs.front().cost < 0)) return;
  can_stay_on_ = unit.before != Generator::Before::off && std::ranges::count(duty_, Duty::off) == 0;
  can_stay_off_ = !was_on && std::ranges::count(duty_, Duty::on) == 0;
}

// The output before the first hour bounds a unit for as long as it cannot have stopped and started again.
std::vector<Range> UnitModel::ranges_from_before() const {
  const Generator& unit = *generator_;
  std::vector<Range> ranges(hours_);
  const bool is_tied = unit.before == Generator::Before::on && unit.output_before;
  const auto first_stop = std::ranges::find_if(duty_, [](Duty d) { return d != Duty::on; }) - duty_.begin();
  double low = unit.output_before.value_or(0), high = low;
  for (int t = 0; t < hours_; ++t) {
    const Curve& curve = unit.curve(t);
    ranges[t] = {curve.minimum, curve.maximum, curve.maximum};
    if (!is_tied || t >= first_stop + unit.min_down) continue;
    low = std::clamp(low - fall_[t], curve.minimum, curve.maximum);
    high = std::clamp(high + rise_[t], low, curve.maximum);
    ranges[t] = {low, high, unit.pglib_rules ? high : curve.maximum};
  }
  return ranges;
}

// A negative count of hours stands for a start, or a stop, that is too far away to matter.
Range UnitModel::narrowed(Range range, int hour, int since_start, int until_stop) const {
  const Generator& unit = *generator_;
  if (since_start >= 0) {
    const int first = std::max(hour - since_start, 0);
    double most = std::max(unit.start_limit, unit.curve(first).minimum);
    for (int k = since_start - 1; k >= 0; --k) most += rise_[std::max(hour - k, 0)];
    range.high = std::min(range.high, most);
    if (since_start == 0 || unit.pglib_rules) range.top = std::min(range.top, most);
  }
  if (until_stop >= 0) {
    const int last = std::min(hour + until_stop, hours_ - 1);
    double most = std::max(std::min(unit.stop_limit, unit.stop_output), unit.curve(last).minimum);
    for (int k = 1; k <= until_stop; ++k) most += fall_[std::min(hour + k, hours_ - 1)];
    range.high = std::min(range.high, most);
    if (until_stop == 0) range.top = std::min(range.top, unit.stop_limit);
  }
  range.high = std::max(range.high, range.low);
  range.top = std::max(range.top, range.high);
  return range;
}

void UnitModel::set_modes() {
  const std::vector<Range> full = ranges_from_before();
  std::vector<Range> ranges(hours_);
  const auto narrows = [&](int since_start, int until_stop) {
    for (int t = 0; t < hours_; ++t) ranges[t] = narrowed(full[t], t, since_start, until_stop);
    return ranges != full;
  };
  while (rising_ < kLongestRamp && narrows(rising_, -1)) ++rising_;
  while (falling_ < kLongestRamp && narrows(-1, falling_)) ++falling_;

  ranges_.assign(hours_, Range{});
  ranges_.insert(ranges_.end(), full.begin(), full.end());
  for (int since = 0; since <= rising_; ++since) {
    for (int until = 0; until <= falling_; ++until) {
      if (since < rising_ && until < falling_ && since + until + 1 < generator_->min_up) continue;
      narrows(since < rising_ ? since : -1, until < falling_ ? until : -1);
      int mode = kFull;
      while (mode < modes() && !std::equal(ranges.begin(), ranges.end(), &range(0, mode))) ++mode;
      if (mode == modes()) ranges_.insert(ranges_.end(), ranges.begin(), ranges.end());
      mode_[since][until] = static_cast<Mode>(mode);
    }
  }
}

}  // namespace redline::commitment
