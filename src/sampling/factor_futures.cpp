#include "sampling/factor_futures.hpp"

#include <cmath>

#include "base/contract.hpp"

namespace redline::sampling {

FactorFutures::FactorFutures(const FactorModel& model, const Study& study, const Options& options)
    : model_(model),
      root_(RandomStream::of_sample(study, options).branch("futures")),
      step_(options.step),
      scores_(model.size()),
      factors_(model.size()) {
  for (int ahead = 1; ahead <= options.lookahead; ++ahead)
    autocorrelations_.push_back(model.autocorrelations(ahead * step_));
}

void FactorFutures::set_present(Time now, std::span<const double> scores) {
  now_ = now;
  present_.assign(scores.begin(), scores.end());
  last_future_ = -1;
}

std::span<const double> FactorFutures::mean(int ahead) {
  REDLINE_EXPECT(ahead >= 1 && ahead <= std::ssize(autocorrelations_));
  model_.to_means(present_, autocorrelations_[ahead - 1], factors_);
  return factors_;
}

std::span<const double> FactorFutures::draw(int future, int ahead) {
  REDLINE_EXPECT(future >= 0 && ahead <= std::ssize(autocorrelations_) && present_.size() == model_.size());
  REDLINE_EXPECT(ahead == 1 || (future == last_future_ && ahead == last_ahead_ + 1));
  last_future_ = future;
  last_ahead_ = ahead;
  if (ahead == 1) scores_ = present_;
  const std::vector<double>& innovations = innovations_of(future, now_ + ahead * step_);
  const std::vector<double>& memory = autocorrelations_[0];
  for (std::size_t k = 0; k < scores_.size(); ++k) scores_[k] = memory[k] * scores_[k] + innovations[k];
  model_.to_factors(scores_, factors_);
  return factors_;
}

const std::vector<double>& FactorFutures::innovations_of(int future, Time time) {
  const std::int64_t slots = std::ssize(autocorrelations_);
  while (std::ssize(futures_) <= future)
    futures_.push_back(
        {model_.streams_under(root_.branch(std::ssize(futures_))), std::vector<Innovations>(slots)});
  auto& [streams, kept] = futures_[future];
  Innovations& innovations = kept[(time.time_since_epoch() / step_ % slots + slots) % slots];
  if (innovations.time == time) return innovations.values;

  innovations.time = time;
  sources_.resize(streams.size());
  RandomStream::draw_normals(streams, time.time_since_epoch().count(), sources_);
  std::vector<double>& values = innovations.values;
  values.resize(model_.size());
  model_.mix(sources_, values);
  const std::vector<double>& memory = autocorrelations_[0];
  for (std::size_t k = 0; k < values.size(); ++k) values[k] *= std::sqrt(1 - memory[k] * memory[k]);
  return values;
}

}  // namespace redline::sampling
