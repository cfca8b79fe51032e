"""What gives or takes power in a pandapower net, with the limits and costs that its DC OPF uses."""

import math
from collections.abc import Hashable

import numpy as np

from .elements import Element, Values, carry_each, text_of, varies
from .findings import Unfit
from .grid import Link, Reactive, Store, Unit
from .pandapower_source import Source

CONSUMERS = ("load", "storage")  # their p_mw is positive when they draw power
VOLTAGE_DEPENDENCE = ("const_z_p_percent", "const_i_p_percent", "const_z_q_percent", "const_i_q_percent")


class Injections:
    def __init__(self, source: Source, track_energy: bool) -> None:
        self.source, self.grid, self.track_energy = source, source.grid, track_energy
        tables = source.tables
        self.costs: dict[tuple[str, Hashable], Element] = {}
        piecewise = [cost for cost in tables["pwl_cost"] if cost.cell("power_type", "p") == "p"]
        for cost in piecewise + tables["poly_cost"]:
            if (key := (cost.cell("et"), cost.cell("element"))) in self.costs:
                source.findings.refuse("An element has two costs; remove one", f"{key[0]} {key[1]}")
            self.costs[key] = cost
        self.has_costs = bool(tables["pwl_cost"] or tables["poly_cost"])
        if not self.has_costs:
            source.findings.warn("The net has no costs, so as in pandapower every unit costs 1 $/MWh")

        for name in "ext_grid", "gen", "sgen", "storage":
            carry_each(tables[name], self._carry_unit)
        carry_each(tables["load"], self._carry_load)
        carry_each(tables["motor"], self._carry_motor)
        carry_each(tables["ward"] + tables["xward"], self._carry_ward)
        carry_each(tables["dcline"], self._carry_dcline)
        for table, index in self.costs:
            source.findings.warn(
                "Costs count only for what is dispatched, and a dcline has none. They are left out for",
                f"{table} {index}",
            )

    def _add_demand(self, element: Element, active: Values, reactive: float) -> None:
        bus = self.grid.bus_of(element)
        if (on := self.source.on(element, bus)).any():
            self.grid.add_demand(bus, active * on, reactive)

    def _carry_load(self, load: Element) -> None:
        if load.in_service and any(load.number(column, 0) for column in VOLTAGE_DEPENDENCE):
            self.grid.beyond_ac_model = f"{load} depends on the voltage, which Redline's AC model lacks"
        if load.cell("controllable"):
            self._carry_unit(load)
            return
        scaling = load.over_time("scaling", 1)
        # Reactive demand follows the active, at the power factor of their means.
        reactive = float((load.over_time("q_mvar", 0) * scaling).mean())
        self._add_demand(load, load.over_time("p_mw") * scaling, reactive)

    def _carry_motor(self, motor: Element) -> None:
        share = motor.over_time("loading_percent") / motor.over_time("efficiency_percent")
        active = motor.over_time("pn_mech_mw") * share * motor.over_time("scaling", 1)
        self._add_demand(motor, active, float(active.mean() * np.tan(np.arccos(motor.number("cos_phi")))))

    def _carry_ward(self, ward: Element) -> None:
        """Its constant impedance is among the shunts."""
        self._add_demand(ward, ward.over_time("ps_mw"), ward.number("qs_mvar"))
        if "in_service" in ward.profiles and (ward.number("pz_mw", 0) or ward.number("qz_mvar", 0)):
            ward.warn("A ward's pz_mw and qz_mvar follow the table's in_service, and not its profile")

    def _carry_unit(self, element: Element) -> None:
        kind = text_of(element.cell("type"))  # such as PV, but often only how its phases are connected
        fuel = element.table if kind in ("", "wye", "delta") else kind
        unit = Unit(element.id, self.grid.bus_of(element), fuel)
        on = self.source.on(element, unit.bus)
        is_free = element.table == "ext_grid" or bool(element.cell("controllable", element.table == "gen"))
        lower, upper = element.over_time("min_p_mw", -math.inf), element.over_time("max_p_mw", math.inf)
        if is_free and element.table == "storage" and self.track_energy:
            self._add_store(element, lower, upper)
            return
        if not is_free:
            lower = upper = _fixed_power(element, lower, upper)
        elif element.table == "storage" and self.grid.times is not None:
            element.warn("As in pandapower, a storage has no limit on its energy; track_energy=True sets one")
        if element.table in CONSUMERS:
            lower, upper = -upper, -lower
        # Wind and sun: a controllable sgen whose maximum follows a profile.
        unit.renewable = element.table == "sgen" and varies(upper) and not lower.any() and upper.min() >= 0
        factor = self._price(element, unit) if is_free or element.table == "gen" else np.ones(1)
        self._set_points(element, unit, is_free, bool(on.any()))
        self.grid.add_unit(element, unit, lower, upper, on, factor)

    def _price(self, element: Element, unit: Unit) -> Values:
        """Sets the unit's cost, and returns the factors on it.

        pandapower negates a consumer's coefficients, and reads them as a cost of what it gives.
        """
        sign = -1 if element.table in CONSUMERS else 1
        cost = self.costs.pop((element.table, element.index), None)
        if cost is None:
            unit.linear_cost = 0 if self.has_costs else 1
            return np.ones(1)
        if cost.table == "pwl_cost":
            _follow_segments(element, unit, cost.cell("points"), sign)
            return np.ones(1)
        names = ("cp0_eur", "cp1_eur_per_mw", "cp2_eur_per_mw2")
        terms = sign * np.column_stack(np.broadcast_arrays(*(cost.over_time(name, 0) for name in names)))
        if self.source.tables["pwl_cost"] and terms[:, 0].any():
            element.warn("As in pandapower, a cp0_eur is left out where the net also has piecewise costs")
            terms[:, 0] = 0
        return unit.take_mean_cost(terms)

    def _set_points(self, element: Element, unit: Unit, is_free: bool, is_on: bool) -> None:
        """For AC."""
        scaling = element.number("scaling", 1) * (-1 if element.table in CONSUMERS else 1)
        power = element.number("p_mw", 0) if is_free else float(element.over_time("p_mw", 0)[0])
        unit.set_point, reactive = scaling * power, scaling * element.number("q_mvar", 0)
        if is_on and element.cell("reactive_capability_curve"):
            element.warn("A reactive capability curve is not read, so min_q_mvar and max_q_mvar hold")
        limits = element.number("min_q_mvar", -math.inf), element.number("max_q_mvar", math.inf)
        if element.table in CONSUMERS:
            limits = -limits[1], -limits[0]
        holds_voltage = element.table in ("ext_grid", "gen")
        unit.reactive = Reactive(*(limits if is_free or holds_voltage else (reactive, reactive)), reactive)
        if holds_voltage and is_on:
            bus = self.grid.buses[unit.bus]
            bus.regulated = True
            bus.voltage = unit.reactive.voltage = element.number("vm_pu")
            bus.min_voltage = max(bus.min_voltage, element.number("min_vm_pu", 0))
            bus.max_voltage = min(bus.max_voltage, element.number("max_vm_pu", math.inf))
            if element.table == "ext_grid" or element.cell("slack"):
                bus.reference, bus.angle = True, math.radians(element.number("va_degree", 0))

    def _add_store(self, element: Element, lower: Values, upper: Values) -> None:
        if varies(lower) or varies(upper):
            element.warn("Redline's stores have constant limits, so the narrowest hold")
        bus, size = self.grid.bus_of(element), element.number("max_e_mwh")
        store = Store(element.id, bus, upper.min(), -lower.max(), size, element.number("min_e_mwh", 0))
        store.initial_energy = element.number("soc_percent", 0) / 100 * size
        self.grid.add_store(element, store, np.zeros(1), self.source.on(element, bus))
        if self.costs.pop((element.table, element.index), None):
            element.warn("The cost of a storage whose energy is tracked is left out")

    def _carry_dcline(self, line: Element) -> None:
        """In pandapower's OPF,  (1 + loss_percent / 100) x what arrives = what is sent - loss_mw.

        Power may go only the way of the sign of p_mw, and max_p_mw bounds both ends.
        """
        ends = self.grid.bus_of(line, "from_bus"), self.grid.bus_of(line, "to_bus")
        gross, loss = 1 + line.number("loss_percent") / 100, line.number("loss_mw")
        link = Link(line.id, *ends, fixed_loss=loss / gross, loss_factor=1 - 1 / gross)
        link.set_point = line.number("p_mw")
        link.from_reactive, link.to_reactive = (self._converter(line, end) for end in ("from", "to"))
        most = line.over_time("max_p_mw", math.inf)
        if link.set_point > 0:
            lower, upper = np.array([loss]), most
        else:
            lower, upper = np.maximum(-most, loss - gross * most), np.zeros(1)
        if link.set_point == 0:
            line.warn("As in pandapower, a dcline whose p_mw is 0 carries power only towards its from_bus")
        if loss != 0 and self.grid.base_mva != 1:
            line.warn("A dcline's loss_mw counts as MW, where pandapower's OPF multiplies it by net.sn_mva")
        self.grid.add_link(line, link, lower, upper, self.source.on(line, *ends))

    def _converter(self, line: Element, end: str) -> Reactive:
        """For AC. Each end holds its bus's voltage."""
        if line.in_service:
            self.grid.buses[self.grid.bus_of(line, f"{end}_bus")].regulated = True
        limits = line.number(f"min_q_{end}_mvar", -math.inf), line.number(f"max_q_{end}_mvar", math.inf)
        return Reactive(*limits, voltage=line.number(f"vm_{end}_pu"))


def _fixed_power(element: Element, lower: Values, upper: Values) -> Values:
    """pandapower's OPF does not scale a gen, and keeps only an sgen within its limits."""
    power = element.over_time("p_mw")
    if element.table == "gen":
        if (element.over_time("scaling", 1) != 1).any():
            element.warn("As in pandapower's OPF, a gen that is not controllable gives its p_mw unscaled")
        return power
    if element.table == "sgen":
        power = np.clip(power, lower, upper)
    return power * element.over_time("scaling", 1)


def _follow_segments(element: Element, unit: Unit, points: list[list[float]], sign: int) -> None:
    """Each is from, to and slope. The first goes through the origin."""
    try:
        starts, ends, slopes = np.array(points, dtype=float, ndmin=2).T
    except (TypeError, ValueError):
        raise Unfit("The points of a pwl_cost are not a list of [from, to, slope]") from None
    if (starts[1:] != ends[:-1]).any():
        raise Unfit("The segments of a pwl_cost do not join")
    if element.table in CONSUMERS and len(slopes) > 1 and starts[0] >= 0:
        cause = "As in pandapower, the MW of a pwl_cost are those given to the grid, so a draw is negative"
        if (np.diff(slopes) > 0).any():
            raise Unfit(f"{cause}. Read so, these are not convex")
        element.warn(f"{cause}. All that these draw has their first slope")
    unit.follow(np.append(starts, ends[-1]), sign * slopes, first_cost=sign * slopes[0] * starts[0])
