// A simulation that Python steps. A period takes microseconds, so the calls that a loop makes are all here.
#include <nanobind/stl/chrono.h>

#include "python/binding.hpp"
#include "python/stepper.hpp"
#include "python/study_request.hpp"
#include "results/stored_state.hpp"
#include "results/totals.hpp"

namespace redline::python {
namespace {

struct SharedStepper {
  Stepper stepper;
  bool in_use = false;

  SharedStepper(StudyRequest& request, const std::vector<std::string>& renewables)
      : stepper(request.load(), request.file.settings, renewables, SignalPoll()) {}

  Stepper* operator->() {
    const SoleUse refused_if_in_use(in_use);
    return &stepper;
  }
};

struct Snapshot {
  SimulationState state;
  int period = 0;
};

/// A datetime with no zone.
nb::object datetime_of(Time time) {
  static const nb::handle epoch = import_python("datetime").attr("datetime")(1970, 1, 1).release();
  return epoch + nb::cast(time.time_since_epoch());
}

Time next_time_of(const Simulator& simulator) {
  return simulator.options().start.value_or(Time()) + simulator.next_period() * simulator.options().step;
}

void warn_python(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings)
    call_python(import_python("redline._warnings").attr("warn"), lenient_text(warning));
}

SteppedPeriod step_without_gil(SharedStepper& shared) {
  SteppedPeriod result;
  {
    const SoleUse sole(shared.in_use);
    const GilReleased released;
    result = shared.stepper.step();
  }
  warn_python(result.warnings);
  return result;
}

template <class Value>
nb::object copy_of(const std::vector<Value>& values) {
  return nb::cast(view_of<const Value>(values), nb::rv_policy::copy);
}

/// As the rows of constraints.csv.
nb::list constraints_of(const SteppedPeriod& result) {
  constexpr std::array<const char*, 4> kKinds = {"flow", "security", "angle", "interface"};
  nb::list rows;
  for (std::size_t k = 0; k < result.dispatch.binding.size(); ++k) {
    const BindingConstraint& limit = result.dispatch.binding[k];
    nb::dict row;
    row["kind"] = kKinds[static_cast<int>(limit.kind)];
    row["element"] = lenient_text(result.binding_ids[k]);
    row["contingency"] = lenient_text(limit.contingency_id);
    row["value"] = limit.value;
    row["limit"] = limit.limit;
    row["shadow_price"] = limit.shadow_price;
    row["violation"] = limit.violation;
    rows.append(row);
  }
  return rows;
}

void bind_period(nb::module_& module) {
  nb::class_<SteppedPeriod> period(module, "Period", "One period's dispatch. It does not change afterwards.");
  period.def_ro("index", &SteppedPeriod::index)
      .def_prop_ro("time", [](const SteppedPeriod& result) { return datetime_of(result.time); })
      .def_prop_ro("iterations",
                   [](const SteppedPeriod& result) { return result.dispatch.counts.iterations; })
      .def_prop_ro(
          "zones",
          [](const SteppedPeriod& result) { return view_of<const std::int8_t>(result.dispatch.zone); })
      .def_prop_ro("unit_on", [](const SteppedPeriod& result) { return view_of<const bool>(result.unit_on); })
      .def_prop_ro("forced_outages",
                   [](const SteppedPeriod& result) { return lenient_texts(result.forced_ids); })
      .def_prop_ro("constraints", &constraints_of)
      .def_prop_ro("reserve_held",
                   [](const SteppedPeriod& result) {
                     std::vector<double> held;
                     for (const std::vector<double>& offers : result.dispatch.reserve_held)
                       held.insert(held.end(), offers.begin(), offers.end());
                     return copy_of(held);
                   })
      .def_prop_ro("allowed_zones", [](const SteppedPeriod& result) {
        return view_of<const std::int8_t>(result.allowed_zone);
      });
  const auto number = [&period](const char* name, auto Dispatch::*member) {
    period.def_prop_ro(name, [member](const SteppedPeriod& result) { return result.dispatch.*member; });
  };
  const auto array = [&period](const char* name, std::vector<double> Dispatch::*member) {
    period.def_prop_ro(name, [member](const SteppedPeriod& result) {
      return view_of<const double>(result.dispatch.*member);
    });
  };
  number("operating_cost", &Dispatch::operating_cost);
  number("penalty", &Dispatch::penalty);
  number("security_penalty", &Dispatch::security_penalty);
  number("security_violation", &Dispatch::security_violation);
  number("total_demand", &Dispatch::total_demand);
  number("total_shed", &Dispatch::total_shed);
  number("total_curtailed", &Dispatch::total_curtailed);
  number("total_spill", &Dispatch::total_spill);
  number("lines_normal", &Dispatch::lines_normal);
  number("lines_lte", &Dispatch::lines_lte);
  number("lines_ste", &Dispatch::lines_ste);
  number("gap", &Dispatch::gap);
  number("proved", &Dispatch::proved);
  number("start_cost", &Dispatch::start_cost);
  number("starts", &Dispatch::starts);
  number("quick_starts", &Dispatch::quick_starts);
  number("reserve_cost", &Dispatch::reserve_cost);
  number("reserve_penalty", &Dispatch::reserve_penalty);
  array("generation", &Dispatch::generation);
  array("flows", &Dispatch::flow);
  array("link_flows", &Dispatch::link_flow);
  array("prices", &Dispatch::price);
  array("energy_prices", &Dispatch::energy_price);
  array("shed", &Dispatch::shed);
  array("spill", &Dispatch::spill);
  array("charge", &Dispatch::charge);
  array("discharge", &Dispatch::discharge);
  array("energy", &Dispatch::energy);
  array("reserve_prices", &Dispatch::reserve_price);
  array("reserve_shortage", &Dispatch::reserve_shortage);
  array("interface_flows", &Dispatch::interface_flow);
  for (const auto& [name, member] : {std::pair("total_losses", &AcDispatch::losses),
                                     {"excess_losses", &AcDispatch::excess_losses},
                                     {"excess_reactive_losses", &AcDispatch::excess_reactive_losses},
                                     {"total_reactive_shortfall", &AcDispatch::total_reactive_shortfall}})
    period.def_prop_ro(name,
                       [part = member](const SteppedPeriod& result) { return result.dispatch.ac.*part; });
  for (const auto& [name, member] : {std::pair("voltages", &AcDispatch::voltage),
                                     {"loadings", &AcDispatch::loading},
                                     {"reactive_generation", &AcDispatch::reactive_generation},
                                     {"reactive_flows", &AcDispatch::reactive_flow},
                                     {"losses", &AcDispatch::loss},
                                     {"reactive_losses", &AcDispatch::reactive_loss},
                                     {"reactive_shortfall", &AcDispatch::reactive_shortfall}}) {
    period.def_prop_ro(name, [part = member](const SteppedPeriod& result) {
      return view_of<const double>(result.dispatch.ac.*part);
    });
  }
}

/// Assigning to the property fills the array, as `array[...] = values` does.
template <class View>
void bind_input(nb::class_<SharedStepper>& type, const char* name, View view) {
  type.def_prop_rw(
      name, [view](SharedStepper& shared) { return view(shared->inputs()); },
      [view](SharedStepper& shared, nb::handle values) {
        const nb::object array = view(shared->inputs()).cast(nb::rv_policy::reference);
        if (or_sleep(PyObject_SetItem, array.ptr(), Py_Ellipsis, values.ptr()) != 0) throw nb::python_error();
      });
}

template <class Value>
using TriplesOut = nb::ndarray<nb::numpy, Value, nb::shape<-1, 3>, nb::c_contig>;

void bind_inputs(nb::class_<SharedStepper>& type) {
  bind_input(type, "demand", [](Conditions& next) { return view_of<double>(next.demand); });
  bind_input(type, "available", [](Conditions& next) { return view_of<double>(next.available); });
  bind_input(type, "minimum", [](Conditions& next) { return view_of<double>(next.minimum); });
  bind_input(type, "maximum", [](Conditions& next) { return view_of<double>(next.maximum); });
  bind_input(type, "cost_factor", [](Conditions& next) { return view_of<double>(next.cost_factor); });
  bind_input(type, "unit_on", [](Conditions& next) { return view_of<bool>(next.unit_on); });
  bind_input(type, "line_on", [](Conditions& next) { return view_of<bool>(next.line_on); });
  bind_input(type, "link_on", [](Conditions& next) { return view_of<bool>(next.link_on); });
  bind_input(type, "store_on", [](Conditions& next) { return view_of<bool>(next.store_on); });
  bind_input(type, "requirement", [](Conditions& next) { return view_of<double>(next.requirement); });
  bind_input(type, "inflow", [](Conditions& next) { return view_of<double>(next.inflow); });
  bind_input(type, "energy_value", [](Conditions& next) { return view_of<double>(next.energy_value); });
  bind_input(type, "energy_target", [](Conditions& next) { return view_of<double>(next.energy_target); });
  bind_input(type, "ratings", [](Conditions& next) {
    static_assert(sizeof(Ratings) == 3 * sizeof(double));
    return TriplesOut<double>(reinterpret_cast<double*>(next.ratings.data()), {next.ratings.size(), 3});
  });
}

nb::object clocks_of(SharedStepper& shared) {
  static_assert(sizeof(LineClock) == 3 * sizeof(int));
  std::vector<LineClock> clocks = shared->simulator().state().clocks;
  return nb::cast(TriplesOut<int>(reinterpret_cast<int*>(clocks.data()), {clocks.size(), 3}),
                  nb::rv_policy::copy);
}

nb::object hours_on_of(SharedStepper& shared) {
  std::vector<double> hours;
  for (const auto& [on, time] : shared->simulator().state().history) {
    const double length = time >= UnitHistory::kLongAgo ? kInfinity : io::hours_in(time);
    hours.push_back(on ? length : -length);
  }
  return copy_of(hours);
}

/// Its start, and by hour the units that are on and the stores' energies.
nb::tuple plan_of(SharedStepper& shared) {
  const CommitmentPlan plan = shared->simulator().state().plan;
  nb::list on, energy;
  for (const CommitmentPlan::Hour& hour : plan.hours) {
    on.append(copy_of(hour.on));
    energy.append(copy_of(hour.energy));
  }
  return nb::make_tuple(datetime_of(plan.start), on, energy);
}

/// By stage, what may be drawn at random.
nb::list window_of(SharedStepper& shared) {
  nb::list stages;
  for (const Conditions& stage : shared->simulator().last_window()) {
    const TriplesOut<const double> ratings(reinterpret_cast<const double*>(stage.ratings.data()),
                                           {stage.ratings.size(), 3});
    stages.append(nb::make_tuple(copy_of(stage.demand), copy_of(stage.available),
                                 nb::cast(ratings, nb::rv_policy::copy), copy_of(stage.unit_on),
                                 copy_of(stage.line_on), copy_of(stage.link_on)));
  }
  return stages;
}

std::string state_text_of(SharedStepper& shared) {
  const Simulator& simulator = shared->simulator();
  return io::format_state({simulator.state(), next_time_of(simulator)}, simulator.study().network,
                          simulator.options().step);
}

}  // namespace

void bind_simulation(nb::module_& module) {
  bind_period(module);
  nb::class_<Snapshot>(module, "Snapshot", "A simulation's state before one period.")
      .def_ro("period", &Snapshot::period);
  nb::class_<SharedStepper> type(module, "Stepper");
  bind_inputs(type);
  type.def(nb::init<StudyRequest&, const std::vector<std::string>&>())
      .def("_notes", [](SharedStepper& shared) { return lenient_texts(shared->notes()); })
      .def("_index_of",
           [](SharedStepper& shared, std::string_view column) { return shared->index_of(column); })
      .def("_state_text", state_text_of)
      .def_prop_ro("periods", [](SharedStepper& shared) { return shared->simulator().options().periods; })
      .def_prop_ro("period", [](SharedStepper& shared) { return shared->simulator().next_period(); })
      .def_prop_ro("time",
                   [](SharedStepper& shared) { return datetime_of(next_time_of(shared->simulator())); })
      .def_prop_ro("done", [](SharedStepper& shared) { return shared->simulator().done(); })
      .def_prop_ro("clocks", clocks_of)
      .def_prop_ro("energy",
                   [](SharedStepper& shared) { return copy_of(shared->simulator().state().energy); })
      .def_prop_ro("hours_on", hours_on_of)
      .def("_plan", plan_of)
      .def("_window", window_of)
      .def("step", step_without_gil, "Dispatches the next period.")
      .def(
          "take_out", [](SharedStepper& shared, const std::string& id) { shared->take_out(id); },
          "Keeps a unit, line, link or store out of service from the next period on.")
      .def(
          "put_back", [](SharedStepper& shared, const std::string& id) { shared->put_back(id); },
          "Undoes take_out.")
      .def(
          "reset", [](SharedStepper& shared) { shared->reset(); },
          "Goes back to the start, with nothing taken out.")
      .def("snapshot",
           [](SharedStepper& shared) {
             return Snapshot{shared->simulator().state(), shared->simulator().next_period()};
           })
      .def("restore", [](SharedStepper& shared, const Snapshot& snapshot) {
        shared->restore(snapshot.state, snapshot.period);
      });
}

}  // namespace redline::python
