#include "solver/boxed_solver.hpp"

#include <cmath>
#include <utility>

#include "solver/tune.hpp"

namespace redline::solver {
namespace {

constexpr int kWarmIterations = 40, kColdIterations = 100;

// Without a confirmed active set, the iterates themselves must get this close.
constexpr double kResidualSlack = 10;  // times the tolerances
constexpr double kRelativeGap = 1e-11, kAbsoluteGap = 1e-7;

}  // namespace

BoxedOutcome BoxedSolver::solve(const StandardForm& form, NewtonSystem& system, const BoxedSettings& settings,
                                ActiveSet& answer) {
  form_ = &form;
  system_ = &system;
  settings_ = &settings;
  answer_ = &answer;
  outcome_ = {};
  trial_.side.assign(answer.side);

  if (settings.warm && settings.check_first) {
    trial_.x.assign(answer.x);
    trial_.y.assign(answer.y);
    if (check_.confirm(form, system, settings.tolerances, trial_)) {
      std::swap(answer, trial_);
      return {.status = BoxedOutcome::Status::optimal, .guessed = true};
    }
  }
  method_.set_up(form, system);
  if (settings.warm) {
    start_.warm(form, system, answer, method_);
    iterate(true);
    if (outcome_.status != BoxedOutcome::Status::failed) return outcome_;
    outcome_.restarted = true;
  }
  start_.cold(form, system, method_);
  iterate(false);
  return outcome_;
}

void BoxedSolver::iterate(bool warm) {
  forecast_checked_ = warm;
  IterationSettings settings;
  settings.iteration_limit = warm ? kWarmIterations : kColdIterations;
  settings.step_fraction = TUNE(STEP, 0.995);
  method_.run(settings, *this, warm);
  outcome_.iterations += method_.record().iteration;
}

bool BoxedSolver::should_stop(const InteriorPoint& method) {
  const IterationRecord& record = method.record();
  if (settings_->on_iteration != nullptr) (*settings_->on_iteration)(record);
  if (record.iteration == 0) return false;

  if (record.dual_objective >= settings_->cutoff && record.dual_residual < TUNE(CUTRES, 1e-1)) {
    answer_->y.assign(method.point().y);
    outcome_.status = BoxedOutcome::Status::reached_cutoff;
    return true;
  }
  if (settles_on_optimum()) {
    std::swap(*answer_, trial_);
  } else if (has_converged()) {
    take_iterate();
  } else {
    return false;
  }
  outcome_.status = BoxedOutcome::Status::optimal;
  return true;
}

// A check costs about as much as an iteration, so it is made only for a forecast that is a vertex or that
// has stopped changing, and only once for each.
bool BoxedSolver::settles_on_optimum() {
  const SideForecast forecast = forecast_sides(method_, trial_.side);
  if (forecast.changed > 0) forecast_checked_ = false;
  const IterationRecord& record = method_.record();
  const bool long_step = std::min(record.primal_step, record.dual_step) >= TUNE(LONG, 0.5);
  const bool promising =
      forecast.changed == 0 || (long_step && (forecast.free == form_->rows() ||
                                              (system_->has_hessian() && forecast.free > form_->rows())));
  const bool due = (promising && !forecast_checked_) || has_converged();
  if (!due || !settings_->check_iterates) return false;

  forecast_checked_ = true;
  trial_.x.assign(method_.point().x);
  trial_.y.assign(method_.point().y);
  return check_.confirm(*form_, *system_, settings_->tolerances, trial_);
}

bool BoxedSolver::has_converged() const {
  const IterationRecord& record = method_.record();
  return record.primal_residual <= kResidualSlack * settings_->tolerances.primal &&
         record.dual_residual <= kResidualSlack * settings_->tolerances.dual &&
         record.barrier * method_.bounds().count <=
             kAbsoluteGap + kRelativeGap * std::abs(record.primal_objective);
}

void BoxedSolver::take_iterate() {
  const Iterate& point = method_.point();
  answer_->y.assign(point.y);
  for (int j = 0; j < form_->columns(); ++j) {
    answer_->x[j] = std::clamp(point.x[j], form_->lower[j], form_->upper[j]);
    answer_->side[j] = point.sl[j] < point.zl[j] ? kAtLower : point.su[j] < point.zu[j] ? kAtUpper : kFree;
  }
}

}  // namespace redline::solver
