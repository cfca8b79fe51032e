#pragma once

#include <cstdint>
#include <functional>
#include <span>

namespace redline::solver {

/// One interior-point iterate, and the step that led to it. Iteration 0 is the starting point.
struct IterationRecord {
  int iteration = 0;
  bool warm = false;   ///< the solve began from an earlier answer
  double barrier = 0;  ///< mu, the mean complementarity product
  double primal_residual = 0;
  double dual_residual = 0;
  double primal_objective = 0;
  double dual_objective = 0;
  double primal_step = 0;
  double dual_step = 0;
  double centring = 0;  ///< sigma
  int correctors = 0;   ///< centrality correctors beyond Mehrotra's
  std::int64_t factor_nonzeros = 0;
  std::span<const double> x, y;  ///< valid during the callback only; may be empty
};

enum class NodeFate { branched, integral, pruned, infeasible, failed };

/// One node of a branch-and-bound tree. The root has id 0 and parent -1.
struct NodeRecord {
  std::int64_t id = 0;
  std::int64_t parent = -1;
  int depth = 0;
  int variable = -1;  ///< the variable that the parent branched on
  bool up = false;    ///< its lower bound was raised
  double bound = 0;
  double incumbent = 0;
  int iterations = 0;
  NodeFate fate = NodeFate::branched;
};

using IterationCallback = std::function<void(const IterationRecord&)>;
using NodeCallback = std::function<void(const NodeRecord&)>;

}  // namespace redline::solver
