#include "sampling/factor_model.hpp"

#include <cmath>
#include <map>

#include "base/contract.hpp"
#include "linalg/vector.hpp"
#include "sampling/ar1_paths.hpp"
#include "sampling/portable_math.hpp"

namespace redline::sampling {
namespace {

/// The names key the draws, so a change to them changes every sample.
struct SourceNames {
  std::string own, shared;
};

SourceNames sources_of(const RandomFactor& factor, const Network& network) {
  const auto area_of = [&](int bus) {
    return " in area " + network.buses[bus].area + " over " +
           std::to_string(std::llround(3600 * factor.hours));
  };
  const int k = factor.element;
  if (factor.of == RandomFactor::Of::ratings)
    return {"line " + network.lines[k].id, "ratings" + area_of(network.lines[k].from)};
  if (factor.of == RandomFactor::Of::load) return {"bus " + network.buses[k].id, "load" + area_of(k)};
  return {"unit " + network.units[k].id, "fuel " + network.units[k].fuel + area_of(network.units[k].bus)};
}

inline double lognormal(double spread, double score) { return portable::exp(spread * (score - spread / 2)); }

REDLINE_KERNEL void fill_lognormals(const double* spread, const double* scores, std::span<double> factors) {
#pragma omp simd
  for (std::size_t k = 0; k < factors.size(); ++k) factors[k] = lognormal(spread[k], scores[k]);
}

}  // namespace

FactorModel::FactorModel(const Study& study) {
  const std::vector<RandomFactor>& factors = study.uncertainty.factors;
  std::map<double, std::vector<int>> by_hours;
  for (int k = 0; k < std::ssize(factors); ++k) {
    by_hours[factors[k].hours].push_back(k);
    spread_.push_back(std::sqrt(portable::log(1 + factors[k].deviation * factors[k].deviation)));
  }
  mixtures_.resize(factors.size());
  const auto next_source = [this] { return static_cast<int>(sources_.size()); };
  for (const auto& [hours, members] : by_hours) {
    const int begin = next_source();
    std::map<std::string, int> areas;
    for (const int k : members) {
      SourceNames names = sources_of(factors[k], study.network);
      const auto [area, is_new] = areas.try_emplace(names.shared, next_source());
      if (is_new) sources_.push_back(std::move(names.shared));
      const double correlation = factors[k].correlation;
      mixtures_[k] = {next_source(), area->second, std::sqrt(1 - correlation), std::sqrt(correlation)};
      sources_.push_back(std::move(names.own));
    }
    groups_.push_back({hours, begin, next_source()});
  }
}

std::vector<RandomStream> FactorModel::streams_under(RandomStream root) const {
  std::vector<RandomStream> streams;
  streams.reserve(sources_.size());
  for (const std::string& name : sources_) streams.push_back(root.branch(name));
  return streams;
}

std::vector<double> FactorModel::autocorrelations(Duration lag) const {
  std::vector<double> by_source, by_factor;
  for (const Group& group : groups_) by_source.resize(group.end, autocorrelation(lag, group.hours));
  by_factor.reserve(size());
  for (const Mixture& mixture : mixtures_) by_factor.push_back(by_source[mixture.own]);
  return by_factor;
}

void FactorModel::mix(std::span<const double> sources, std::span<double> scores) const {
  REDLINE_EXPECT(sources.size() == sources_.size() && scores.size() == size());
  for (std::size_t k = 0; k < scores.size(); ++k) {
    const Mixture& mixture = mixtures_[k];
    scores[k] = mixture.of_own * sources[mixture.own] + mixture.of_shared * sources[mixture.shared];
  }
}

void FactorModel::to_factors(std::span<const double> scores, std::span<double> factors) const {
  REDLINE_EXPECT(scores.size() == size() && factors.size() == size());
  fill_lognormals(spread_.data(), scores.data(), factors);
}

void FactorModel::to_means(std::span<const double> scores, std::span<const double> autocorrelations,
                           std::span<double> means) const {
  REDLINE_EXPECT(scores.size() == size() && autocorrelations.size() == size() && means.size() == size());
  for (std::size_t k = 0; k < means.size(); ++k) means[k] = autocorrelations[k] * spread_[k];
  fill_lognormals(means.data(), scores.data(), means);
}

}  // namespace redline::sampling
