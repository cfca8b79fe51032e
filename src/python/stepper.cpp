#include "python/stepper.hpp"

#include <cmath>

#include "formats/matpower/dormant_faults.hpp"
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

}  // namespace

Stepper::Stepper(const io::LoadedStudy& loaded, const io::StudySettings& settings,
                 const std::vector<std::string>& renewables, const std::function<void()>& poll)
    : simulator_(with_renewables(loaded.study, renewables), io::simulator_options(settings, *loaded.study)),
      columns_(simulator_.study().network),
      renewable_(renewable_units(simulator_.study())),
      dormant_(loaded.dormant) {
  for (const std::string& id : renewables)
    dormant_->require_dormant_as_renewable(index_of("available:" + id));
  advice_ = io::advice_on({{&simulator_.study(), settings}}, io::Inputs::edited_by_caller);
  if (const auto& path = settings.initial_state) {
    io::SavedState saved =
        io::parse_state(io::read_text_file(*path), loaded.study->network, settings.options);
    simulator_.restore(saved.state);
    advice_.insert(advice_.end(), saved.notes.begin(), saved.notes.end());
  }
  initial_ = simulator_.state();
  simulator_.observe({.on_node = [poll](const solver::NodeRecord&) { poll(); }, .on_wait = poll});
}

std::vector<std::string> Stepper::notes() const {
  std::vector<std::string> notes = simulator_.study().notes;
  notes.insert(notes.end(), advice_.begin(), advice_.end());
  return notes;
}

Conditions& Stepper::inputs() {
  Conditions& next = simulator_.upcoming();
  if (!filled_) scheduled_ = next;
  edited_ = filled_ = true;
  return next;
}

/// At once, since an array that was taken earlier may be written to at any time.
void Stepper::refill_inputs() {
  filled_ = false;
  if (!edited_ || simulator_.done()) return;
  try {
    inputs();
  } catch (const InputError&) {
    return;  // The next period's fault comes up again in its own step.
  }
}

const std::string& Stepper::exact_id(const std::string& id) {
  const auto [quantity, element] = columns_.resolve("status:" + id);
  const Network& network = simulator_.study().network;
  if (quantity == Quantity::unit_status) return network.units[element].id;
  if (quantity == Quantity::store_status) return network.stores[element].id;
  return quantity == Quantity::line_status ? network.lines[element].id : network.links[element].id;
}

/// Dispatch would pass over the change without a word.
void Stepper::check_availability(const Conditions& next) const {
  for (std::size_t u = 0; u < renewable_.size(); ++u) {
    if (next.available[u] == scheduled_.available[u] || renewable_[u]) continue;
    throw InputError("unit " + simulator_.study().network.units[u].id +
                     " is not renewable, so its available power has no effect; set its `maximum` to derate "
                     "it, or list it in `renewables`");
  }
}

/// Likewise: only the last period of a window values what is left.
void Stepper::check_store_values(const Conditions& next) const {
  for (std::size_t k = 0; k < next.energy_value.size(); ++k) {
    const std::string& id = simulator_.study().network.stores[k].id;
    if (std::isinf(next.energy_target[k]))
      throw InputError("store " + id + ": its energy target must be finite, or NaN for none");
    const bool is_changed =
        next.energy_value[k] != scheduled_.energy_value[k] || !std::isnan(next.energy_target[k]);
    if (!is_changed || simulator_.options().lookahead == 0) continue;
    throw InputError("store " + id +
                     ": with `lookahead` the window goes on past the next period, so its energy value and "
                     "target have no effect; give `storage_value` instead");
  }
}

SteppedPeriod Stepper::step() {
  if (edited_) {
    check_availability(inputs());
    check_store_values(inputs());
    dormant_->require_dormant(scheduled_, inputs());
  }
  const PeriodResult& period = simulator_.step();
  SteppedPeriod result{period, period.conditions->unit_on};
  result.conditions = nullptr;
  for (const int k : period.forced_outages)
    result.forced_ids.push_back(simulator_.study().uncertainty.outages[k].id);
  const Network& network = simulator_.study().network;
  for (const BindingConstraint& limit : period.dispatch.binding) {
    using enum BindingConstraint::Kind;
    result.binding_ids.push_back(limit.kind == angle       ? network.buses[limit.element].id
                                 : limit.kind == interface ? network.interfaces[limit.element].id
                                                           : network.lines[limit.element].id);
  }
  refill_inputs();
  return result;
}

void Stepper::restore(const SimulationState& state, int period) {
  simulator_.restore(state, period);
  refill_inputs();
}

void Stepper::reset() {
  simulator_.put_all_back();
  restore(initial_, 0);
}

}  // namespace redline::python
