"""The windows of a run with uncertainty. The draws are inputs, so they come from Redline's Python package."""

import warnings
from dataclasses import fields
from typing import NamedTuple

from .grid import Flags, Floats, Grid
from .scenario import MINUTE_OPTIONS, Scenario


class Draw(NamedTuple):
    """The parts of one period's Conditions that may be random."""

    demand: Floats
    available: Floats
    ratings: Floats
    unit_on: Flags
    line_on: Flags
    link_on: Flags


def _keywords(scenario: Scenario) -> dict[str, object]:
    keywords: dict[str, object] = {}
    for field in fields(scenario)[1:]:
        value = getattr(scenario, field.name)
        if field.name == "outage":
            keywords["outage"] = [str(outage) for outage in value]
        elif value != field.default:
            keywords[field.name] = (
                f"{value}m" if field.name in MINUTE_OPTIONS and isinstance(value, int) else value
            )
    return keywords


def drawn_windows(scenario: Scenario, grid: Grid) -> list[list[Draw]]:
    """By period, and then by stage. It ends with the first period that has no dispatch."""
    import redline

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        simulation = redline.Simulation(scenario.case, renewables=(), **_keywords(scenario))
        buses = simulation.buses.get_indexer(grid.buses.ids)
        units = simulation.units.get_indexer(grid.units.ids)
        windows, failed = [], False
        while not (simulation.done or failed):
            try:
                simulation.step()
            except redline.NoSolutionError:
                failed = True
            windows.append(
                [
                    Draw(demand[buses], available[units], ratings.T, unit_on[units], line_on, link_on)
                    for demand, available, ratings, unit_on, line_on, link_on in zip(
                        *simulation.last_window(), strict=True
                    )
                ]
            )
    return windows
