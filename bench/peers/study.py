"""A scenario's files, read into one Conditions for each period."""

import csv
import json
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from .clocks import NORMAL, STE, Clock, zones_of
from .contingencies import read_contingencies
from .draws import drawn_windows
from .grid import Conditions, Flags, Floats, Ints
from .matpower import read_case
from .network import Network
from .rts_gmlc import read_rts
from .scenario import TIERS, Scenario

Row = dict[str, str]
UNIT_COLUMNS = {"available": "available", "pmin": "minimum", "pmax": "maximum", "cost": "cost_factor"}


@dataclass(frozen=True)
class State:
    """What one period hands to the next."""

    output: Floats  # NaN where no ramp limit holds
    clocks: list[Clock]

    def after(self, conditions: Conditions, output: Floats, flow: Floats) -> "State":
        zones = zones_of(flow, conditions.ratings).tolist()
        clocks = [clock.after(zone) for clock, zone in zip(self.clocks, zones, strict=True)]
        return State(np.where(conditions.unit_on, output, np.nan), clocks)


class Study:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        rows = _read_rows(scenario.series) or [{}]
        if scenario.case.is_dir():
            if scenario.start is None or scenario.periods is None:
                raise ValueError("RTS-GMLC needs a start and a number of periods")
            reach = scenario.periods + scenario.lookahead
            self.grid, self.actual = read_rts(
                scenario.case, scenario.start, reach, scenario.step, scenario.must_take
            )
        else:
            self.grid = read_case(scenario.case)
            self.grid.units.renewable |= [f"available:{unit}" in rows[0] for unit in self.grid.units.ids]
            self.actual = [self._conditions(row) for row in rows]
        self.periods = scenario.periods or len(rows)
        self._start = datetime.fromisoformat(rows[0]["time"]) if rows[0] else scenario.start
        self._finish(self.actual)

        self.advisory = self.actual
        if scenario.forecast:
            pairs = zip(rows, _read_rows(scenario.forecast), strict=True)
            self.advisory = self._finish([self._conditions(row | guess) for row, guess in pairs])

        self._drawn: list[list[Conditions]] = []
        if scenario.uncertainty != "none":
            self._take_draws()

        demand = np.array([conditions.demand for conditions in self.actual + self.advisory])
        self.ever_draws: Flags = (demand.max(axis=0) > 0) | (self.grid.buses.shunt > 0)
        self.ever_injects: Flags = (demand.min(axis=0) < 0) | (self.grid.buses.shunt < 0)
        self.ever_held_up: Flags = np.max([now.minimum for now in self.actual + self.advisory], axis=0) > 0
        self.contingencies, self.other_contingencies = read_contingencies(scenario.security, self.grid)
        given = {row["unit"]: row["participation"] for row in _read_rows(scenario.units)}
        self.participation: Floats = np.array(
            [float(given.get(unit) or "nan") for unit in self.grid.units.ids]
        )
        # Advisory periods spill what the highest outputs force on them, as they may if nothing else will do.
        self.generous_spill = False
        self._networks: dict[bytes, Network] = {}

    def _take_draws(self) -> None:
        for period, draws in enumerate(drawn_windows(self.scenario, self.grid)):
            later = self.advisory[period + 1 : period + 1 + self.scenario.lookahead]
            usual = [self.actual[period], *later * max(self.scenario.scenarios, 1)]
            self._drawn.append(
                [replace(now, **draw._asdict()) for now, draw in zip(usual, draws, strict=True)]
            )
        self.actual = [window[0] for window in self._drawn]

    def window(self, period: int) -> list[Conditions]:
        if self._drawn:
            return self._drawn[period]
        return [self.actual[period], *self.advisory[period + 1 : period + 1 + self.scenario.lookahead]]

    def network(self, line_on: Flags, reactance_factors: dict[int, float] | None = None) -> Network:
        key = line_on.tobytes() + repr(reactance_factors or {}).encode()
        if key not in self._networks:
            reactance = self.grid.lines.reactance.copy()
            for line, factor in (reactance_factors or {}).items():
                reactance[line] *= factor
            grid = replace(self.grid, lines=replace(self.grid.lines, reactance=reactance))
            self._networks[key] = Network(grid, line_on, self.scenario.use_voltages)
        return self._networks[key]

    def open_zones(self, conditions: Conditions, clocks: list[Clock] | None) -> Ints:
        """The highest zone of each line. Without clocks, as if they had all their time left."""
        scenario, lines = self.scenario, len(self.grid.lines.ids)
        waiting = scenario.emergency_use == "after-outage" and not conditions.has_outage(self.grid)
        if scenario.model == "strict" or waiting:
            return np.full(lines, NORMAL)
        if scenario.model == "relaxed" or clocks is None:
            return np.full(lines, STE)
        return np.array([clock.allowed() for clock in clocks], dtype=np.int64)

    def first_state(self) -> State:
        scenario = self.scenario
        own_limits = {row["line"]: row for row in _read_rows(scenario.time_limits)}
        saved = json.loads(scenario.initial_state.read_text()) if scenario.initial_state else {}
        clocks = []
        for line in self.grid.lines.ids:
            own = {key: _minutes(cell) for key, cell in own_limits.get(line, {}).items() if cell[-1:] == "m"}
            clock = Clock.from_minutes(
                own.get("lte_limit", scenario.lte_limit),
                own.get("ste_limit", scenario.ste_limit),
                own.get("cooling", scenario.cooling),
                scenario.after_ste,
                scenario.step,
            )
            if spent := saved.get("clocks", {}).get(line):
                keys = "beyond_normal", "beyond_lte", "rest"
                long, short, rest = (_minutes(spent[key]) // scenario.step for key in keys)
                clock = replace(clock, long=long, short=short, rest=rest)
            clocks.append(clock)
        output = [saved.get("outputs", {}).get(unit, np.nan) for unit in self.grid.units.ids]
        return State(np.array(output, dtype=np.float64), clocks)

    def _conditions(self, row: Row) -> Conditions:
        grid, now = self.grid, Conditions.of_case(self.grid)
        now.demand *= float(row.get("load", 1))
        for column, cell in row.items():
            quantity, _, element = column.rpartition(":")
            if quantity == "load:bus":
                now.demand[grid.buses.ids.index(element)] = float(cell) * float(row.get("load", 1))
            elif quantity in UNIT_COLUMNS:
                getattr(now, UNIT_COLUMNS[quantity])[grid.units.ids.index(element)] = float(cell)
            elif quantity == "status":
                self._switch(now, element, float(cell) > 0)
            elif quantity in TIERS:
                now.ratings[TIERS.index(quantity), grid.lines.ids.index(element)] = float(cell)
            elif column not in ("time", "load"):
                raise ValueError(f"the peer does not read the column {column}")
        return now

    def _switch(self, now: Conditions, element: str, on: bool) -> None:
        grid = self.grid
        kinds = (grid.units.ids, now.unit_on), (grid.lines.ids, now.line_on), (grid.links.ids, now.link_on)
        for ids, status in kinds:
            if element in ids:
                status[ids.index(element)] = on

    def _finish(self, timeline: list[Conditions]) -> list[Conditions]:
        """Applies the load scale, the emergency factors and the outages."""
        scenario, step = self.scenario, timedelta(minutes=self.scenario.step)
        for period, now in enumerate(timeline):
            now.demand *= scenario.load_scale
            if scenario.emergency_factors:
                flat = now.ratings[STE] == now.ratings[NORMAL]
                now.ratings[1:, flat] = np.outer(scenario.emergency_factors, now.ratings[NORMAL, flat])
            for outage in scenario.outage:
                if self._start and outage.start - step < self._start + period * step < outage.end:
                    self._switch(now, outage.element, False)
        return timeline


def _read_rows(path: Path | None) -> list[Row]:
    return list(csv.DictReader(path.read_text().splitlines())) if path else []


def _minutes(text: str) -> int:
    return int(text.removesuffix("m"))
