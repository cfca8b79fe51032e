// Solves a model without its integers: presolve, scale, iterate, and try again another way if that proves
// nothing.
#pragma once

#include "solver/general/general_referee.hpp"

namespace redline::solver {

class ContinuousSolver {
 public:
  /// The model's costs and bounds may change between solves.
  explicit ContinuousSolver(const Model& model) : model_(model) {}

  /// A solve that is cut off has the status `stalled`, and a bound of at least the cutoff.
  Solution solve(const Task& task);

 private:
  Findings prepare(const Task& task);
  void run_cold(const Task& task, Findings& findings);
  void run(const Task& task, const Tactics& tactics, const Point* start, Findings& findings);
  void iterate(const Task& task, const Tactics& tactics, const Point* start, Referee& referee);
  void diagnose(const Task& task, Findings& findings) const;
  static void search(const Model& auxiliary, const Task& task, Findings& findings,
                     const PointTest& is_enough);

  const Model& model_;
  Presolve presolve_;
  ScaledProblem problem_;
  InteriorPoint method_;
};

}  // namespace redline::solver
