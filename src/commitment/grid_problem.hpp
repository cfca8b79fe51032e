// Poses a grid's hours ahead as a commitment problem.
//
// A unit becomes a generator if it has a status to decide, a ramp or a reserve to hold. Any other is a fixed
// injection plus a flow for each segment of its cost, and so are shedding, spill and the HVDC links. A
// quadratic cost is followed by chords.
#pragma once

#include "commitment/day_ahead.hpp"
#include "commitment/problem.hpp"

namespace redline::commitment {

struct GridProblem {
  Problem problem;         ///< it refers to the network and the hours
  std::vector<int> units;  ///< by generator
  double chord_error = 0;  ///< the most by which the chords can overstate a schedule's cost
};

GridProblem pose_grid_problem(const Network& network, const DispatchSettings& settings,
                              const DayAheadRequest& request);

}  // namespace redline::commitment
