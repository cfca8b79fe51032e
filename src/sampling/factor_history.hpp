// A sample's own random factors, at any time.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "sampling/ar1_paths.hpp"
#include "sampling/factor_model.hpp"

namespace redline::sampling {

class FactorHistory {
 public:
  FactorHistory(const Study& study, const Options& options);

  [[nodiscard]] const FactorModel& model() const { return model_; }
  /// Both are in the order of Uncertainty::factors, and valid until the next call of either. Times may come
  /// in any order.
  std::span<const double> scores_at(Time time);
  std::span<const double> factors_at(Time time);

 private:
  FactorModel model_;
  std::vector<Ar1Paths> paths_;  // by group of sources
  std::optional<Time> time_;     // of the scores
  std::vector<double> sources_, scores_, factors_;
};

}  // namespace redline::sampling
