"""PyPSA's generators: their limits, costs, ramps and commitment."""

import copy
import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .elements import Element, Flags, Values, carry_each, varies
from .findings import Unfit
from .grid import Reactive, Unit, islands_of
from .pypsa_source import Source, active, power_limits

LEAST_RAMP = 1e-9  # MW a minute; Redline has no ramp of 0
LONG_AGO = "8760h"


class Generators:
    def __init__(self, source: Source) -> None:
        self.source, self.grid, self.clock = source, source.grid, source.clock
        elements = source.tables["Generator"]
        self.committed = any(each.in_service and each.cell("committable") for each in elements)
        self.curves = getattr(source.network.components["Generator"], "piecewise", {}).get("marginal_cost")
        # What came before the first snapshot, as in a state file.
        self.outputs: dict[str, float] = {}
        self.history: dict[str, dict[str, str]] = {}
        self.slacks = self._choose_slacks(elements)
        carry_each(elements, self._carry)

    def _choose_slacks(self, elements: list[Element]) -> set[Hashable]:
        """As in PyPSA: in each island the first generator whose control is Slack, or else the first."""
        island, _ = islands_of(len(self.grid.buses), [line for line in self.grid.lines if line.in_service])
        chosen: dict[int, Hashable] = {}
        for element in sorted(elements, key=lambda each: each.cell("control") != "Slack"):
            if element.in_service and element.cell("bus") in self.source.buses:
                chosen.setdefault(island[self.grid.bus_of(element)], element.index)
        return set(chosen.values())

    def initial_state(self) -> dict[str, Any]:
        """Empty if nothing reaches back before the first snapshot."""
        if not self.committed:
            return {"outputs": self.outputs} if self.outputs else {}
        history = {unit.id: self.history.get(unit.id, {"on": LONG_AGO}) for unit in self.grid.units}
        return {"outputs": self.outputs, "history": history}

    def _carry(self, element: Element) -> None:
        """The bus gets sign x p, and that is the unit's output here."""
        unit = Unit(element.id, self.grid.bus_of(element), element.cell("carrier", ""))
        sign, capacity = element.number("sign"), self.source.capacity(element, "p_nom")
        if not abs(sign) > 0:
            raise Unfit("A generator's sign is 0")
        lower, upper = power_limits(element, capacity)
        if (curve := self._piecewise_cost(element, capacity)) is not None:
            lower, upper = np.maximum(lower, curve[0][0]), np.minimum(upper, curve[0][-1])
        lower, upper = (sign * lower, sign * upper) if sign > 0 else (sign * upper, sign * lower)
        on, size = active(element), abs(sign) * capacity
        if element.cell("committable"):
            on, lower = self._commit(element, unit, lower, upper, size)
        else:
            unit.must_run = self.committed and element.in_service
        self._limit_ramp(element, unit, lower, upper, size)
        unit.renewable = (
            varies(upper)
            and not (lower.any() or (upper < 0).any() or element.cell("committable"))
            and unit.ramp == math.inf
        )
        self._hold_voltage(element, unit)

        terms = self._cost_terms(element, sign, has_curve=curve is not None)
        if (terms[:, 1] < 0).any() and (terms[:, 1] > 0).any():
            self._add_by_sign_of_cost(element, unit, lower, upper, terms)
            return
        factor = unit.take_mean_cost(terms)
        if curve is not None:
            if sign < 0 or varies(factor):
                raise Unfit("A piecewise cost goes with neither a negative sign nor a cost that varies")
            unit.follow(sign * curve[0], curve[1] / sign, first_cost=0)
        self.grid.add_unit(element, unit, lower, upper, on, factor)
        self._remember_start(element, unit, sign)

    def _piecewise_cost(self, element: Element, capacity: float) -> tuple[Values, Values] | None:
        """Breakpoints in MW, and the slopes between them. PyPSA gives each slope at its segment's end."""
        if (
            self.curves is None
            or self.curves.empty
            or element.index not in self.curves.columns.unique("name")
        ):
            return None
        points = self.curves[element.index].dropna()
        if points.empty:
            return None
        if len(points) < 2:
            raise Unfit("A piecewise cost has only one point")
        return capacity * points["p_pu"].to_numpy(float), points["marginal_cost"].to_numpy(float)[1:]

    @staticmethod
    def _cost_terms(element: Element, sign: float, has_curve: bool) -> Values:
        """A row for each time: the cost of being on, and the linear and the quadratic term."""
        standing = element.over_time("stand_by_cost") if element.cell("committable") else np.zeros(1)
        linear = np.zeros(1) if has_curve else element.over_time("marginal_cost") / sign
        quadratic = element.over_time("marginal_cost_quadratic") / sign**2
        terms = np.column_stack(np.broadcast_arrays(standing, linear, quadratic))
        if not np.isfinite(terms).all():
            raise Unfit("A cost is not a finite number")
        return terms

    def _add_by_sign_of_cost(
        self, element: Element, unit: Unit, lower: Values, upper: Values, terms: Values
    ) -> None:
        """A cost factor cannot be negative, so a twin takes the unit's place while its cost is."""
        if element.cell("committable") or unit.ramp < math.inf:
            raise Unfit("A marginal cost that changes sign goes with neither ramps nor commitment")
        twin = copy.deepcopy(unit)
        twin.id = self.grid.ids.new(f"{unit.id}_negative")
        negative = terms[:, 1] < 0
        for part, on in (unit, ~negative), (twin, negative):
            factor = part.take_mean_cost(terms * on[:, None])
            self.grid.add_unit(element, part, lower, upper, on & element.in_service, factor)
        element.warn(
            "While its marginal cost is negative, a generator's output is that of a unit ID_negative"
        )

    def _commit(
        self, element: Element, unit: Unit, lower: Values, upper: Values, size: float
    ) -> tuple[Flags, Values]:
        """Sets the unit's rules. Returns when it can be on, and a minimum that is never above its maximum."""
        if element.number("sign") < 0 or (lower < 0).any():
            raise Unfit("Redline commits no unit that can draw power")
        if not np.isnan(element.over_time("p_set")).all():
            raise Unfit("A committable generator has a p_set; remove one or the other")
        if element.number("p_nom_mod", 0) > 0:
            raise Unfit("Redline commits no modules; give each as a generator of its own")
        if not self.clock.is_even:
            raise Unfit("Commitment needs snapshots of one weighting")
        unit.min_up = element.number("min_up_time") * self.clock.hours
        unit.min_down = element.number("min_down_time") * self.clock.hours
        # PyPSA does not weigh the cost of a start.
        unit.start_cost = element.constant("start_up_cost") / self.clock.objective_scale
        unit.stop_cost = element.constant("shut_down_cost") / self.clock.objective_scale
        unit.start_limit = element.number("ramp_limit_start_up", math.inf) * size
        unit.stop_limit = element.number("ramp_limit_shut_down", math.inf) * size
        if min(unit.start_limit, unit.stop_limit) < lower.max():
            element.warn("A limit on a start or a stop is below the least output, and is raised to it")
        # PyPSA's row for the ramp up also holds at a stop, and that for the ramp down at a start.
        for switch, ramp in ("start_up", "up"), ("shut_down", "down"):
            floor = element.number(f"ramp_limit_{switch}", 1) - element.over_time(f"ramp_limit_{ramp}", 1)
            if (floor * size > lower + 1e-9).any():
                element.warn(
                    "PyPSA starts or stops a unit only at an output of at least its limit for that less its "
                    "ramp. Redline may do so from the least output"
                )
        possible = lower <= upper
        if not possible.all():
            element.warn("While p_max_pu is below p_min_pu a unit is out of service, and its stop is free")
        return active(element) & possible, np.minimum(lower, upper)

    def _limit_ramp(self, element: Element, unit: Unit, lower: Values, upper: Values, size: float) -> None:
        """PyPSA's ramps are shares of the capacity, for each snapshot."""
        shares = np.concatenate([element.over_time(f"ramp_limit_{way}", math.inf) for way in ("up", "down")])
        if np.isinf(shares).all() or not 0 < size < math.inf:
            return
        before = element.number("sign") * element.number("p_init")
        widest = np.fmax(upper.max(), before) - np.fmin(lower.min(), before)
        ramps = np.minimum(shares * size, widest)
        if (ramp := float(ramps.min())) >= widest:
            return
        if not self.clock.is_even:
            raise Unfit("Ramps need snapshots of one weighting")
        if varies(ramps):
            element.warn("A unit has one ramp, both ways and at all times, so the tightest holds")
        if (-np.diff(upper) > ramp).any() or (np.diff(lower) > ramp).any():
            element.warn("Where a unit's limits move faster than its ramp, the ramp gives way")
        unit.ramp = max(ramp / (60 * self.clock.hours), LEAST_RAMP)

    def _remember_start(self, element: Element, unit: Unit, sign: float) -> None:
        if not element.in_service:
            return
        was_on = True
        if element.cell("committable"):
            up, down = element.number("up_time_before"), element.number("down_time_before")
            was_on = down == 0 and up > 0
            seconds = (up if was_on else down) * self.clock.step.total_seconds()
            self.history[unit.id] = {"on" if was_on else "off": f"{seconds:.0f}s" if seconds else LONG_AGO}
        if was_on and element.cell("p_init") is not None and min(unit.ramp, unit.stop_limit) < math.inf:
            self.outputs[unit.id] = sign * element.number("p_init")

    def _hold_voltage(self, element: Element, unit: Unit) -> None:
        """For AC. PyPSA's generators have no reactive limits."""
        sign, bus = element.number("sign"), self.grid.buses[unit.bus]
        unit.set_point = sign * float(element.over_time("p_set", 0)[0])
        reactive = sign * float(element.over_time("q_set", 0)[0])
        unit.reactive = Reactive(reactive, reactive, reactive)
        is_slack = element.index in self.slacks
        if is_slack or (element.cell("control") in ("PV", "Slack") and element.in_service):
            unit.reactive.minimum, unit.reactive.maximum = -math.inf, math.inf
            bus.regulated = True
            bus.reference |= is_slack
