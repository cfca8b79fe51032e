// Independent Gaussian processes in continuous time, with a mean of 0, a variance of 1 and the
// autocorrelation exp(-lag / time constant). Read at even steps of any length, each is AR(1).
//
// A recursion from a first period would make a path depend on the run's start and step. So a path is drawn
// from coarse to fine instead. Anchors decades apart are independent. Given its values at a and b, the value
// at a time m between them is normal (an Ornstein-Uhlenbeck bridge): with p and q the autocorrelations over
// m - a and b - m,
//
//   mean = (p (1 - q^2) x(a) + q (1 - p^2) x(b)) / (1 - p^2 q^2),
//   variance = (1 - p^2) (1 - q^2) / (1 - p^2 q^2).
//
// Intervals are halved, always at the same times, until one ends at the time that is asked for. That takes
// some twenty draws a path, and about one for each period after it.
#pragma once

#include <span>
#include <vector>

#include "sampling/random_stream.hpp"

namespace redline::sampling {

/// exp(-lag / hours)
double autocorrelation(Duration lag, double hours);

class Ar1Paths {
 public:
  /// A path for each stream. `hours` is their time constant.
  Ar1Paths(std::vector<RandomStream> streams, double hours);

  /// By path; valid until the next call. Times may come in any order.
  std::span<const double> at(Time time);

 private:
  struct Point {
    Time time;
    std::vector<double> values;
  };
  /// Of two points.
  struct Interval {
    int begin, end;
  };
  void draw_anchors_around(Time time);
  void halve_towards(Time time);
  Point& draw_point(int index, Time time);

  std::vector<RandomStream> streams_;
  double hours_;
  std::vector<Point> points_;     // two anchors, and then the point that halves each interval
  std::vector<Interval> nested_;  // from the anchors' down to the last that was needed
};

}  // namespace redline::sampling
