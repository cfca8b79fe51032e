// What the factors may become, given the present: their mean, and random futures.
//
// With r the autocorrelation over a step, a future's scores go on by x' = r x + sqrt(1 - r^2) e. The
// innovation e is keyed on the future's number and the time that it leads to, in streams apart from the
// sample's own. So a future knows nothing of what will really happen, and changes little from one window to
// the next.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "sampling/factor_model.hpp"

namespace redline::sampling {

/// Results are in the order of Uncertainty::factors, and valid until the next call.
class FactorFutures {
 public:
  /// `model` must outlive it. It looks up to Options::lookahead steps ahead.
  FactorFutures(const FactorModel& model, const Study& study, const Options& options);

  void set_present(Time now, std::span<const double> scores);
  std::span<const double> mean(int ahead);
  /// A future is walked in order: `ahead` is 1, or one more than in the last call.
  std::span<const double> draw(int future, int ahead);

 private:
  struct Innovations {
    std::optional<Time> time;
    std::vector<double> values;  // by factor: sqrt(1 - r^2) e
  };
  struct Future {
    std::vector<RandomStream> streams;  // by source
    std::vector<Innovations> kept;      // by period, modulo the look-ahead: a window shares all but one
  };
  const std::vector<double>& innovations_of(int future, Time time);

  const FactorModel& model_;
  RandomStream root_;
  Duration step_;
  std::vector<std::vector<double>> autocorrelations_;  // by steps ahead, less one
  std::vector<Future> futures_;
  Time now_{};
  int last_future_ = -1, last_ahead_ = 0;
  std::vector<double> present_, scores_, factors_, sources_;
};

}  // namespace redline::sampling
