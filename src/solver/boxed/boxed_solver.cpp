#include "solver/boxed/boxed_solver.hpp"

#include <cmath>
#include <utility>

namespace redline::solver {
namespace {

struct BoxedTuning {
  // The wide start is the last resort, and so is given longer.
  int most_iterations = 60;
  int most_wide_iterations = 150;

  // Three primal steps that add up to so little, while Ax = b is still unmet, mean that the optimum is far
  // from where the start expected it. A false alarm costs a restart, and a late one iterations.
  double stalled_steps = 0.4;
  double unmet_residual = 1e-3;
  // The next start then expects the duals to move this many times as far, as from a fuel's price to
  // shedding's.
  double far_dual_move = 100;

  // The dual objective is worth a look as a bound once the dual residual is this small. Sooner, it misleads.
  double nearly_dual_feasible = 0.1;

  // A forecast is checked after a step this long, if no more than these sides changed or it is a vertex. A
  // check costs about an iteration, and if it holds saves the rest.
  double long_step = 0.5;
  int few_changes = 5;

  // The lookout is asked once mu is this share of its first, and Ax = b is off by no more than this. Sooner
  // it sees less, and later it saves less.
  double rough_barrier_share = 3e-3;
  double rough_residual = 3;

  // Without a confirmed active set, the iterates themselves must get this close.
  double residual_slack = 10;  // times the tolerances
  double relative_gap = 1e-11;
  double absolute_gap = 1e-7;
  double spent_barrier = 1e-20;  // below this mu, no step can mend a residual
};
constexpr BoxedTuning kBoxed;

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
  if (warm) start_.warm(*form_, *system_, *answer_, method_, start == Start::far ? kBoxed.far_dual_move : 1);
  if (start == Start::cold) start_.cold(*form_, *system_, method_);
  if (start == Start::wide) start_.wide(*form_, *system_, method_);
  forecast_checked_ = warm;
  recent_steps_.fill(1);
  const IterationSettings settings{
      .iteration_limit = start == Start::wide ? kBoxed.most_wide_iterations : kBoxed.most_iterations,
      .correctors = 1,
      .damp_second_order = true,
      .separate_steps = start != Start::wide};
  method_.run(settings, *this, warm);
  outcome_.iterations = method_.record().iteration;
}

bool BoxedSolver::should_stop(const InteriorPoint& method) {
  const IterationRecord& record = method.record();
  if (settings_->on_iteration != nullptr) (*settings_->on_iteration)(record);
  if (record.iteration == 0) {
    rough_barrier_ = settings_->lookout != nullptr ? kBoxed.rough_barrier_share * record.barrier : 0;
    return false;
  }

  if (record.dual_objective >= settings_->cutoff && record.dual_residual < kBoxed.nearly_dual_feasible) {
    answer_->y.assign(method.point().y);
    outcome_.status = BoxedOutcome::Status::reached_cutoff;
    return true;
  }
  if (is_stalling()) {
    outcome_.status = BoxedOutcome::Status::stalled;
    return true;
  }
  if (lookout_objects()) {
    outcome_.status = BoxedOutcome::Status::objected_to;
    return true;
  }
  if (settles_on_optimum()) {
    std::swap(*answer_, trial_);
  } else if (has_converged()) {
    take_iterate();
  } else {
    return record.barrier < kBoxed.spent_barrier;  // a failure: the residuals are left behind, and will stay
  }
  outcome_.status = BoxedOutcome::Status::optimal;
  return true;
}

bool BoxedSolver::is_stalling() {
  const IterationRecord& record = method_.record();
  recent_steps_[record.iteration % recent_steps_.size()] = record.primal_step;
  const bool is_patient = settings_->start == Start::far || settings_->start == Start::wide;
  return !is_patient && record.primal_residual > kBoxed.unmet_residual &&
         recent_steps_[0] + recent_steps_[1] + recent_steps_[2] < kBoxed.stalled_steps;
}

bool BoxedSolver::lookout_objects() {
  const IterationRecord& record = method_.record();
  if (record.barrier >= rough_barrier_ || record.primal_residual > kBoxed.rough_residual) return false;
  rough_barrier_ = 0;
  take_iterate();
  return settings_->lookout->objects_to(*answer_);
}

// A check costs about as much as an iteration, so it is made only for a promising forecast, and once for
// each.
bool BoxedSolver::settles_on_optimum() {
  const SideForecast forecast = forecast_sides(method_, trial_.side);
  if (forecast.changed > 0) forecast_checked_ = false;
  const IterationRecord& record = method_.record();
  const bool long_step = std::min(record.primal_step, record.dual_step) >= kBoxed.long_step;
  const int surplus = forecast.free - form_->rows();
  const bool promising =
      forecast.changed == 0 ||
      (long_step && (surplus == 0 || (surplus > 0 && forecast.changed <= kBoxed.few_changes)));
  const bool due = (promising && !forecast_checked_) || has_converged();
  if (!due) return false;

  forecast_checked_ = true;
  trial_.x.assign(method_.point().x);
  trial_.y.assign(method_.point().y);
  return check_.check(*form_, *system_, settings_->tolerances, trial_) == ActiveSetCheck::Outcome::optimal;
}

bool BoxedSolver::has_converged() const {
  const IterationRecord& record = method_.record();
  return record.primal_residual <= kBoxed.residual_slack * settings_->tolerances.primal &&
         record.dual_residual <= kBoxed.residual_slack * settings_->tolerances.dual &&
         record.barrier * method_.bounds().count <=
             kBoxed.absolute_gap + kBoxed.relative_gap * std::abs(record.primal_objective);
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
