// Lays a sample's forced outages and random factors over the Conditions that the Timeline has filled.
//
// A period takes the state at its start. The share of periods in which an element is out is then its forced
// outage rate, whatever the step.
#pragma once

#include <span>
#include <vector>

#include "sampling/factor_futures.hpp"
#include "sampling/factor_history.hpp"
#include "sampling/outage_history.hpp"
#include "simulation/timeline.hpp"

namespace redline {

/// Each `apply` takes Conditions fresh from Timeline::fill, which undoes earlier draws. Periods may come in
/// any order.
class Draws {
 public:
  /// All three must outlive it. Throws InputError unless each forced outage names one element of its own.
  Draws(const Study& study, const Options& options, const Timeline& timeline);
  Draws(const Draws&) = delete;
  Draws& operator=(const Draws&) = delete;

  /// Those of Uncertainty::outages that are out in that period.
  const std::vector<int>& outages_in(int period);

  void apply_present(int period, Conditions& conditions);
  /// To the period `period + ahead`, as a look-ahead sees it from `period`: what is out stays out, and the
  /// factors have their mean given the present. With perfect foresight it has the sample's own draws.
  void apply_advisory(int period, int ahead, Conditions& conditions);
  /// Likewise, but the factors are those of one random future. Call it for ahead = 1, 2, ... of one future
  /// before going on to another.
  void apply_future(int period, int future, int ahead, Conditions& conditions);

 private:
  /// One factor, and the element that it scales.
  struct Scaled {
    int factor, element;
  };
  void move_to(int period);
  void apply(std::span<const int> outages, std::span<const double> factors, Conditions& conditions) const;

  const Network& network_;
  const Timeline& timeline_;
  Foresight foresight_;
  std::vector<ElementStatus> statuses_;  // by forced outage
  std::vector<Scaled> lines_, buses_, units_;
  sampling::OutageHistory outages_;
  sampling::FactorHistory factors_;
  sampling::FactorFutures futures_;
  int present_ = -1;
  std::vector<int> out_now_, out_later_;
};

}  // namespace redline
