"""PyPSA's lines, transformers and links."""

import math
from typing import Any

import numpy as np

from .elements import Element, carry_each
from .findings import Unfit
from .grid import Line, Link, islands_of
from .pypsa_source import BASE_MVA, Source, active, power_limits, times_capacity

# In PyPSA a rating of 0 allows no flow. In Redline it would mean no limit.
LEAST_RATING = 1e-6


def carry_branches(source: Source) -> None:
    direct = _buses_of_dc_grids(source)
    carry_each(source.tables["Line"], lambda line: _carry_line(source, line, direct))
    carry_each(source.tables["Transformer"], lambda each: _carry_transformer(source, each, direct))
    carry_each(source.tables["Link"], lambda link: _carry_link(source, link))
    ties = [line for line in source.grid.lines if line.in_service and line.reactance == 0]
    for line in islands_of(len(source.grid.buses), ties)[1]:
        source.findings.warn(
            "Lines of no impedance form a loop. PyPSA shares the flow among them freely, and Redline as "
            "equal reactances would. The loops are closed by",
            line.id,
        )


def _buses_of_dc_grids(source: Source) -> set[int]:
    """As in PyPSA, an island has the carrier of its first bus, and any but AC counts as DC."""
    buses = source.tables["Bus"]
    branches = [
        Line("", source.grid.bus_of(branch, "bus0"), source.grid.bus_of(branch, "bus1"))
        for branch in source.tables["Line"] + source.tables["Transformer"]
        if branch.in_service and {branch.cell("bus0"), branch.cell("bus1")} <= source.buses.keys()
    ]
    island, _ = islands_of(len(buses), branches)
    return {bus for bus, first in enumerate(island) if buses[first].cell("carrier") != "AC"}


def _divide_by_resistance(source: Source, element: Element, line: Line, resistance: float) -> None:
    """In a DC grid the flows divide by resistance, as those of an AC grid do by reactance."""
    if line.max_angle < math.inf:
        element.warn("A DC grid has no angles, so v_ang_max is left out")
    line.reactance, line.max_angle = resistance, math.inf
    source.grid.beyond_ac_model = f"line {line.id} is of a DC grid, which Redline's AC model lacks"


def _standard_type(source: Source, element: Element) -> Any:
    """Its row in the table of types, or None."""
    if not (name := element.cell("type")):
        return None
    types = source.network.components[f"{element.table}Type"].static
    if name not in types.index:
        raise Unfit(f"The standard type {name!r} is not among the network's")
    return types.loc[name]


def _carry_line(source: Source, element: Element, direct: set[int]) -> None:
    """Impedances are in ohms and siemens."""
    line = _between_buses(source, element)
    r, x, g, b = map(element.number, "rxgb")
    if (kind := _standard_type(source, element)) is not None:
        length, circuits = element.number("length"), np.float64(element.number("num_parallel"))
        with np.errstate(divide="ignore", invalid="ignore"):
            r, x = kind.r_per_length * length / circuits, kind.x_per_length * length / circuits
        b = 2 * math.pi * kind.f_nom * kind.c_per_length * 1e-9 * length * circuits
    bus = source.buses[element.cell("bus0")]
    if not bus.number("v_nom") > 0:
        raise Unfit("The v_nom of its bus0 is not positive")
    ohms = bus.number("v_nom") ** 2 / BASE_MVA
    line.resistance, line.reactance, line.conductance, line.charging = r / ohms, x / ohms, g * ohms, b * ohms
    if line.max_angle < math.inf and (element.cell("carrier") or bus.cell("carrier")) != "AC":
        element.warn("As in PyPSA, v_ang_max is left out for a line whose carrier is not AC")
        line.max_angle = math.inf
    if line.from_bus in direct:
        _divide_by_resistance(source, element, line, line.resistance)
    _add_rated(source, element, line, source.capacity(element, "s_nom"))


def _carry_transformer(source: Source, element: Element, direct: set[int]) -> None:
    """Impedances are per unit of its own s_nom."""
    line = _between_buses(source, element)
    r, x, g, b = map(element.number, "rxgb")
    size, tap, side = map(element.number, ("s_nom", "tap_ratio", "tap_side"))
    if (kind := _standard_type(source, element)) is None:
        degrees = element.constant("phase_shift")
    else:
        size, side, degrees = kind.s_nom, kind.tap_side, kind.phase_shift
        if "phase_shift" in element.profiles:
            degrees = element.constant("phase_shift")
        tap = 1 + (element.number("tap_position") - kind.tap_neutral) * kind.tap_step / 100
        r, g = kind.vscr / 100, kind.pfe / 1000 / size
        x, b = math.sqrt((kind.vsc / 100) ** 2 - r**2), -math.sqrt(max((kind.i0 / 100) ** 2 - g**2, 0))
        if not (circuits := element.number("num_parallel")) > 0:
            raise Unfit("A transformer's num_parallel is not positive")
        r, x, g, b = r / circuits, x / circuits, g * circuits, b * circuits
    if not (size > 0 and tap > 0):
        raise Unfit("A transformer needs a positive s_nom, which is the base of its impedance, and tap_ratio")
    if (least := element.number("phase_shift_min", 0)) < (most := element.number("phase_shift_max", 0)):
        element.warn("Redline does not choose a phase shift, so it stays at phase_shift, within its range")
        degrees = min(max(degrees, least), most)
    line.reactance, line.shift = x * tap * BASE_MVA / size, math.radians(degrees)
    # Redline's tap is at the from-end. One at the other is its inverse, with the impedance seen through it.
    line.tap, scale = (tap, BASE_MVA / size) if side == 0 else (1 / tap, tap**2 * BASE_MVA / size)
    line.resistance, line.conductance, line.charging = r * scale, g / scale, b / scale
    if line.from_bus in direct:
        _divide_by_resistance(source, element, line, r * tap * BASE_MVA / size)
    _add_rated(source, element, line, source.capacity(element, "s_nom", size))


def _between_buses(source: Source, element: Element) -> Line:
    ends = source.grid.bus_of(element, "bus0"), source.grid.bus_of(element, "bus1")
    return Line(element.id, *ends, max_angle=math.radians(element.number("v_ang_max", math.inf)))


def _add_rated(source: Source, element: Element, line: Line, capacity: float) -> None:
    rating = times_capacity(element.over_time("s_max_pu"), capacity)
    source.grid.add_line(element, line, np.where(rating == 0, LEAST_RATING, rating), active(element))


def _carry_link(source: Source, element: Element) -> None:
    ports = [name for name in element.cells if name.startswith("bus") and name[3:].isdigit()]
    if any(element.cell(port) for port in ports if port not in ("bus0", "bus1")):
        raise Unfit("Redline's links have two ends, and these have more")
    if element.number("delay", 0) != 0:
        raise Unfit("Redline's links have no delay")
    efficiency = element.constant("efficiency")
    if not efficiency >= 0:
        raise Unfit("A link's efficiency is negative, or not a number")
    ends = source.grid.bus_of(element, "bus0"), source.grid.bus_of(element, "bus1")
    lower, upper = power_limits(element, source.capacity(element, "p_nom"))
    link = Link(element.id, *ends, loss_factor=1 - efficiency)
    link.set_point = float(element.over_time("p_set", 0)[0])
    source.grid.add_link(element, link, lower, upper, active(element))
