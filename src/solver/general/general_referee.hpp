// Watches a run on a general problem: keeps the best point, and ends the run once something is proved or
// nothing more can be.
#pragma once

#include "base/stopwatch.hpp"
#include "redline/solver/solver.hpp"
#include "solver/general/optimality.hpp"
#include "solver/general/scaled_problem.hpp"
#include "solver/ipm/interior_point.hpp"

namespace redline::solver {

using PointTest = std::function<bool(const Point&)>;

/// What one solve has to do.
struct SolveTask {
  const Settings* settings;
  Stopwatch stopwatch;        ///< that settings->time_limit applies to
  double cutoff = kInfinity;  ///< proving a bound this high is as good as solving
  const Point* start = nullptr;
  PointTest is_enough;                  ///< if set, sees every iterate and may cut the solve off
  bool checks_rows_absolutely = false;  ///< an optimum must also be within the model's most_violation

  [[nodiscard]] linalg::Deadline deadline() const {
    return linalg::Deadline(settings->time_limit - stopwatch.seconds());
  }
};

enum class Conclusion {
  open,
  optimal,
  cut_off,
  infeasible,
  improving_ray,
  unbounded,
  out_of_time,
  out_of_iterations
};

/// What the runs of one solve have found so far.
struct Findings {
  Conclusion conclusion = Conclusion::open;
  Point best;
  Assessment assessment;  ///< of `best`
  std::vector<double> z, ray;
  double bound = -kInfinity;
  int iterations = 0;
  bool blocked = false;  ///< the last run ended on short steps, since it started too near the boundary
};

/// How one run of the iteration goes about it.
struct Attempt {
  bool warm = false;       ///< starts from the task's point
  double shift_scale = 1;  ///< multiplies the shifts of a cold start into the interior
  double rho_scale = 1;    ///< multiplies the primal regularisation, and divides the dual
  double step_fraction = 0.995;
  int iteration_limit = 300;
  int stall_iterations = 15;      ///< without progress, that end the run
  bool stops_if_blocked = false;  ///< by short steps
};

class GeneralReferee final : public Referee {
 public:
  GeneralReferee(const GeneralModel& model, const ScaledProblem& problem, const SolveTask& task,
                 const Attempt& attempt, Findings& findings)
      : model_(model), problem_(problem), task_(task), attempt_(attempt), findings_(findings) {}

  bool should_stop(const InteriorPoint& method) override;

  /// Call after the run, so that the findings hold its best point even if that is far from optimal.
  void finish();

 private:
  void judge_point(const Vector& x, const Vector& y);
  void remember_rough_point(const InteriorPoint& method);
  void look_for_rays(const InteriorPoint& method);
  void report(const InteriorPoint& method);
  bool is_blocked(const IterationRecord& record);
  bool has_stalled(const IterationRecord& record, double complementarity);

  const GeneralModel& model_;
  const ScaledProblem& problem_;
  const SolveTask& task_;
  const Attempt& attempt_;
  Findings& findings_;

  Point point_;
  std::vector<double> z_;
  Vector rough_x_, rough_y_;  // the best of the iterates that were too far off to judge
  double rough_error_ = kInfinity;
  IterationRecord least_{.barrier = kInfinity, .primal_residual = kInfinity, .dual_residual = kInfinity};
  int last_progress_ = 0;
  double last_barrier_ = kInfinity;
  int short_steps_ = 0;
};

}  // namespace redline::solver
