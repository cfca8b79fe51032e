#include "sampling/factor_history.hpp"

namespace redline::sampling {

FactorHistory::FactorHistory(const Study& study, const Options& options)
    : model_(study), scores_(model_.size()), factors_(model_.size()) {
  const auto streams = model_.streams_under(RandomStream::of_sample(study, options).branch("factors"));
  for (const FactorModel::Group& group : model_.groups())
    paths_.emplace_back(std::vector(streams.begin() + group.begin, streams.begin() + group.end), group.hours);
}

std::span<const double> FactorHistory::scores_at(Time time) {
  if (time == time_) return scores_;
  time_ = time;
  sources_.clear();
  for (Ar1Paths& paths : paths_) {
    const std::span<const double> values = paths.at(time);
    sources_.insert(sources_.end(), values.begin(), values.end());
  }
  model_.mix(sources_, scores_);
  return scores_;
}

std::span<const double> FactorHistory::factors_at(Time time) {
  model_.to_factors(scores_at(time), factors_);
  return factors_;
}

}  // namespace redline::sampling
