#include "results/state_json.hpp"

#include <limits>
#include <unordered_map>

#include "formats/text/suggest.hpp"
#include "formats/text/time_text.hpp"
#include "options/value_text.hpp"

namespace redline::io {
namespace {

void put_outputs_and_clocks(Json& document, const SimulationState& state, const Network& network,
                            Duration step) {
  // Ids are unique, so they are appended without Json's search for an equal key.
  Json::object_t outputs;
  for (std::size_t unit = 0; unit < state.output.size(); ++unit) {
    if (const std::optional<double>& output = state.output[unit])
      outputs.emplace_back(network.units[unit].id, *output);
  }
  Json::object_t clocks;
  for (std::size_t line = 0; line < state.clocks.size(); ++line) {
    const LineClock& clock = state.clocks[line];
    if (clock == LineClock()) continue;
    clocks.emplace_back(network.lines[line].id,
                        Json{{"beyond_normal", format_duration(clock.beyond_normal * step)},
                             {"beyond_lte", format_duration(clock.beyond_lte * step)},
                             {"rest", format_duration(clock.rest * step)}});
  }
  document["outputs"] = std::move(outputs);
  document["clocks"] = std::move(clocks);
}

Json history_json(const std::vector<UnitHistory>& history, const Network& network) {
  Json::object_t units;
  for (std::size_t u = 0; u < history.size(); ++u)
    units.emplace_back(network.units[u].id,
                       Json{{history[u].on ? "on" : "off", format_duration(history[u].time)}});
  return units;
}

Json plan_json(const CommitmentPlan& plan, const Network& network) {
  Json::object_t on;
  for (std::size_t u = 0; u < network.units.size(); ++u) {
    std::string digits;
    for (const CommitmentPlan::Hour& hour : plan.hours) digits += static_cast<char>('0' + hour.on[u]);
    on.emplace_back(network.units[u].id, digits);
  }
  Json json = {{"start", format_time(plan.start)}, {"hours", plan.hours.size()}, {"on", std::move(on)}};
  for (std::size_t k = 0; k < network.stores.size(); ++k) {
    for (const CommitmentPlan::Hour& hour : plan.hours) {
      json["energy"][network.stores[k].id].push_back(hour.energy[k]);
      json["energy_value"][network.stores[k].id].push_back(hour.energy_value[k]);
    }
  }
  return json;
}

/// Finds the elements of one kind by id.
class StateIds {
 public:
  template <class Element>
  StateIds(const char* kind, const std::vector<Element>& elements) : kind_(kind) {
    for (const Element& element : elements) {
      positions_[element.id] = ids_.size();
      ids_.push_back(element.id);
    }
  }

  [[nodiscard]] std::size_t at(const std::string& id) const {
    const auto found = positions_.find(id);
    if (ids_.empty() && std::string_view(kind_) == "store")
      throw InputError(fmt::format("it names the store {}, but the run has no stores; --storage gives them",
                                   in_quotes(id)));
    if (found == positions_.end())
      throw InputError(fmt::format("the case has no {} {}{}", kind_, in_quotes(id), did_you_mean(id, ids_)));
    return found->second;
  }

 private:
  const char* kind_;
  std::vector<std::string> ids_;
  std::unordered_map<std::string, std::size_t> positions_;
};

/// A part of a state that maps ids to values, and may be left out.
nlohmann::json state_part(const nlohmann::json& document, const char* key) {
  nlohmann::json part = document.value(key, nlohmann::json());
  if (!part.is_object() && !part.empty())
    throw InputError(fmt::format("'{}' must be an object whose keys are ids", key));
  return part;
}

Duration get_duration(const nlohmann::json& value) {
  return parse_duration(value.is_string() ? value.get<std::string>() : value.dump());
}

/// Rounds to whole periods on the safe side: time spent up, and rest down.
LineClock get_clock(const nlohmann::json& times, Duration step) {
  constexpr std::int64_t kMostPeriods = std::numeric_limits<int>::max() / 2;
  LineClock clock;
  const std::array<int*, 3> counts = {&clock.beyond_normal, &clock.beyond_lte, &clock.rest};
  for (const auto& item : times.items()) {
    int* count = counts[find_word(item.key(), {"beyond_normal", "beyond_lte", "rest"})];
    const Duration time = get_duration(item.value());
    const Duration rounding = count == &clock.rest ? Duration(0) : step - Duration(1);
    *count = static_cast<int>(std::min<std::int64_t>((time + rounding) / step, kMostPeriods));
  }
  if (clock.beyond_lte > clock.beyond_normal)
    throw InputError("a line cannot be beyond LTE for longer than beyond normal");
  return clock;
}

SimulationState get_outputs_and_clocks(const nlohmann::json& outputs, const nlohmann::json& clocks,
                                       const Network& network, Duration step) {
  SimulationState state;
  state.output.resize(network.units.size());
  state.clocks.resize(network.lines.size());
  const StateIds units("unit", network.units);
  const StateIds lines("line", network.lines);
  for (const auto& item : outputs.items()) {
    const std::size_t unit = units.at(item.key());
    if (item.value().is_null()) continue;
    if (!item.value().is_number())
      throw InputError(fmt::format("the output of unit {} must be a number of MW", in_quotes(item.key())));
    state.output[unit] = item.value().get<double>();
  }
  for (const auto& item : clocks.items()) state.clocks[lines.at(item.key())] = get_clock(item.value(), step);
  return state;
}

std::vector<double> get_energy(const nlohmann::json& by_id, const Network& network) {
  std::vector<double> energy;
  if (by_id.empty()) return energy;
  for (const Store& store : network.stores) energy.push_back(store.initial_energy);
  const StateIds stores("store", network.stores);
  for (const auto& item : by_id.items()) {
    const std::size_t k = stores.at(item.key());
    const double most = network.stores[k].max_energy;
    if (!item.value().is_number() || item.value() < 0 || item.value() > most)
      throw InputError(fmt::format("the energy of store {} is {}, but must be a number of MWh from 0 to {}",
                                   in_quotes(item.key()), item.value().dump(), most));
    energy[k] = item.value().get<double>();
  }
  return energy;
}

/// A unit that is left out has long been on if it has an output, and otherwise long been off.
void get_history(const nlohmann::json& by_id, const Network& network, SimulationState& state) {
  if (by_id.empty()) return;
  for (const std::optional<double>& output : state.output) state.history.push_back({output.has_value()});
  const StateIds units("unit", network.units);
  for (const auto& item : by_id.items()) {
    const std::size_t u = units.at(item.key());
    const nlohmann::json& entry = item.value();
    const bool on = entry.contains("on");
    if (entry.size() != 1 || !(on || entry.contains("off")))
      throw InputError(
          fmt::format(R"(the history of unit {} must be like {{"on": "3h"}} or {{"off": "45m"}})",
                      in_quotes(item.key())));
    state.history[u] = {on, std::min(get_duration(entry.front()), UnitHistory::kLongAgo)};
    if (on) continue;
    if (state.output[u].value_or(0) != 0)
      throw InputError(fmt::format("unit {} is off, and yet has an output", in_quotes(item.key())));
    state.output[u].reset();
  }
}

/// A part of the plan, by element. A plan is made for one case, so it must name them all.
template <class Row, class Element>
std::vector<Row> get_plan_rows(const nlohmann::json& plan, const char* key, const char* kind,
                               const std::vector<Element>& elements, std::size_t hours) {
  const StateIds ids(kind, elements);
  const nlohmann::json by_id = state_part(plan, key);
  std::vector<Row> rows(elements.size());
  for (const auto& item : by_id.items()) item.value().get_to(rows[ids.at(item.key())]);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (rows[k].size() == hours) continue;
    throw InputError(
        fmt::format("the plan's '{}' has {} of its {} hours for {} {}; without 'plan', a new one is made",
                    key, rows[k].size(), hours, kind, in_quotes(elements[k].id)));
  }
  return rows;
}

CommitmentPlan get_plan(const nlohmann::json& json, const Network& network) {
  if (json.empty()) return {};
  const auto hours = json.at("hours").get<std::size_t>();
  const auto on = get_plan_rows<std::string>(json, "on", "unit", network.units, hours);
  const auto energy = get_plan_rows<std::vector<double>>(json, "energy", "store", network.stores, hours);
  const auto value = get_plan_rows<std::vector<double>>(json, "energy_value", "store", network.stores, hours);
  if (on.empty() && energy.empty()) return {};  // nothing then bounds `hours`
  CommitmentPlan plan{parse_time(json.at("start").get<std::string>()),
                      std::vector<CommitmentPlan::Hour>(hours)};
  if (plan.start != std::chrono::floor<std::chrono::hours>(plan.start))
    throw InputError("the plan must start on the hour");
  for (std::size_t h = 0; h < hours; ++h) {
    CommitmentPlan::Hour& hour = plan.hours[h];
    for (std::size_t u = 0; u < on.size(); ++u) {
      if (on[u][h] < '0' || on[u][h] > '2')
        throw InputError(fmt::format("the plan of unit {} must be a 0, a 1 or a 2 for each hour",
                                     in_quotes(network.units[u].id)));
      hour.on.push_back(on[u][h] - '0');
    }
    for (std::size_t k = 0; k < energy.size(); ++k) {
      hour.energy.push_back(energy[k][h]);
      hour.energy_value.push_back(value[k][h]);
    }
  }
  return plan;
}

}  // namespace

void put_state(Json& document, const SimulationState& state, const Network& network, Duration step) {
  put_outputs_and_clocks(document, state, network, step);
  for (std::size_t k = 0; k < state.energy.size(); ++k)
    document["energy"][network.stores[k].id] = state.energy[k];
  if (!state.history.empty()) document["history"] = history_json(state.history, network);
  if (!state.plan.hours.empty()) document["plan"] = plan_json(state.plan, network);
}

SimulationState get_state(const nlohmann::json& document, const Network& network, Duration step) {
  SimulationState state =
      get_outputs_and_clocks(state_part(document, "outputs"), state_part(document, "clocks"), network, step);
  state.energy = get_energy(state_part(document, "energy"), network);
  get_history(state_part(document, "history"), network, state);
  state.plan = get_plan(document.value("plan", nlohmann::json()), network);
  return state;
}

}  // namespace redline::io
