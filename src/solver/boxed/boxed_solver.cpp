#include "solver/boxed/boxed_solver.hpp"

#include <cmath>
#include <utility>

namespace redline::solver {
namespace {

constexpr int kMostIterations = 60, kMostWideIterations = 150;

// Three primal steps that add up to so little, while Ax = b is still unmet, mean that the optimum is far from
// where the start expected it.
constexpr double kStalledSteps = 0.4, kUnmetResidual = 1e-3;

// The dual objective is worth a look as a bound once the dual residual is this small.
constexpr double kNearlyDualFeasible = 0.1;

// A forecast is checked after a step this long, if no more than these sides changed or it is a vertex.
constexpr double kLongStep = 0.5;
constexpr int kFewChanges = 5;

// Without a confirmed active set, the iterates themselves must get this close.
constexpr double kResidualSlack = 10;  // times the tolerances
constexpr double kRelativeGap = 1e-11, kAbsoluteGap = 1e-7;
constexpr double kSpentBarrier = 1e-20;

}  // namespace

BoxedOutcome BoxedSolver::solve(const StandardForm& form, NewtonSystem& system, const BoxedSettings& settings,
                                ActiveSet& answer) {
  form_ = &form;
  system_ = &system;
  settings_ = &settings;
  answer_ = &answer;
  outcome_ = {};
  trial_.side.assign(answer.side);
  if (settings.start == Start::last_active_set && last_active_set_holds())
    return {.status = BoxedOutcome::Status::optimal, .guessed = true};

  method_.set_up(form, system);
  iterate();
  if (outcome_.status == BoxedOutcome::Status::stalled) {
    // The duals are on their way to somewhere far, and the whole step shows where.
    for (int i = 0; i < form.rows(); ++i) answer.y[i] = method_.point().y[i] + method_.last_direction().y[i];
  }
  return outcome_;
}

bool BoxedSolver::last_active_set_holds() {
  trial_.x.assign(answer_->x);
  trial_.y.assign(answer_->y);
  const auto outcome = check_.check(*form_, *system_, settings_->tolerances, trial_);
  if (outcome != ActiveSetCheck::Outcome::unsolvable) std::swap(*answer_, trial_);
  return outcome == ActiveSetCheck::Outcome::optimal;
}

void BoxedSolver::iterate() {
  const Start start = settings_->start;
  const bool warm = start != Start::cold && start != Start::wide;
  if (warm) start_.warm(*form_, *system_, *answer_, method_);
  if (start == Start::cold) start_.cold(*form_, *system_, method_);
  if (start == Start::wide) start_.wide(*form_, *system_, method_);
  forecast_checked_ = warm;
  recent_steps_.fill(1);
  const IterationSettings settings{
      .iteration_limit = start == Start::wide ? kMostWideIterations : kMostIterations,
      .correctors = 1,
      .damp_second_order = true,
      .separate_steps = start != Start::wide};
  method_.run(settings, *this, warm);
  outcome_.iterations = method_.record().iteration;
}

bool BoxedSolver::should_stop(const InteriorPoint& method) {
  const IterationRecord& record = method.record();
  if (settings_->on_iteration != nullptr) (*settings_->on_iteration)(record);
  if (record.iteration == 0) return false;

  if (record.dual_objective >= settings_->cutoff && record.dual_residual < kNearlyDualFeasible) {
    answer_->y.assign(method.point().y);
    outcome_.status = BoxedOutcome::Status::reached_cutoff;
    return true;
  }
  if (is_stalling()) {
    outcome_.status = BoxedOutcome::Status::stalled;
    return true;
  }
  if (settles_on_optimum()) {
    std::swap(*answer_, trial_);
  } else if (has_converged()) {
    take_iterate();
  } else {
    return record.barrier < kSpentBarrier;  // a failure: the residuals are left behind, and will stay
  }
  outcome_.status = BoxedOutcome::Status::optimal;
  return true;
}

bool BoxedSolver::is_stalling() {
  const IterationRecord& record = method_.record();
  recent_steps_[record.iteration % recent_steps_.size()] = record.primal_step;
  return settings_->start != Start::wide && record.primal_residual > kUnmetResidual &&
         recent_steps_[0] + recent_steps_[1] + recent_steps_[2] < kStalledSteps;
}

// A check costs about as much as an iteration, so it is made only for a promising forecast, and once for
// each.
bool BoxedSolver::settles_on_optimum() {
  const SideForecast forecast = forecast_sides(method_, trial_.side);
  if (forecast.changed > 0) forecast_checked_ = false;
  const IterationRecord& record = method_.record();
  const bool long_step = std::min(record.primal_step, record.dual_step) >= kLongStep;
  const int surplus = forecast.free - form_->rows();
  const bool promising = forecast.changed == 0 ||
                         (long_step && (surplus == 0 || (surplus > 0 && forecast.changed <= kFewChanges)));
  const bool due = (promising && !forecast_checked_) || has_converged();
  if (!due) return false;

  forecast_checked_ = true;
  trial_.x.assign(method_.point().x);
  trial_.y.assign(method_.point().y);
  return check_.check(*form_, *system_, settings_->tolerances, trial_) == ActiveSetCheck::Outcome::optimal;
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
