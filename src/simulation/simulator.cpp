#include "redline/simulation/simulator.hpp"

#include <fmt/core.h>

#include <limits>
#include <numeric>
#include <utility>

#include "dispatch/dispatcher.hpp"
#include "redline/error.hpp"
#include "simulation/checks.hpp"
#include "simulation/clocks.hpp"
#include "simulation/timeline.hpp"

namespace redline {
namespace {

constexpr double kFreeOfRamp = std::numeric_limits<double>::quiet_NaN();

std::vector<int> contingencies_of(const Study& study, Security security) {
  if (security == Security::listed) return study.contingencies;
  std::vector<int> lines(security == Security::all_lines ? study.network.lines.size() : 0);
  std::iota(lines.begin(), lines.end(), 0);
  return lines;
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

bool is_anything_out(const Conditions& now, const Conditions& base) {
  const auto all_on = [&](std::vector<std::uint8_t> Conditions::*status) {
    return std::equal((now.*status).begin(), (now.*status).end(), (base.*status).begin(),
                      [](std::uint8_t on, std::uint8_t usually) { return on != 0 || usually == 0; });
  };
  return !all_on(&Conditions::line_on) || !all_on(&Conditions::link_on) || !all_on(&Conditions::unit_on);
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
        dispatcher(network, options.dispatch,
                   std::chrono::duration<double, std::ratio<60>>(options.step).count(),
                   contingencies_of(*study, options.security)),
        last_output(network.units.size(), kFreeOfRamp),
        timeline_(*study, options),
        conditions_(options.lookahead + 1, timeline_.base()),
        announced_(network.lines.size()) {}

  Conditions& upcoming(bool for_editing);
  const PeriodResult& step();
  void jump_to(int period);

  std::shared_ptr<const Study> study;
  Options options;

 private:
  std::optional<Network> marked_;

 public:
  const Network& network;
  ThermalClocks clocks;
  dispatch::Dispatcher dispatcher;
  std::vector<double> last_output;
  int next = 0;

 private:
  void assemble_window();
  void carry_over();
  void announce_skipped_contingencies();

  Timeline timeline_;
  std::vector<Conditions> conditions_;  // by stage
  std::vector<const Conditions*> window_;
  bool filled_ = false, edited_ = false, warned_of_dca_ = false;
  std::vector<bool> announced_;
  PeriodResult result_;
};

Conditions& Simulator::Horizon::upcoming(bool for_editing) {
  if (next >= options.periods) throw InputError("the simulation has no period left");
  if (!filled_) {
    if (edited_) conditions_[0] = timeline_.base();
    edited_ = false;
    timeline_.fill(next, false, conditions_[0]);
    filled_ = true;
  }
  edited_ = edited_ || for_editing;
  return conditions_[0];
}

// The window reaches past the run's end where there are data, so that a run's last periods do not depend on
// where it stops.
void Simulator::Horizon::assemble_window() {
  window_.assign(1, &upcoming(false));
  if (edited_) check_conditions(network, conditions_[0]);
  for (int s = 1; s <= options.lookahead; ++s) {
    if (!timeline_.covers(next + s, true)) {
      if (next + s >= options.periods) break;
      throw InputError("--forecast: the series do not cover " + format_time(timeline_.time_of(next + s)));
    }
    timeline_.fill(next + s, true, conditions_[s]);
    window_.push_back(&conditions_[s]);
  }
  clocks.emergency_by_stage().clear();
  for (const Conditions* conditions : window_) {
    const bool open =
        options.emergency_use == EmergencyUse::always || is_anything_out(*conditions, timeline_.base());
    clocks.emergency_by_stage().push_back(open ? 1 : 0);
  }
}

const PeriodResult& Simulator::Horizon::step() {
  assemble_window();
  if (next % kRestartInterval == 0) dispatcher.forget();
  result_.index = next;
  result_.time = timeline_.time_of(next);
  result_.conditions = window_[0];
  result_.warnings.clear();
  try {
    dispatcher.dispatch(window_, last_output, clocks, result_.dispatch);
  } catch (const NoSolutionError& error) {
    dispatcher.forget();
    throw NoSolutionError(
        fmt::format("period {} ({}): {}", next + 1, format_time(result_.time), error.what()));
  }
  result_.allowed_zone.resize(network.lines.size());
  clocks.open_zones(0, result_.allowed_zone);
  announce_skipped_contingencies();
  if (dispatcher.dca_was_cut_short() && !std::exchange(warned_of_dca_, true)) {
    result_.warnings.push_back("DCA met its iteration limit at " + format_time(result_.time) +
                               ", and may in later periods; a smaller --proximal lets it converge");
  }
  carry_over();
  return result_;
}

void Simulator::Horizon::carry_over() {
  for (std::size_t u = 0; u < last_output.size(); ++u) {
    last_output[u] = conditions_[0].unit_on[u] != 0 ? result_.dispatch.generation[u] : kFreeOfRamp;
  }
  clocks.advance(result_.dispatch.zone);
  jump_to(next + 1);
}

void Simulator::Horizon::jump_to(int period) {
  next = period;
  filled_ = false;
}

void Simulator::Horizon::announce_skipped_contingencies() {
  const auto& outages = dispatcher.window()[0].topology->outages;
  if (!outages) return;
  std::string lines;
  for (const int line : outages->skipped()) {
    if (announced_[line]) continue;
    announced_[line] = true;
    lines += (lines.empty() ? "" : ", ") + network.lines[line].id;
  }
  if (!lines.empty())
    result_.warnings.push_back("contingencies skipped, as each would split the grid: " + lines);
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
Conditions& Simulator::upcoming() { return horizon_->upcoming(true); }
const PeriodResult& Simulator::step() { return horizon_->step(); }
void Simulator::observe(DispatchObserver observer) { horizon_->dispatcher.observe(std::move(observer)); }

solver::Problem Simulator::last_problem() const {
  if (horizon_->dispatcher.window().size() == 0) throw InputError("no period has been dispatched yet");
  return horizon_->dispatcher.last_problem();
}

SimulationState Simulator::state() const {
  SimulationState state{.clocks = horizon_->clocks.clocks()};
  for (const double output : horizon_->last_output) {
    state.output.push_back(std::isnan(output) ? std::nullopt : std::optional(output));
  }
  return state;
}

void Simulator::restore(const SimulationState& state, int next_period) {
  check_state(horizon_->network, state);
  if (next_period < 0 || next_period > options().periods)
    throw InputError("the period to go on from is not in the run");
  for (std::size_t u = 0; u < state.output.size(); ++u)
    horizon_->last_output[u] = state.output[u].value_or(kFreeOfRamp);
  horizon_->clocks.restore(state.clocks);
  horizon_->dispatcher.forget();
  horizon_->jump_to(next_period);
}

}  // namespace redline
