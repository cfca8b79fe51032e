#include "python/stepper.hpp"

#include "python/study_request.hpp"
#include "redline/error.hpp"
#include "results/stored_state.hpp"
#include "study/advice/advice.hpp"

namespace redline::python {
namespace {

std::shared_ptr<const Study> with_renewables(std::shared_ptr<const Study> study,
                                             const std::vector<std::string>& ids) {
  if (ids.empty()) return study;
  auto copy = std::make_shared<Study>(*study);
  io::SeriesColumns columns(study->network);
  for (const std::string& id : ids)
    copy->network.units[columns.resolve("available:" + id).element].renewable = true;
  return copy;
}

std::uint8_t& status_in(Conditions& conditions, io::SeriesTarget target) {
  if (target.quantity == Quantity::unit_status) return conditions.unit_on[target.element];
  return (target.quantity == Quantity::line_status ? conditions.line_on : conditions.link_on)[target.element];
}

}  // namespace

Stepper::Stepper(const std::shared_ptr<const Study>& study, const io::StudySettings& settings,
                 const std::vector<std::string>& renewables, const std::function<void()>& poll)
    : simulator_(with_renewables(study, renewables), io::simulator_options(settings, *study)),
      columns_(simulator_.study().network),
      renewable_(renewable_units(simulator_.study())) {
  advice_ = io::advice_on({{&simulator_.study(), settings}}, io::Inputs::edited_by_caller);
  if (const auto& path = settings.initial_state) {
    io::SavedState saved = io::parse_state(io::read_text_file(*path), study->network, settings.options.step);
    simulator_.restore(saved.state);
    advice_.insert(advice_.end(), saved.notes.begin(), saved.notes.end());
  }
  initial_ = simulator_.state();
  simulator_.observe({.on_node = [poll](const solver::NodeRecord&) { poll(); }});
}

std::vector<std::string> Stepper::notes() const {
  std::vector<std::string> notes = simulator_.study().notes;
  notes.insert(notes.end(), advice_.begin(), advice_.end());
  return notes;
}

Conditions& Stepper::inputs() {
  if (!filled_) fill_inputs();
  edited_ = true;
  return inputs_;
}

void Stepper::fill_inputs() {
  inputs_ = scheduled_ = simulator_.upcoming();
  for (const io::SeriesTarget target : held_out_) status_in(inputs_, target) = 0;
  filled_ = true;
}

/// At once, since an array that was taken earlier may be written to at any time.
void Stepper::refill_inputs() {
  filled_ = false;
  if (!edited_ || simulator_.done()) return;
  try {
    fill_inputs();
  } catch (const InputError&) {
    return;  // The next period's fault comes up again in its own step.
  }
}

void Stepper::hold_out(const std::string& id, bool out) {
  const io::SeriesTarget target = columns_.resolve("status:" + id);
  Conditions& next = inputs();
  status_in(next, target) = out ? 0 : status_in(scheduled_, target);
  if (out) {
    held_out_.insert(target);
  } else {
    held_out_.erase(target);
  }
}

/// Dispatch would pass over the change without a word.
void Stepper::check_availability() const {
  for (std::size_t u = 0; u < renewable_.size(); ++u) {
    if (inputs_.available[u] == scheduled_.available[u] || renewable_[u]) continue;
    throw InputError("unit " + simulator_.study().network.units[u].id +
                     " is not renewable, so its available power has no effect; set its `maximum` to derate "
                     "it, or list it in `renewables`");
  }
}

PeriodResult Stepper::step() {
  if (edited_) {
    if (!filled_) fill_inputs();
    check_availability();
    simulator_.upcoming() = inputs_;
  }
  PeriodResult result;
  try {
    result = simulator_.step();
  } catch (...) {
    simulator_.restore(simulator_.state(), simulator_.next_period());
    throw;
  }
  result.conditions = nullptr;
  refill_inputs();
  return result;
}

void Stepper::restore(const SimulationState& state, int period) {
  simulator_.restore(state, period);
  refill_inputs();
}

void Stepper::reset() {
  held_out_.clear();
  restore(initial_, 0);
}

}  // namespace redline::python
