"""A PyPSA network as a grid, with the options under which `strict` is the problem of `network.optimize()`."""

import math
from typing import Any

import numpy as np
import pandas as pd

from .._core import InputError
from .elements import Element, carry_each
from .grid import Bus, Grid
from .horizon import choose_lookahead
from .initial_state import state_file
from .pypsa_branches import carry_branches
from .pypsa_generators import Generators
from .pypsa_source import Source
from .pypsa_storage import carry_storage

PLAN = pd.Timedelta(hours=48)  # how far commitment looks
# Commitment needs a price for shedding. It is this many times the dearest MWh, and within these bounds.
SHED_COST_FACTOR, LEAST_SHED_COST, MOST_SHED_COST = 100, 1e4, 1e9


def grid_of(network: Any) -> Grid:
    if not hasattr(network, "snapshot_weightings"):
        raise InputError(f"from_pypsa takes a pypsa.Network, not a {type(network).__name__}")
    if not hasattr(network, "has_scenarios"):
        raise InputError("from_pypsa needs PyPSA 1.0 or later")
    source = Source(network)
    grid, clock = source.grid, source.clock
    any_place = any(bus.number("x") or bus.number("y") for bus in source.tables["Bus"])
    carry_each(source.tables["Bus"], lambda bus: _carry_bus(grid, bus, any_place))
    carry_each(source.tables["Load"], lambda load: _carry_load(grid, load))
    carry_each(source.tables["ShuntImpedance"], lambda shunt: _carry_shunt(source, shunt))
    carry_branches(source)
    generators = Generators(source)
    carry_storage(source)
    source.findings.raise_refusals()

    grid.times = clock.times
    grid.series = {column: np.repeat(values, clock.repeats) for column, values in grid.series.items()}
    grid.options |= {"step": clock.step, "shed_cost": "none"}
    if any(unit.renewable and unit.in_service for unit in grid.units):
        grid.options["curtail_cost"] = 0
    if state := generators.initial_state():
        grid.options["initial_state"] = state_file(state)
    if generators.committed:
        _commit(grid)
        choose_lookahead(grid, clock.step, longest=PLAN // clock.step - 1)
    else:
        choose_lookahead(grid, clock.step)
    return grid


def _carry_bus(grid: Grid, element: Element, any_place: bool) -> None:
    bus = Bus(
        element.id,
        place=(element.number("y", 0), element.number("x", 0)) if any_place else (),
        voltage=float(element.over_time("v_mag_pu_set", 1)[0]),
        min_voltage=element.number("v_mag_pu_min", 0),
        max_voltage=element.number("v_mag_pu_max", math.inf),
    )
    grid.add_bus(element, bus)


def _carry_load(grid: Grid, element: Element) -> None:
    if element.in_service:
        drawn = -element.number("sign")
        reactive = float(element.over_time("q_set", 0).mean())
        grid.add_demand(grid.bus_of(element), drawn * element.over_time("p_set"), drawn * reactive)


def _carry_shunt(source: Source, element: Element) -> None:
    """Only for AC, as PyPSA's optimisation leaves shunts out. The audit names a conductance."""
    if element.in_service:
        bus = source.grid.buses[source.grid.bus_of(element)]
        bus.reactive_shunt += element.number("b") * source.buses[element.cell("bus")].number("v_nom") ** 2


def _commit(grid: Grid) -> None:
    dearest = 0.0
    for unit in grid.units:
        slope = abs(unit.linear_cost) + sum(rise for _, rise in unit.kinks)
        if unit.quadratic_cost and unit.maximum < math.inf:
            slope += 2 * unit.quadratic_cost * unit.maximum
        dearest = max(dearest, slope * float(np.max(grid.series.get(f"cost:{unit.id}", 1))))
    price = min(max(SHED_COST_FACTOR * dearest, LEAST_SHED_COST), MOST_SHED_COST)
    grid.options |= {"commit": "day-ahead", "shed_cost": price, "spill_cost": price}
    grid.findings.warn(
        "Committable generators are committed by Redline's own search, by the hour and 48 hours ahead, with "
        f"shedding at {price:g} $/MWh. Its total_cost plus total_start_cost may differ from PyPSA's optimum"
    )
    for store in grid.stores:
        if store.in_service and store.initial_energy > store.min_energy:
            grid.findings.warn(
                "Under commitment a store holds back, for the plan's end, the energy that it began with, "
                "which PyPSA may use up",
                store.id,
            )
