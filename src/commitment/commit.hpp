// Unit commitment in three steps.
//
// 1. Price the system rows (lagrangian.hpp). That proves a bound, and shows which units are in doubt.
// 2. Search for a schedule (local_search.hpp) on a quick model of the dispatch's cost (cost_model.hpp).
// 3. Dispatch each schedule that the model takes for the best yet (dispatch_program.hpp). Only that cost is
//    believed, and its prices correct the model.
//
// A small fleet gets several attempts at the last two, and the best is kept.
#pragma once

#include <algorithm>
#include <cmath>

#include "commitment/dispatch_program.hpp"
#include "commitment/tuning.hpp"

namespace redline::commitment {

struct Options {
  double gap = 1e-3;  ///< the search ends once the cost is within this share of itself of the bound
  double time_limit = kInfinity;  ///< seconds. One schedule is dispatched, however long that takes.
  Tuning tuning;
  std::function<void()> poll;  ///< called often, and may throw
};

struct Commitment {
  enum class Ending { gap, search, time_limit };

  Schedule schedule;
  Dispatch dispatch;  ///< the best for the schedule
  double bound = 0;   ///< proved: no schedule costs less
  Ending ending = Ending::search;
  int dispatches = 0;  ///< how many schedules were dispatched

  /// As a share of the cost.
  [[nodiscard]] double gap() const {
    return bound < dispatch.cost
               ? (dispatch.cost - bound) / std::max(std::abs(dispatch.cost), std::abs(bound))
               : 0;
  }
};

/// Without a time limit the answer depends on nothing but the arguments. Throws NoSolutionError, naming an
/// hour, if the rows are hard and no schedule was found that meets them.
Commitment commit(Problem problem, const Options& options = {});

}  // namespace redline::commitment
