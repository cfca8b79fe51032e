// What a generator that is on would do for an hour at given prices:
//
//   minimise  cost(p) - LMP p - Up(top - p) - Down(p - minimum)   over  low <= p <= high,
//
// where Up(x) and Down(x) are the most that x MW of headroom or footroom can earn as reserve. The offers'
// limits are nested, so filling the best paid first is optimal, and Up and Down are concave. The whole is
// then convex in p, and we walk up from the minimum for as long as that pays.
#pragma once

#include "commitment/units/unit_model.hpp"

namespace redline::commitment {

class PriceTaker {
 public:
  struct Choice {
    double cost = 0;  ///< less earnings
    double output = 0;
  };

  /// `toll` is charged on each MW of upward reserve.
  void face(const Generator& generator, int hour, double lmp, std::span<const double> prices,
            double toll = 0);
  [[nodiscard]] Choice choose(const Range& range) const;
  /// Adds the output and the reserves of a choice, and gives the upward reserve.
  double deliver(const Range& range, double output, Supply& supply) const;

 private:
  /// A stretch of headroom or footroom, and the offer that would use it.
  struct Rung {
    double begin = 0;
    double margin = 0;
    int offer = 0;
  };
  double build_ladder(bool up, std::vector<Rung>& ladder);

  const Generator* generator_ = nullptr;
  const Curve* curve_ = nullptr;
  double lmp_ = 0;
  std::vector<Rung> up_, down_;  // by falling margin; the last earns nothing and has no end
  std::vector<double> reach_left_;
};

}  // namespace redline::commitment
