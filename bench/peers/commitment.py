"""PGLib-UC's unit commitment model on HiGHS: the oracle and the speed peer for `redline commit`.

The tight three-binary formulation (Morales-Espana, Latorre and Ramos 2013), with the cost segments bounded by
the status.
"""

import gzip
import json
import time
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np
import scipy.sparse as sp

from .grid import Floats

Case = dict[str, Any]
Terms = list[tuple[int, float]]


def read_case(path: Path) -> Case:
    stored = path.read_bytes()
    case: Case = json.loads(gzip.decompress(stored) if path.suffix == ".gz" else stored)
    return case


class Answer(NamedTuple):
    cost: float  # infinite if no schedule was found
    bound: float
    cpu_seconds: float


class Commitment:
    def __init__(self, case: Case) -> None:
        self.hours: int = case["time_periods"]
        self.cost: list[float] = []
        self.low: list[float] = []
        self.high: list[float] = []
        self.entries: list[tuple[int, int, float]] = []
        self.sides: list[tuple[float, float]] = []
        self.status: dict[str, range] = {}
        self.supply: list[Terms] = [[] for _ in range(self.hours)]
        self.reserve: list[Terms] = [[] for _ in range(self.hours)]
        for name, unit in case["thermal_generators"].items():
            on = self.status[name] = self._columns(unit["piecewise_production"][0]["cost"], 1)
            self._add_output(unit, on, *self._add_switching(unit, on))
        renewables = case["renewable_generators"].values()
        for t, demand in enumerate(case["demand"]):
            least = sum(unit["power_output_minimum"][t] for unit in renewables)
            most = sum(unit["power_output_maximum"][t] for unit in renewables)
            self._row(self.supply[t], demand - most, demand - least)
            self._row(self.reserve[t], case["reserves"][t], np.inf)

    def _columns(self, cost: float, high: float) -> range:
        self.cost += [cost] * self.hours
        self.low += [0.0] * self.hours
        self.high += [high] * self.hours
        return range(len(self.cost) - self.hours, len(self.cost))

    def _row(self, terms: Terms, low: float, high: float) -> None:
        self.entries += [(len(self.sides), column, value) for column, value in terms if value]
        self.sides.append((low, high))

    def _at_most(self, terms: Terms, high: float) -> None:
        self._row(terms, -np.inf, high)

    def _add_switching(self, unit: Case, on: range) -> tuple[range, range]:
        was_on, steps = unit["unit_on_t0"], unit["startup"]
        up, down = max(unit["time_up_minimum"], 1), max(unit["time_down_minimum"], 1)
        start, stop = self._columns(steps[-1]["cost"], 1), self._columns(0, 1)
        hotter = [self._columns(step["cost"] - steps[-1]["cost"], 1) for step in steps[:-1]]
        for t in range(self.hours):
            self.low[on[t]] = float(unit["must_run"] or (was_on and t < up - unit["time_up_t0"]))
            self.high[on[t]] = float(was_on or t >= down - unit["time_down_t0"])
            before = was_on if t == 0 else 0
            self._row([(on[t], 1), (start[t], -1), (stop[t], 1), (on[t - 1], -(t > 0))], before, before)
            self._at_most([(on[t], -1), *((j, 1) for j in start[max(t - up + 1, 0) : t + 1])], 0)
            self._at_most([(on[t], 1), *((j, 1) for j in stop[max(t - down + 1, 0) : t + 1])], 1)
            if hotter:
                self._at_most([(start[t], -1), *((kind[t], 1) for kind in hotter)], 0)
            for kind, (step, colder) in zip(hotter, pairwise(steps), strict=True):
                if t + 1 >= colder["lag"]:
                    lags = range(step["lag"], colder["lag"])
                    self._at_most([(kind[t], 1), *((stop[t - lag], -1) for lag in lags)], 0)
                elif t + unit["time_down_t0"] >= colder["lag"]:
                    self.high[kind[t]] = 0
        return start, stop

    def _add_output(self, unit: Case, on: range, start: range, stop: range) -> None:
        least, most, was_on = unit["power_output_minimum"], unit["power_output_maximum"], unit["unit_on_t0"]
        span, rise, fall = most - least, unit["ramp_up_limit"], unit["ramp_down_limit"]
        on_start, on_stop = (max(most - unit[f"ramp_{end}_limit"], 0) for end in ("startup", "shutdown"))
        reserve = self._columns(0, span)
        segments = [
            (width, self._columns((b["cost"] - a["cost"]) / width, width))
            for a, b in pairwise(unit["piecewise_production"])
            if (width := b["mw"] - a["mw"]) > 0
        ]

        def above(t: int, sign: float = 1) -> Terms:
            return [(columns[t], sign) for _, columns in segments]

        before = was_on * (unit["power_output_t0"] - least)
        self._at_most([*above(0), (reserve[0], 1)], rise + before)
        self._at_most(above(0, -1), fall - before)
        self._at_most([(stop[0], on_stop)], span * was_on - before)
        for t in range(self.hours):
            self.supply[t] += [*above(t), (on[t], least)]
            self.reserve[t].append((reserve[t], 1))
            for width, columns in segments:
                self._at_most([(columns[t], 1), (on[t], -width)], 0)
            first, last = [(start[t], on_start)], [(j, on_stop) for j in stop[t + 1 : t + 2]]
            for ends in [first + last] if unit["time_up_minimum"] > 1 else [first, last]:
                self._at_most([*above(t), (reserve[t], 1), (on[t], -span), *ends], 0)
            if t > 0 and rise < span:
                self._at_most([*above(t), *above(t - 1, -1), (reserve[t], 1), (on[t], -rise)], 0)
            if t > 0 and fall < span:
                self._at_most([*above(t - 1), *above(t, -1), (on[t - 1], -fall)], 0)

    def price(self, schedule: Mapping[str, Floats]) -> float:
        """The cost of the schedule's best dispatch. Infinite if it breaks a rule."""
        low, high = np.array(self.low), np.array(self.high)
        for name, on in self.status.items():
            low[on], high[on] = np.maximum(low[on], schedule[name]), np.minimum(high[on], schedule[name])
        return self._run(low, high, False, {}).cost

    def solve(self, gap: float, seconds: float = np.inf) -> Answer:
        options = {"mip_rel_gap": gap, "time_limit": seconds}
        return self._run(np.array(self.low), np.array(self.high), True, options)

    def _run(self, low: Floats, high: Floats, whole: bool, options: dict[str, float]) -> Answer:
        rows, columns, values = zip(*self.entries, strict=True)
        matrix = sp.csc_matrix((values, (rows, columns)), (len(self.sides), len(low)))
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = self.cost, low, high
        lp.row_lower_, lp.row_upper_ = np.array(self.sides).T
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        if whole:
            binaries = {j for on in self.status.values() for j in on}
            lp.integrality_ = [highspy.HighsVarType(int(j in binaries)) for j in range(len(low))]
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for key, value in {"output_flag": False, "threads": 1, **options}.items():
            highs.setOptionValue(key, value)
        highs.passModel(lp)
        began = time.process_time()
        highs.run()
        info = highs.getInfo()
        is_feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
        cost = info.objective_function_value if is_feasible else np.inf
        return Answer(cost, info.mip_dual_bound if whole else cost, time.process_time() - began)
