#include "simulation/clocks.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <tuple>
#include <utility>

#include "simulation/timeline.hpp"

namespace redline {
namespace {

/// Whatever `b` allows from here on, `a` does too.
bool is_as_cool(const LineClock& a, const LineClock& b) {
  const bool as_rested = a.beyond_normal == 0 || a.rest >= b.rest;
  return a.beyond_normal <= b.beyond_normal && a.beyond_lte <= b.beyond_lte && as_rested;
}

}  // namespace

ClockLimits ClockLimits::in_periods(Duration lte, Duration ste, Duration cooling, Duration step,
                                    AfterSte after_ste) {
  const auto count = [](std::int64_t periods) {
    return static_cast<int>(std::min<std::int64_t>(periods, std::numeric_limits<int>::max()));
  };
  const bool partial = cooling % step != Duration::zero();
  return {count(lte / step), count(ste / step), count(cooling / step + (partial ? 1 : 0)), after_ste};
}

int ClockLimits::open_zone(const LineClock& clock) const {
  if (clock.beyond_normal >= lte) return 0;
  if (clock.beyond_lte < ste) return 2;
  // A limit of zero closes the STE zone, but there is then nothing to cool from.
  return after_ste == AfterSte::cool && ste > 0 ? 0 : 1;
}

void ClockLimits::advance(LineClock& clock, int zone) const {
  clock.beyond_normal += zone > 0 ? 1 : 0;
  clock.beyond_lte += zone > 1 ? 1 : 0;
  clock.rest = zone > 0 ? 0 : clock.rest + 1;
  if (clock.rest >= cooling || clock.beyond_normal == 0) clock = {};
}

ThermalClocks::ThermalClocks(const Study& study, const Options& options)
    : model_(options.dispatch.model),
      futures_(futures_of(options)),
      limits_(study.network.lines.size(),
              ClockLimits::in_periods(options.lte_limit, options.ste_limit, options.cooling, options.step,
                                      options.after_ste)),
      clocks_(limits_.size()) {
  for (const LineTimeLimits& own : study.time_limits) {
    limits_.at(own.line) = ClockLimits::in_periods(
        own.lte_limit.value_or(options.lte_limit), own.ste_limit.value_or(options.ste_limit),
        own.cooling.value_or(options.cooling), options.step, options.after_ste);
  }
  running_.reserve(limits_.size());
  when_cool_.reserve(limits_.size());
  for (const ClockLimits& limits : limits_)
    when_cool_.push_back(model_ == Model::relaxed ? 2 : limits.open_zone({}));
}

void ThermalClocks::open_zones(int stage, std::span<std::uint8_t> zones) const {
  if (model_ == Model::strict || emergency_[stage] == 0) {
    std::fill(zones.begin(), zones.end(), 0);
    return;
  }
  std::copy(when_cool_.begin(), when_cool_.end(), zones.begin());
  if (model_ == Model::relaxed) return;
  const int ahead = tree().ahead(stage);
  for (const int line : running_) {
    LineClock clock = clocks_[line];
    for (int k = 0; k < ahead; ++k) limits_[line].advance(clock, 0);
    zones[line] = limits_[line].open_zone(clock);
  }
}

bool ThermalClocks::allows(int line, std::span<const std::uint8_t> zones) const {
  for (int future = 0, futures = tree().futures(); future < futures; ++future) {
    if (!allows_future(line, future, zones)) return false;
  }
  return true;
}

bool ThermalClocks::allows_future(int line, int future, std::span<const std::uint8_t> zones) const {
  const model::ScenarioTree stages = tree();
  LineClock clock = clocks_[line];
  for (int ahead = 0; ahead <= stages.length(); ++ahead) {
    const int s = stages.stage(future, ahead);
    if (zones[s] > open_zone(line, clock, s)) return false;
    limits_[line].advance(clock, zones[s]);
  }
  return may_end_with(line, future, clock);
}

bool ThermalClocks::may_end_with(int line, int future, const LineClock& clock) const {
  return hottest_end_.empty() || is_as_cool(clock, hottest_end_[future * clocks_.size() + line]);
}

void ThermalClocks::hold_to(std::span<const LineClock> at_end, std::span<const model::ZoneUse> suggested) {
  hottest_end_ = at_end;
  suggested_ = suggested;
}

bool ThermalClocks::release() {
  suggested_ = {};
  return !std::exchange(hottest_end_, {}).empty();
}

// Once the present's zone is chosen, the futures have nothing to do with each other.
void ThermalClocks::best_schedule(int line, std::span<const model::ZoneWorths> worths,
                                  std::span<std::uint8_t> zones) const {
  const auto schedule_after = [&](int present) {
    zones[0] = present;
    double worth = worths[0][present];
    for (int future = 0; future < tree().futures(); ++future)
      worth += schedule_future(line, future, worths, zones);
    return worth;
  };
  int best = 0;
  double most = -kInfinity;
  for (int zone = 0; zone <= open_zone(line, clocks_[line], 0); ++zone) {
    const double worth = schedule_after(zone);
    if (worth > most) std::tie(best, most) = std::pair(zone, worth);
  }
  schedule_after(best);
}

// Dynamic programming over the clock's readings. A path is dropped if another is worth as much and has used
// no more time.
double ThermalClocks::schedule_future(int line, int future, std::span<const model::ZoneWorths> worths,
                                      std::span<std::uint8_t> zones) const {
  const auto beats = [](const Path& a, const Path& b) {
    return a.worth >= b.worth && is_as_cool(a.clock, b.clock);
  };
  const model::ScenarioTree stages = tree();
  paths_.assign(1, {clocks_[line]});
  limits_[line].advance(paths_[0].clock, zones[0]);
  int first = 0;
  for (int ahead = 1; ahead <= stages.length(); ++ahead) {
    const int s = stages.stage(future, ahead), last = static_cast<int>(paths_.size());
    for (int k = first; k < last; ++k) {
      const int open = open_zone(line, paths_[k].clock, s);
      for (std::uint8_t zone = 0; zone <= open; ++zone) {
        Path next{paths_[k].clock, paths_[k].worth + worths[s][zone], k, zone};
        limits_[line].advance(next.clock, zone);
        const auto rivals = paths_.begin() + last;
        if (std::any_of(rivals, paths_.end(), [&](const Path& rival) { return beats(rival, next); }))
          continue;
        paths_.erase(
            std::remove_if(rivals, paths_.end(), [&](const Path& rival) { return beats(next, rival); }),
            paths_.end());
        paths_.push_back(next);
      }
    }
    first = last;
  }
  const auto worth_of = [&](const Path& end) {
    return may_end_with(line, future, end.clock) ? end.worth : -kInfinity;
  };
  const Path* path = &*std::ranges::max_element(paths_.begin() + first, paths_.end(), {}, worth_of);
  const double worth = worth_of(*path);
  // If even rest is too little, it is still the nearest.
  for (int ahead = stages.length(); ahead > 0; --ahead, path = &paths_[path->previous])
    zones[stages.stage(future, ahead)] = worth > -kInfinity ? path->zone : 0;
  return worth;
}

model::ClockReading ThermalClocks::reading(int line) const {
  const LineClock& clock = clocks_[line];
  const ClockLimits& limits = limits_[line];
  return {{clock.beyond_normal, clock.beyond_lte},
          {limits.lte, limits.ste},
          clock.rest,
          limits.cooling,
          limits.after_ste == AfterSte::cool && limits.ste > 0};
}

void ThermalClocks::advance(std::span<const std::uint8_t> zones) {
  const auto* const begin = zones.data();
  const auto* const end = begin + zones.size();
  for (const int zone : {1, 2}) {
    for (const auto* at = begin; at != end; ++at) {
      at = static_cast<const std::uint8_t*>(std::memchr(at, zone, end - at));
      if (at == nullptr) break;
      if (clocks_[at - begin] == LineClock{}) running_.push_back(static_cast<int>(at - begin));
    }
  }
  std::erase_if(running_, [&](int line) {
    limits_[line].advance(clocks_[line], zones[line]);
    return clocks_[line] == LineClock{};
  });
}

void ThermalClocks::restore(const std::vector<LineClock>& clocks) {
  clocks_ = clocks;
  running_.clear();
  for (int line = 0; line < std::ssize(clocks_); ++line) {
    if (clocks_[line] != LineClock{}) running_.push_back(line);
  }
}

}  // namespace redline
