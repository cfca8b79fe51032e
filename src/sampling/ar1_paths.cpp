#include "sampling/ar1_paths.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "base/contract.hpp"
#include "sampling/portable_math.hpp"

namespace redline::sampling {
namespace {

/// Over it, the autocorrelation with the longest time constant falls to 3e-20.
using AnchorSpacing = std::chrono::duration<std::int64_t, std::ratio<std::int64_t{86400} * 16384>>;

/// About half of `length`, and as round as can be, so that the usual steps need no finer points than their
/// own.
Duration round_half_of(Duration length) {
  using namespace std::chrono_literals;
  for (const Duration unit : std::array<Duration, 5>{24h, 1h, 15min, 5min, 1min}) {
    if (length > unit) return length / unit / 2 * unit;
  }
  return length / 2;
}

}  // namespace

double autocorrelation(Duration lag, double hours) {
  return portable::exp(-static_cast<double>(lag.count()) / (3600 * hours));
}

Ar1Paths::Ar1Paths(std::vector<RandomStream> streams, double hours)
    : streams_(std::move(streams)), hours_(hours) {
  REDLINE_EXPECT(hours > 0 && hours <= RandomFactor::kLongestHours);
}

std::span<const double> Ar1Paths::at(Time time) {
  const auto holds_time = [&](Interval interval) {
    return points_[interval.begin].time <= time && time < points_[interval.end].time;
  };
  while (!nested_.empty() && !holds_time(nested_.back())) nested_.pop_back();
  if (nested_.empty()) draw_anchors_around(time);
  while (points_[nested_.back().begin].time != time) halve_towards(time);
  return points_[nested_.back().begin].values;
}

void Ar1Paths::draw_anchors_around(Time time) {
  const Time first = std::chrono::floor<AnchorSpacing>(time);
  draw_point(0, first);
  draw_point(1, first + AnchorSpacing(1));
  points_.resize(2);
  nested_.push_back({0, 1});
}

void Ar1Paths::halve_towards(Time time) {
  const auto [begin, end] = nested_.back();
  const Time a = points_[begin].time, b = points_[end].time, m = a + round_half_of(b - a);
  const int middle = static_cast<int>(nested_.size()) + 1;
  nested_.push_back(time < m ? Interval{begin, middle} : Interval{middle, end});
  // A point's values depend only on its time, so one that was drawn for the other half still holds.
  if (middle < std::ssize(points_) && points_[middle].time == m) return;

  std::vector<double>& values = draw_point(middle, m).values;
  const double p = autocorrelation(m - a, hours_), q = autocorrelation(b - m, hours_);
  const double whole = 1 - p * p * q * q;
  const double of_begin = p * (1 - q * q) / whole, of_end = q * (1 - p * p) / whole;
  const double deviation = std::sqrt((1 - p * p) * (1 - q * q) / whole);
  const std::vector<double>&before = points_[begin].values, &after = points_[end].values;
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = of_begin * before[k] + of_end * after[k] + deviation * values[k];
}

Ar1Paths::Point& Ar1Paths::draw_point(int index, Time time) {
  if (index == std::ssize(points_)) points_.push_back({time, std::vector<double>(streams_.size())});
  Point& point = points_[index];
  point.time = time;
  RandomStream::draw_normals(streams_, time.time_since_epoch().count(), point.values);
  return point;
}

}  // namespace redline::sampling
