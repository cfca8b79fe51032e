// How a study's random factors are made of independent sources of noise.
//
// A factor with the standard deviation d and the correlation c is
//
//   exp(s x - s^2 / 2),   where s^2 = log(1 + d^2) and x = sqrt(c) shared + sqrt(1 - c) own.
//
// Its two sources are AR(1) with a variance of 1 and the same time constant. Its *score* x is then such a
// process too, and the scores now are all that the past says of the future.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "sampling/random_stream.hpp"

namespace redline::sampling {

/// Scores and factors are in the order of Uncertainty::factors.
class FactorModel {
 public:
  /// The sources [begin, end), which have one time constant.
  struct Group {
    double hours;
    int begin, end;
  };

  explicit FactorModel(const Study& study);

  [[nodiscard]] std::size_t size() const { return spread_.size(); }
  [[nodiscard]] std::span<const Group> groups() const { return groups_; }
  /// A branch of `root` for each source, by the name of its element or area.
  [[nodiscard]] std::vector<RandomStream> streams_under(RandomStream root) const;
  /// Of each score, over that time.
  [[nodiscard]] std::vector<double> autocorrelations(Duration lag) const;

  void mix(std::span<const double> sources, std::span<double> scores) const;
  void to_factors(std::span<const double> scores, std::span<double> factors) const;
  /// The means of the factors at a later time, given the scores now and their autocorrelations r until then:
  /// exp(r s x - (r s)^2 / 2).
  void to_means(std::span<const double> scores, std::span<const double> autocorrelations,
                std::span<double> means) const;

 private:
  struct Mixture {
    int own, shared;
    double of_own, of_shared;
  };

  std::vector<std::string> sources_;  // their names
  std::vector<Group> groups_;
  std::vector<Mixture> mixtures_;  // by factor
  std::vector<double> spread_;     // likewise: s
};

}  // namespace redline::sampling
