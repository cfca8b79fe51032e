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
  explicit Dca(Search& search) : search_(search) {}

  /// Starts from zero flows. Leaves its answer in the window, and returns the set that holds it.
  const WorkingSet& run();

  /// The last run was still falling when it met the limit on iterations.
  [[nodiscard]] bool was_cut_short() const { return cut_short_; }

  void shift(int stages);
  void forget();

 private:
  WorkingSet& start_for(int iteration);
  /// False if the tangent is the same as before.
  bool linearise();

  Search& search_;
  WorkingSet first_, later_;
  std::vector<Row> rows_before_;
  std::vector<LineDecision> pulls_;
  bool cut_short_ = false;
};

}  // namespace redline::dispatch
