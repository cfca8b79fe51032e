// The difference-of-convex algorithm of Troxell, Ahn and Gangammanavar (2021).
//
// The count of lines beyond a rating r is replaced by g - h, with g = max((|f| - r) / epsilon, 0) and
// h = max((|f| - r) / epsilon - 1, 0). Each iteration replaces h by its tangent at the last flows, which
// "pulls" on the lines that were beyond r + epsilon, and solves the convex problem that is left.
#pragma once

#include "dispatch/zones/search.hpp"

namespace redline::dispatch {

class Dca {
 public:
  explicit Dca(Search& search);

  /// Starts from zero flows. Throws NoSolutionError.
  const Candidate& run();

  /// The last run was still falling when it met the limit on iterations.
  [[nodiscard]] bool was_cut_short() const { return cut_short_; }

  void shift(int stages);
  void forget();

 private:
  WarmStart& start_for(int iteration);
  /// False if the tangent is the same as before.
  bool linearise(const Candidate& candidate);

  Search& search_;
  std::unique_ptr<WarmStart> first_, later_, last_later_;
  std::vector<LineDecision> pulls_;
  bool cut_short_ = false;
};

}  // namespace redline::dispatch
