#include "redline/simulation/simulator.hpp"

#include <fmt/core.h>

#include <numeric>
#include <set>
#include <utility>

#include "base/memory.hpp"
#include "dispatch/dispatcher.hpp"
#include "redline/error.hpp"
#include "simulation/baseline.hpp"
#include "simulation/checks.hpp"
#include "simulation/clocks.hpp"
#include "simulation/committer.hpp"
#include "simulation/draws.hpp"
#include "simulation/outages.hpp"
#include "simulation/timeline.hpp"
#include "simulation/warnings.hpp"

namespace redline {
namespace {

ContingencyList contingencies_of(const Study& study, Security security) {
  if (security == Security::listed)
    return ContingencyList::of(study.network, study.contingencies, study.named_contingencies);
  if (security == Security::all_elements) return ContingencyList::of_all_elements(study.network);
  std::vector<int> lines(security == Security::all_lines ? study.network.lines.size() : 0);
  std::iota(lines.begin(), lines.end(), 0);
  return {std::move(lines)};
}

/// A copy of the network in which every unit with an availability series is renewable, if any is not.
std::optional<Network> with_renewables_marked(const Study& study) {
  std::optional<Network> copy;
  for (const Series& series : study.series) {
    if (series.quantity != Quantity::available || study.network.units[series.element].renewable) continue;
    if (!copy) copy = study.network;
    copy->units[series.element].renewable = true;
  }
  return copy;
}

/// Of a whole window. Throws TooLargeError.
int stages_that_fit(const Network& network, const Options& options) {
  constexpr double kLeastDoublesAnElement = 20;  // its inputs, bounds, terms and solution
  const int stages = 1 + futures_of(options) * options.lookahead;
  const std::size_t elements = network.buses.size() + network.lines.size() + network.units.size();
  if (futures_of(options) > 1)
    require_room_for_doubles(kLeastDoublesAnElement * stages * static_cast<double>(elements),
                             "the window, which fewer --scenarios or a shorter --lookahead make smaller,");
  return stages;
}

bool has_random_line_outages(const Study& study) {
  std::set<std::string_view> ids;
  for (const ForcedOutage& outage : study.uncertainty.outages) ids.insert(outage.id);
  return !ids.empty() &&
         std::ranges::any_of(study.network.lines, [&](const Line& line) { return ids.contains(line.id); });
}

bool is_anything_out(const Conditions& now, const Conditions& base) {
  const auto all_on = [&](std::vector<std::uint8_t> Conditions::*status) {
    return std::equal((now.*status).begin(), (now.*status).end(), (base.*status).begin(),
                      [](std::uint8_t on, std::uint8_t usually) { return on != 0 || usually == 0; });
  };
  return !all_on(&Conditions::line_on) || !all_on(&Conditions::link_on) || !all_on(&Conditions::unit_on) ||
         !all_on(&Conditions::store_on);
}

}  // namespace

class Simulator::Horizon {
 public:
  Horizon(std::shared_ptr<const Study> shared, Options chosen)
      : study(std::move(shared)),
        options(resolve_options(*study, std::move(chosen))),
        marked_(with_renewables_marked(*study)),
        network(marked_ ? *marked_ : study->network),
        clocks(*study, options),
        dispatcher(market(), contingencies_of(*study, options.security)),
        timeline_(*study, options),
        draws_(*study, options, timeline_),
        conditions_(stages_that_fit(network, options), timeline_.base()),
        warnings_(network) {
    if (options.commit != Commit::none) committer_.emplace(network, options, timeline_);
    if (options.dispatch.model == Model::cmp_dc && options.lookahead > 0)
      baseline_.emplace(*study, options, market(), contingencies_of(*study, options.security));
    take_state({.output = decltype(carried.output)(network.units.size())});
  }

  Conditions& upcoming();
  void take_out(ElementStatus status);
  void put_back(ElementStatus status);
  void put_all_back();
  const PeriodResult& step();
  void jump_to(int period);
  /// Drops all that is carried from period to period but is not state.
  void forget();
  void take_state(const SimulationState& state);
  [[nodiscard]] std::span<const Conditions> window() const { return {conditions_.data(), window_.size()}; }

  std::shared_ptr<const Study> study;
  Options options;

 private:
  std::optional<Network> marked_;

 public:
  const Network& network;
  ThermalClocks clocks;
  dispatch::Dispatcher dispatcher;
  SimulationState carried;  // all but its clocks, which `clocks` keeps
  std::function<void()> on_wait;
  int next = 0;
  bool has_problem = false;  // the dispatcher's window is whole

 private:
  [[nodiscard]] model::Market market() const {
    return {network, options.dispatch, std::chrono::duration<double, std::ratio<60>>(options.step).count(),
            futures_of(options), has_random_line_outages(*study)};
  }
  void require_a_period() const;
  void fill_present();
  [[nodiscard]] int periods_ahead() const;
  void fill_futures();
  void assemble_window();
  double solve_window();
  void dispatch_window();
  void carry_over();

  Timeline timeline_;
  Draws draws_;
  std::vector<Conditions> conditions_;  // by stage
  model::ScenarioTree tree_;
  std::vector<const Conditions*> window_;
  Conditions scheduled_;  // what edited_ was before the lasting outages and the caller's changes
  Conditions edited_;     // apart from conditions_, which the last problem still refers to
  bool next_is_edited_ = false, last_was_edited_ = false;
  std::optional<Committer> committer_;
  std::optional<Baseline> baseline_;
  LastingOutages lasting_;
  RunWarnings warnings_;
  PeriodResult result_;
};

void Simulator::Horizon::require_a_period() const {
  if (next >= options.periods) throw InputError("the simulation has no period left");
}

Conditions& Simulator::Horizon::upcoming() {
  require_a_period();
  if (!next_is_edited_) {
    scheduled_ = timeline_.base();
    timeline_.fill(next, false, scheduled_);
    draws_.apply_present(next, scheduled_);
    edited_ = scheduled_;
    lasting_.apply_to(edited_);
    next_is_edited_ = true;
  }
  return edited_;
}

void Simulator::Horizon::take_out(ElementStatus status) {
  status.take_out(upcoming());
  lasting_.add(status);
}

void Simulator::Horizon::put_back(ElementStatus status) {
  Conditions& conditions = upcoming();
  status.copy(scheduled_, conditions);
  lasting_.remove(status);
}

void Simulator::Horizon::put_all_back() {
  if (next_is_edited_) {
    for (const ElementStatus status : lasting_.held()) status.copy(scheduled_, edited_);
  }
  lasting_ = {};
}

void Simulator::Horizon::fill_present() {
  if (!lasting_.held().empty()) upcoming();
  if (next_is_edited_) {
    fill_empty_parts(timeline_.base(), edited_);
    check_conditions(network, edited_);
    conditions_[0] = edited_;
  } else {
    if (last_was_edited_) conditions_[0] = timeline_.base();
    timeline_.fill(next, false, conditions_[0]);
    draws_.apply_present(next, conditions_[0]);
  }
  last_was_edited_ = next_is_edited_;
}

// The window reaches past the run's end where there are data, so that a run's last periods do not depend on
// where it stops.
int Simulator::Horizon::periods_ahead() const {
  for (int ahead = 1; ahead <= options.lookahead; ++ahead) {
    if (timeline_.covers(next + ahead, true)) continue;
    if (next + ahead >= options.periods) return ahead - 1;
    throw InputError("--forecast: the series do not cover " + format_time(timeline_.time_of(next + ahead)));
  }
  return options.lookahead;
}

// Every future begins as a copy of the first, before that has its own draws.
void Simulator::Horizon::fill_futures() {
  for (int ahead = 1; ahead <= tree_.length(); ++ahead) {
    timeline_.fill(next + ahead, true, conditions_[ahead]);
    for (int future = 1; future < tree_.futures(); ++future)
      conditions_[tree_.stage(future, ahead)] = conditions_[ahead];
  }
  const bool is_drawn = options.scenarios > 0 && options.foresight == Foresight::mean;
  for (int s = 1; s < tree_.stages(); ++s) {
    is_drawn ? draws_.apply_future(next, tree_.future_of(s), tree_.ahead(s), conditions_[s])
             : draws_.apply_advisory(next, s, conditions_[s]);
  }
}

void Simulator::Horizon::assemble_window() {
  fill_present();
  tree_ = {1 + futures_of(options) * periods_ahead(), futures_of(options)};
  fill_futures();
  window_.clear();
  for (int s = 0; s < tree_.stages(); ++s) window_.push_back(&conditions_[s]);
  clocks.emergency_by_stage().clear();
  for (const Conditions* conditions : window_) {
    const bool open =
        options.emergency_use == EmergencyUse::always || is_anything_out(*conditions, timeline_.base());
    clocks.emergency_by_stage().push_back(open ? 1 : 0);
  }
}

void Simulator::Horizon::forget() {
  dispatcher.forget();
  if (baseline_) baseline_->forget();
}

double Simulator::Horizon::solve_window() {
  try {
    return dispatcher.dispatch(window_, clocks, carried, result_.dispatch);
  } catch (const NoSolutionError&) {
    if (!clocks.release()) throw;
  }
  forget();  // the window needs more than the baseline took
  return solve_window();
}

// Whatever stops a period leaves the warm starts half made.
void Simulator::Horizon::dispatch_window() {
  const auto give_up = [&](const std::exception& error) {
    forget();
    return fmt::format("period {} ({}): {}", next + 1, format_time(result_.time), error.what());
  };
  try {
    const auto solve = [this] { return solve_window(); };
    clocks.release();
    // Where the data end with the window, there is nothing to save a line's time for.
    if (baseline_ && timeline_.covers(next + tree_.length() + 1, true))
      baseline_->lead(next, window_, carried, clocks);
    dispatcher.next_window(static_cast<int>(window_.size()));
    const double objective = solve();
    if (committer_) committer_->call_quick_starts(carried, result_.dispatch, objective, solve);
    has_problem = true;
  } catch (const NumericalError& error) {
    has_problem = true;
    throw NumericalError(give_up(error));
  } catch (const NoSolutionError& error) {
    has_problem = true;
    throw NoSolutionError(give_up(error));
  } catch (const TooLargeError& error) {
    throw TooLargeError(give_up(error));
  } catch (...) {
    forget();
    throw;
  }
}

const PeriodResult& Simulator::Horizon::step() {
  require_a_period();
  has_problem = false;
  assemble_window();
  if (next % kRestartInterval == 0) forget();
  result_.index = next;
  result_.time = timeline_.time_of(next);
  result_.conditions = window_[0];
  result_.forced_outages = draws_.outages_in(next);
  result_.warnings.clear();
  if (committer_) {
    committer_->plan_if_due(result_.time, conditions_[0], carried, on_wait);
    committer_->apply(result_.time, std::span(conditions_).first(window_.size()), carried);
  }
  dispatch_window();
  result_.allowed_zone.resize(network.lines.size());
  clocks.open_zones(0, result_.allowed_zone);
  warnings_.note_skipped_contingencies(dispatcher.contingencies(), dispatcher.skipped_contingencies(),
                                       result_);
  warnings_.note_crossed_limits(timeline_.base(), result_);
  if (dispatcher.dca_was_cut_short()) warnings_.note_dca_cut_short(result_);
  if (options.dispatch.is_ac()) warnings_.note_excess_losses(result_);
  if (options.dispatch.is_ac() && committer_) warnings_.note_commitment_in_dc(result_);
  carry_over();
  return result_;
}

void Simulator::Horizon::carry_over() {
  dispatcher.carry(carried);
  if (committer_) committer_->advance(carried, result_.dispatch);
  clocks.advance(result_.dispatch.zone);
  jump_to(next + 1);
}

// Without commitment a history would go stale, so it is dropped.
void Simulator::Horizon::take_state(const SimulationState& state) {
  carried = state;
  for (std::size_t k = carried.energy.size(); k < network.stores.size(); ++k)
    carried.energy.push_back(network.stores[k].initial_energy);
  if (committer_) return;
  carried.history.clear();
  carried.plan = {};
}

void Simulator::Horizon::jump_to(int period) {
  next = period;
  next_is_edited_ = false;
}

Simulator::Simulator(std::shared_ptr<const Study> study, Options options)
    : horizon_(std::make_unique<Horizon>(std::move(study), std::move(options))) {}
Simulator::Simulator(Simulator&&) noexcept = default;
Simulator& Simulator::operator=(Simulator&&) noexcept = default;
Simulator::~Simulator() = default;

const Study& Simulator::study() const { return *horizon_->study; }
const Options& Simulator::options() const { return horizon_->options; }
int Simulator::next_period() const { return horizon_->next; }
bool Simulator::done() const { return horizon_->next >= horizon_->options.periods; }
Conditions& Simulator::upcoming() { return horizon_->upcoming(); }
const PeriodResult& Simulator::step() { return horizon_->step(); }
void Simulator::observe(DispatchObserver observer) {
  horizon_->on_wait = observer.on_wait;
  horizon_->dispatcher.observe(std::move(observer));
}

void Simulator::take_out(std::string_view id) {
  horizon_->take_out(find_status(horizon_->network, id, "take_out"));
}
void Simulator::put_back(std::string_view id) {
  horizon_->put_back(find_status(horizon_->network, id, "put_back"));
}
void Simulator::put_all_back() { horizon_->put_all_back(); }

solver::Problem Simulator::last_problem() const {
  if (!horizon_->has_problem) throw InputError("no period has been dispatched yet");
  return horizon_->dispatcher.last_problem();
}

std::span<const Conditions> Simulator::last_window() const {
  if (!horizon_->has_problem) throw InputError("no period has been dispatched yet");
  return horizon_->window();
}

SimulationState Simulator::state() const {
  SimulationState state = horizon_->carried;
  state.clocks = horizon_->clocks.clocks();
  return state;
}

void Simulator::restore(const SimulationState& state, int next_period) {
  check_state(horizon_->network, state);
  if (next_period < 0 || next_period > options().periods)
    throw InputError("the period to go on from is not in the run");
  horizon_->take_state(state);
  horizon_->clocks.restore(state.clocks);
  horizon_->forget();
  horizon_->jump_to(next_period);
}

}  // namespace redline
