// An optimum of a window's convex problem, whichever engine found it.
#pragma once

#include <algorithm>
#include <vector>

#include "model/limit.hpp"
#include "model/window.hpp"

namespace redline::model {

struct WindowSolution {
  std::vector<PeriodSolution> periods;  ///< may have more than the window uses
  /// Sorted. Holds at least every limit with a dual, and every line beyond the zones that it has paid for.
  std::vector<Limit> limits;
  double cost = 0;   ///< of the offers, and of any breach of security
  double value = 0;  ///< that plus what the lines pay

  [[nodiscard]] double flow(LineAt at) const { return periods[at.stage].flow[at.line]; }
};

/// The line's flow limit among sorted ones, or null.
inline const Limit* find_line(const std::vector<Limit>& limits, LineAt at) {
  const Limit wanted{.stage = at.stage, .element = at.line};
  const auto place = std::lower_bound(limits.begin(), limits.end(), wanted);
  return place != limits.end() && place->key() == wanted.key() ? &*place : nullptr;
}

/// What a MW more room on the line would save, in $/MWh.
inline double shadow_price(const std::vector<Limit>& limits, LineAt at) {
  const Limit* limit = find_line(limits, at);
  return limit != nullptr ? std::abs(limit->dual) : 0;
}

}  // namespace redline::model
