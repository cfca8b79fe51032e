// Solves a model without its integers: presolve, scale, iterate, and try again another way if that proves
// nothing.
#pragma once

#include "solver/general/general_referee.hpp"

namespace redline::solver {

class ContinuousSolver {
 public:
  /// The model's costs and bounds may change between solves.
  explicit ContinuousSolver(const GeneralModel& model) : model_(model) {}

  /// A solve that is cut off has the status `stalled`, and a bound of at least the cutoff.
  Solution solve(const SolveTask& task);

 private:
  Findings prepare(const SolveTask& task);
  void run(const SolveTask& task, const Attempt& attempt, Findings& findings);
  void iterate(const SolveTask& task, const Attempt& attempt, Referee& referee);
  void diagnose(const SolveTask& task, Findings& findings) const;
  static void search(const GeneralModel& auxiliary, const SolveTask& task, Findings& findings,
                     const PointTest& is_enough);

  const GeneralModel& model_;
  Presolve presolve_;
  ScaledProblem problem_;
  InteriorPoint method_;
};

}  // namespace redline::solver
