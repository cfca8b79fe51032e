// One period's problem: its inputs, which no engine changes, and the shape of its solution.
#pragma once

#include <algorithm>
#include <cmath>

#include "model/formulations/formulation.hpp"
#include "model/offers.hpp"
#include "redline/dispatch/result.hpp"

namespace redline::model {

/// A flow or a limit is met if it is off by no more than this many MW.
inline constexpr double kFeasibility = 1e-6;

struct Period {
  /// A bound that only stands in for infinity. An answer that leans on one is unbounded.
  struct OpenEnd {
    int offer = 0;
    double bound = 0;

    [[nodiscard]] bool is_at(double x) const { return std::abs(x - bound) < 1; }
  };

  const Conditions* conditions = nullptr;
  int parent = -1;  ///< these two are as in the window's ScenarioTree
  double probability = 1;
  Topology topology;
  Vector normal;  ///< by line: its normal rating

  Vector lower, upper, cost, curvature;  ///< by offer
  Vector coupling_low, coupling_high;    ///< both infinite where the row does not hold
  Vector fixed_injection;                ///< by bus
  double fixed_cost = 0;
  std::vector<OpenEnd> open_ends;
  std::vector<std::uint8_t> live;  ///< by bus, in AC only: its island has a source

  [[nodiscard]] bool holds(int coupling) const {
    return coupling_low[coupling] > -kInfinity || coupling_high[coupling] < kInfinity;
  }
  [[nodiscard]] bool is_open_end(int offer, double x) const {
    return std::ranges::any_of(open_ends, [&](OpenEnd end) { return end.offer == offer && end.is_at(x); });
  }
};

struct PeriodSolution {
  Vector x;             ///< by offer
  Vector reduced_cost;  ///< by offer, without the curvature's part
  Vector flow;          ///< by line; in AC its loading, which is what the zones limit
  Vector price;         ///< by bus: the dual of its balance
  double cost = 0;      ///< the operating cost

  std::vector<double> active_flow;  ///< by line; these two are empty in DC
  AcDispatch ac;
};

}  // namespace redline::model
