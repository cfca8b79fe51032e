#include "solver/general_referee.hpp"

#include <cmath>

#include "solver/certificates.hpp"
#include "solver/vector_algebra.hpp"

namespace redline::solver {
namespace {

using Verdict = Findings::Verdict;

// Unscaling a point costs a few products, so it waits until the complementarity is within this factor of the
// tolerance.
constexpr double kWorthJudging = 100;
constexpr double kProgress =
    0.9;  // a measure has made progress if it falls below this share of its least value

}  // namespace

bool GeneralReferee::should_stop(const InteriorPoint& method) {
  const IterationRecord& record = method.record();
  const Iterate& point = method.point();
  const Settings& settings = *task_.settings;
  warm_ = record.warm;
  if (record.iteration > 0) ++findings_.iterations;
  if (settings.on_iteration) report(method);

  const double gap =
      record.barrier * method.bounds().count / std::max(1.0, std::abs(record.primal_objective));
  if (gap <= kWorthJudging * settings.tolerance || record.dual_objective >= task_.cutoff || task_.is_enough) {
    judge_point(point.x, point.y);
  } else if (const double error = std::max({record.barrier, record.primal_residual, record.dual_residual});
             error < rough_error_) {
    rough_error_ = error;
    rough_x_.assign(point.x);
    rough_y_.assign(point.y);
  }
  // Weak duality can only fail at an infeasible point, and it fails ever more as the iterates run off along a
  // ray.
  if (findings_.verdict == Verdict::open && record.dual_objective > record.primal_objective)
    look_for_rays(method);
  if (findings_.verdict != Verdict::open) return true;

  if (findings_.iterations >= settings.iteration_limit) findings_.verdict = Verdict::out_of_iterations;
  if (task_.stopwatch.seconds() >= settings.time_limit) findings_.verdict = Verdict::out_of_time;
  prepare_back_end(method);
  return findings_.verdict != Verdict::open || has_stalled(record);
}

void GeneralReferee::finish() {
  const bool proved = findings_.verdict == Verdict::optimal || findings_.verdict == Verdict::infeasible ||
                      findings_.verdict == Verdict::cut_off || findings_.verdict == Verdict::improving_ray;
  if (!proved && rough_error_ < kInfinity) judge_point(rough_x_, rough_y_);
}

void GeneralReferee::judge_point(const Vector& x, const Vector& y) {
  problem_.unscale(x, y, point_);
  const Assessment assessment = assess(model_, point_, z_);
  const double tolerance = task_.settings->tolerance;
  if (assessment.dual_residual <= tolerance) findings_.bound = assessment.dual_objective;
  if (findings_.bound >= task_.cutoff) findings_.verdict = Verdict::cut_off;
  if (task_.is_enough && task_.is_enough(point_)) findings_.verdict = Verdict::cut_off;
  if (assessment.error() <= tolerance) findings_.verdict = Verdict::optimal;
  if (assessment.error() < findings_.assessment.error()) {
    findings_.assessment = assessment;
    findings_.warm = warm_;
    std::swap(findings_.best, point_);
    std::swap(findings_.z, z_);
  }
}

// The last step is often a cleaner ray than the iterate, which still carries its starting point.
void GeneralReferee::look_for_rays(const InteriorPoint& method) {
  if (method.record().iteration == 0) return;
  for (const Iterate* candidate : {&method.last_direction(), &method.point()}) {
    findings_.ray = problem_.unscale_row_ray(candidate->y);
    if (proves_infeasible(model_, findings_.ray)) {
      findings_.verdict = Verdict::infeasible;
      return;
    }
    findings_.ray = problem_.unscale_column_ray(candidate->x);
    if (proves_unbounded(model_, findings_.ray)) {
      findings_.verdict = Verdict::improving_ray;
      return;
    }
  }
  findings_.ray.clear();
}

void GeneralReferee::report(const InteriorPoint& method) {
  problem_.unscale(method.point().x, method.point().y, point_);
  IterationRecord record = method.record();
  record.x = point_.x;
  record.y = point_.y;
  task_.settings->on_iteration(record);
}

bool GeneralReferee::has_stalled(const IterationRecord& record) {
  for (const auto measure :
       {&IterationRecord::barrier, &IterationRecord::primal_residual, &IterationRecord::dual_residual}) {
    if (record.*measure >= kProgress * least_.*measure) continue;
    least_.*measure = record.*measure;
    last_progress_ = record.iteration;
  }
  return record.iteration - last_progress_ >= tactics_.patience ||
         (least_.barrier * 1e24 < x_unit_ * y_unit_ && least_.barrier > 0);
}

void GeneralReferee::prepare_back_end(const InteriorPoint& method) {
  const IterationRecord& record = method.record();
  const Iterate& point = method.point();
  const double tiny = 1e-30;
  x_unit_ = std::max(mean_magnitude(point.x), 1e-3);
  y_unit_ = std::max({mean_magnitude(point.y), mean_magnitude(problem_.form().cost), 1e-6});
  const double ratio = y_unit_ / x_unit_;
  const double t = tactics_.regularisation;
  problem_.system().set_regularisation(
      {.primal = t * 1e-14 * ratio,
       .free = t * std::clamp(1e-2 * record.barrier / (x_unit_ * x_unit_), 1e-10 * ratio, 1e-6 * ratio),
       .dual = t * 1e-18 / ratio});
  problem_.system().set_accuracy(
      {.primal = std::max({1e-2 * record.primal_residual, 1e-2 * record.barrier / y_unit_, tiny}),
       .dual = std::max({1e-2 * record.dual_residual, 1e-2 * record.barrier / x_unit_, tiny})});
}

}  // namespace redline::solver
