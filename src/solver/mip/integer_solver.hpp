// Branch-and-bound on a general model, with the interior-point method at each node.
#pragma once

#include "solver/general/general_referee.hpp"

namespace redline::solver {

/// `integers` rises. The x of task.start, if any, suggests the first incumbent.
Solution solve_with_integers(const GeneralModel& model, const std::vector<int>& integers,
                             const SolveTask& task);

}  // namespace redline::solver
