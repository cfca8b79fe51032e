"""A grid in Redline's own terms. The fields are those of include/redline/grid/network.hpp, in its units."""

import json
from collections.abc import Hashable
from dataclasses import dataclass, field
from math import inf
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .elements import Element, Flags, Ids, Values, varies
from .findings import Findings, Unfit

Origin: TypeAlias = tuple[str, str, str, Hashable]  # the kind and id here, and the table and index there

ALWAYS = np.array([True])
EPOCH = pd.Timestamp("1970-01-01")  # where a run starts that is given no times


@dataclass
class Reactive:
    minimum: float = 0
    maximum: float = 0
    set_point: float = 0
    voltage: float | None = None


@dataclass
class Bus:
    id: str
    name: str = ""
    area: str = ""
    place: tuple[float, ...] = ()  # latitude and longitude
    demand: float = 0
    shunt: float = 0
    reference: bool = False
    regulated: bool = False
    voltage: float = 1
    angle: float = 0
    min_voltage: float = 0
    max_voltage: float = inf
    reactive_demand: float = 0
    reactive_shunt: float = 0


@dataclass
class Line:
    id: str
    from_bus: int
    to_bus: int
    reactance: float = 0  # times the tap
    rating: float = inf
    shift: float = 0
    max_angle: float = inf
    in_service: bool = True
    resistance: float = 0
    charging: float = 0
    conductance: float = 0
    tap: float = 1


@dataclass
class Unit:
    id: str
    bus: int
    fuel: str = ""
    minimum: float = 0
    maximum: float = 0
    ramp: float = inf
    renewable: bool = False
    in_service: bool = True
    no_load_cost: float = 0
    linear_cost: float = 0
    quadratic_cost: float = 0
    kinks: list[tuple[float, float]] = field(default_factory=list)  # the MW, and the rise in slope there
    min_up: float = 0
    min_down: float = 0
    start_cost: float = 0
    stop_cost: float = 0
    start_limit: float = inf
    stop_limit: float = inf
    must_run: bool = False
    set_point: float = 0
    reactive: Reactive = field(default_factory=Reactive)

    def take_mean_cost(self, terms: Values) -> Values:
        """Returns the factors on it. `terms` has a row for each time: constant, linear and quadratic."""
        if (terms == terms[0]).all():
            self.no_load_cost, self.linear_cost, self.quadratic_cost = terms[0]
            return np.ones(1)
        mean = terms.mean(axis=0)
        self.no_load_cost, self.linear_cost, self.quadratic_cost = mean
        factor: Values = terms @ mean / (mean @ mean or 1)
        if (factor < 0).any() or not np.allclose(np.outer(factor, mean), terms, rtol=1e-9, atol=0):
            raise Unfit("A unit's cost can vary only by one factor on all its terms, which is never negative")
        return factor

    def follow(self, breakpoints: Values, slopes: Values, first_cost: float) -> None:
        """Takes a piecewise-linear cost, with a slope after each breakpoint but the last."""
        if not (np.diff(breakpoints) > 0).all() or not (np.diff(slopes) >= 0).all():
            raise Unfit("A piecewise cost is not convex; its breakpoints must rise, and its slopes not fall")
        self.linear_cost = slopes[0]
        self.no_load_cost += first_cost - slopes[0] * breakpoints[0]
        self.kinks = list(zip(breakpoints[1:-1], np.diff(slopes), strict=True))


@dataclass
class Link:
    id: str
    from_bus: int
    to_bus: int
    minimum: float = 0
    maximum: float = 0
    fixed_loss: float = 0
    loss_factor: float = 0
    in_service: bool = True
    set_point: float = 0
    from_reactive: Reactive = field(default_factory=Reactive)
    to_reactive: Reactive = field(default_factory=Reactive)


@dataclass
class Store:
    id: str
    bus: int
    charge_limit: float
    discharge_limit: float
    max_energy: float
    min_energy: float = 0
    initial_energy: float = 0
    charge_efficiency: float = 1
    discharge_efficiency: float = 1
    standing_loss: float = 0
    cost: float = 0
    inflow: float = 0
    in_service: bool = True
    fuel: str = "Storage"


class Grid:
    """Each `add_` puts what is constant into the element, and what varies into a series.

    It raises Unfit before it changes anything.
    """

    def __init__(self, base_mva: float, findings: Findings) -> None:
        self.base_mva, self.findings = base_mva, findings
        self.buses: list[Bus] = []
        self.lines: list[Line] = []
        self.units: list[Unit] = []
        self.links: list[Link] = []
        self.stores: list[Store] = []
        # An outage names a line, unit, link or store by its id alone, so these four share one set of ids.
        self.bus_ids, self.ids = Ids(), Ids()
        self.origins: list[Origin] = []
        self.series: dict[str, Values] = {}  # by the name of a series' column
        self.times: pd.DatetimeIndex | None = None
        self.options: dict[str, object] = {}  # those that make `strict` the source's own problem
        self.beyond_ac_model = ""
        self._bus_numbers: dict[Hashable, int] = {}
        self._demand: dict[int, Values] = {}

    def add_bus(self, source: Element, bus: Bus, inner: bool = False) -> int:
        """An `inner` bus is a part of `source`, such as a transformer's star point."""
        if not inner:
            self._bus_numbers[source.index] = len(self.buses)
        self.buses.append(bus)
        self.origins.append(("bus", bus.id, source.table, source.index))
        return len(self.buses) - 1

    def bus_of(self, source: Element, column: str = "bus") -> int:
        if (number := self._bus_numbers.get(source.cell(column))) is None:
            raise Unfit(f"The {column} is not among the network's buses")
        return number

    def add_demand(self, bus: int, active: Values, reactive: float) -> None:
        if not np.isfinite(active).all():
            raise Unfit("A load is not a finite number")
        total = self._demand[bus] = self._demand.get(bus, 0) + active
        self.buses[bus].demand = float(total.mean())
        self.buses[bus].reactive_demand += reactive
        if varies(active) or varies(total):
            self.series[f"load:bus:{self.buses[bus].id}"] = total

    def add_line(self, source: Element, line: Line, rating: Values, on: Flags) -> None:
        if not np.isfinite(line.reactance + line.shift) or not (rating > 0).all():
            raise Unfit("A branch needs a finite reactance and shift, and a rating that is not negative")
        line.rating = float(rating.max())
        self._add_series(f"normal:{line.id}", rating)
        self._enter("line", source, line, on)
        self.lines.append(line)

    def add_unit(
        self, source: Element, unit: Unit, lower: Values, upper: Values, on: Flags, cost_factor: Values
    ) -> None:
        if not (lower <= upper).all():
            raise Unfit("The least output is above the greatest, or one of them is not a number")
        if any(varies(limit) and np.isinf(limit).any() for limit in (lower, upper)):
            raise Unfit("A limit that varies is at times infinite; give it a large number there")
        if unit.quadratic_cost < 0:
            raise Unfit("A quadratic cost is not convex")
        unit.minimum, unit.maximum = float(lower.min()), float(upper.max())
        self._add_series(f"pmin:{unit.id}", lower)
        self._add_series(f"{'available' if unit.renewable else 'pmax'}:{unit.id}", upper)
        self._add_series(f"cost:{unit.id}", cost_factor)
        self._enter("unit", source, unit, on)
        self.units.append(unit)

    def add_link(self, source: Element, link: Link, lower: Values, upper: Values, on: Flags) -> None:
        lower, upper = np.broadcast_arrays(lower, upper)
        carries = (lower != 0) | (upper != 0)
        if varies(carries):
            on, lower, upper = on & carries, lower[carries], upper[carries]
        link.minimum, link.maximum = float(lower.max()), float(upper.min())
        if not link.minimum <= link.maximum:
            raise Unfit("Redline's links have constant limits, and no one flow keeps these at all times")
        if varies(lower) or varies(upper):
            source.warn("Redline's links have constant limits, so the narrowest hold whenever they are not 0")
        if link.loss_factor > 0 and link.minimum < 0:
            source.warn("As in its own program, a link with losses makes power when it runs backwards")
        self._enter("link", source, link, on)
        self.links.append(link)

    def add_store(self, source: Element, store: Store, inflow: Values, on: Flags) -> None:
        if not np.isfinite(store.charge_limit + store.discharge_limit + store.max_energy):
            raise Unfit("A store needs finite limits on its power and its energy")
        if min(store.charge_limit, store.discharge_limit, store.min_energy, inflow.min()) < 0:
            raise Unfit("A store must be free to idle, and neither its energy nor its inflow may be negative")
        if not (0 < store.charge_efficiency <= 1 and 0 < store.discharge_efficiency <= 1):
            raise Unfit("A store's efficiencies must be above 0 and at most 1")
        within = min(max(store.initial_energy, store.min_energy), store.max_energy)
        if not np.isclose(within, store.initial_energy, rtol=1e-9):
            source.warn("A store would start outside its range of energy, so it starts at the nearer end")
        store.initial_energy, store.inflow = within, float(inflow.mean())
        self._add_series(f"inflow:{store.id}", inflow)
        self._enter("store", source, store, on)
        self.stores.append(store)

    def _add_series(self, column: str, values: Values) -> None:
        if varies(values):
            self.series[column] = values

    def _enter(self, kind: str, source: Element, element: Line | Unit | Link | Store, on: Flags) -> None:
        element.in_service = bool(on.any())
        self._add_series(f"status:{element.id}", on.astype(float))
        self.origins.append((kind, element.id, source.table, source.index))

    @property
    def notes(self) -> list[str]:
        return self.findings.warnings

    def series_table(self) -> pd.DataFrame | None:
        """Where nothing varies, a load factor of 1 carries the times."""
        if self.times is None:
            return None
        return pd.DataFrame(self.series or {"load": np.ones(len(self.times))}, self.times)

    def content(self) -> str:
        """A text that changes whenever the grid does, its series apart."""

        def plain(value: Any) -> Any:
            return value.item() if isinstance(value, np.generic) else vars(value)

        parts = (self.base_mva, self.buses, self.lines, self.units, self.links, self.stores)
        return json.dumps(parts, default=plain)


def islands_of(buses: int, lines: list[Line]) -> tuple[list[int], list[Line]]:
    """For each bus the first of its island, and the lines that close a loop."""
    parent = list(range(buses))

    def root(bus: int) -> int:
        while parent[bus] != bus:
            parent[bus] = parent[parent[bus]]
            bus = parent[bus]
        return bus

    closing = []
    for line in lines:
        first, second = sorted((root(line.from_bus), root(line.to_bus)))
        if first == second:
            closing.append(line)
        parent[second] = first
    return [root(bus) for bus in range(buses)], closing
