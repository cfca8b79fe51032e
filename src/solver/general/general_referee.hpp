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
  bool crawled = false;  ///< a run was given up because its start was too timid
};

/// How one run goes about it.
struct Tactics {
  double boldness = 1;  ///< of a cold start
  double tilt = 1;      ///< of the regularisation
  double step_fraction = 0.995;
  int iteration_limit = 300;
  int patience = 15;  ///< iterations without progress
  bool gives_up_crawling = false;
};

class GeneralReferee final : public Referee {
 public:
  GeneralReferee(const GeneralModel& model, ScaledProblem& problem, const SolveTask& task,
                 const Tactics& tactics, Findings& findings)
      : model_(model), problem_(problem), task_(task), tactics_(tactics), findings_(findings) {}

  bool should_stop(const InteriorPoint& method) override;

  /// Call after the run, so that the findings hold its best point even if that is far from optimal.
  void finish();

 private:
  void judge_point(const Vector& x, const Vector& y);
  void remember_rough_point(const InteriorPoint& method);
  void look_for_rays(const InteriorPoint& method);
  void report(const InteriorPoint& method);
  bool is_crawling(const IterationRecord& record);
  bool has_stalled(const IterationRecord& record, double complementarity);

  const GeneralModel& model_;
  ScaledProblem& problem_;
  const SolveTask& task_;
  const Tactics& tactics_;
  Findings& findings_;

  Point point_;
  std::vector<double> z_;
  Vector rough_x_, rough_y_;  // the best of the iterates that were too far off to judge
  double rough_error_ = kInfinity;
  IterationRecord least_{.barrier = kInfinity, .primal_residual = kInfinity, .dual_residual = kInfinity};
  int last_progress_ = 0;
  double last_barrier_ = kInfinity;
  int crawling_steps_ = 0;
};

}  // namespace redline::solver
