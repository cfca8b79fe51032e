"""A grid and its changing conditions as arrays. Power is in MW, money in $/h and angles in radians."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass
class Buses:
    ids: list[str]
    demand: Floats
    shunt: Floats
    voltage: Floats
    reference: Flags


@dataclass
class Lines:
    ids: list[str]
    source: Ints
    target: Ints
    reactance: Floats  # per unit, times the tap ratio
    shift: Floats
    ratings: Floats  # normal, LTE and STE by line; inf where unlimited
    angle_range: Floats  # 2 by line
    on: Flags


@dataclass
class Units:
    ids: list[str]
    bus: Ints
    minimum: Floats
    maximum: Floats
    ramp: Floats  # MW per minute
    constant_cost: Floats
    renewable: Flags
    on: Flags


@dataclass
class Offers:
    """The pieces of the cost curves. A unit's output is the sum of its pieces; its first starts at -inf."""

    unit: Ints
    start: Floats
    end: Floats
    slope: Floats
    quadratic: Floats

    @classmethod
    def from_rows(cls, rows: list[tuple[int, float, float, float, float]]) -> "Offers":
        unit, start, end, slope, quadratic = np.array(rows).reshape(-1, 5).T
        return cls(unit.astype(np.int64), start, end, slope, quadratic)

    def filled(self, output: Floats) -> Floats:
        """How much of each piece the units' outputs take."""
        origin = np.where(np.isfinite(self.start), self.start, 0.0)
        return np.clip(output[self.unit], self.start, self.end) - origin


@dataclass
class Links:
    ids: list[str]
    source: Ints
    target: Ints
    minimum: Floats
    maximum: Floats
    fixed_loss: Floats
    loss_factor: Floats
    on: Flags


@dataclass
class Grid:
    base_mva: float
    buses: Buses
    lines: Lines
    units: Units
    offers: Offers
    links: Links

    def by_bus(self, bus: Ints, values: Floats) -> Floats:
        return np.bincount(bus, values, len(self.buses.ids)).astype(np.float64)


@dataclass
class Conditions:
    """One period's inputs."""

    demand: Floats
    available: Floats  # by unit; read for renewable ones only
    ratings: Floats
    unit_on: Flags
    line_on: Flags
    link_on: Flags
    minimum: Floats  # by unit; 0 and inf for a renewable one, unless a series says otherwise
    maximum: Floats
    cost_factor: Floats

    @classmethod
    def of_case(cls, grid: Grid) -> "Conditions":
        units, lines = grid.units, grid.lines
        parts = grid.buses.demand, units.maximum, lines.ratings
        demand, available, ratings = (part.copy() for part in parts)
        status = units.on.copy(), lines.on.copy(), grid.links.on.copy()
        minimum = np.where(units.renewable, 0, units.minimum)
        maximum = np.where(units.renewable, np.inf, units.maximum)
        return cls(demand, available, ratings, *status, minimum, maximum, np.ones(len(units.ids)))

    def most_output(self, units: Units) -> Floats:
        return np.where(units.renewable, np.minimum(self.available, self.maximum), self.maximum)

    def has_outage(self, grid: Grid) -> bool:
        pairs = (grid.units.on, self.unit_on), (grid.lines.on, self.line_on), (grid.links.on, self.link_on)
        return any((usual & ~now).any() for usual, now in pairs)
