"""Replays a run from its own states, and holds each period to the physics, the optimum and valid prices."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from .clocks import STE, ZONE_TOLERANCE, zones_of
from .dispatcher import Dispatcher, convex_penalty, gammas, linearise, smooth_penalty
from .grid import Floats, Ints
from .highs import Tangents
from .model import ROUNDING, Stage, Window
from .problem import NoSolution
from .program import NO_SOLUTION, Run, RunFailed, run
from .scenario import Scenario
from .study import State, Study

POWER_TOLERANCE = 1e-4  # MW
TABLE_ROUNDING = 5e-7
RELATIVE_TOLERANCE = 1e-8
TRADE = 10.0  # MW that may be bought or sold at each bus to test its price
RUN_SECONDS = 120


class Disagreement(AssertionError):
    pass


@dataclass
class Period:
    """One row of each of a run's tables."""

    index: int
    state: State
    output: Floats
    flow: Floats
    sent: Floats
    shed: Floats
    spill: Floats
    price: Floats
    zones: Floats
    totals: dict[str, float]


def replay(study: Study, result: Run) -> Iterator[Period]:
    grid, tables, state = study.grid, result.tables, study.first_state()
    parts = [("generation", grid.units.ids), ("flows", grid.lines.ids), ("flows", grid.links.ids)]
    parts += [(name, grid.buses.ids) for name in ("shed", "spill", "prices")] + [("zones", grid.lines.ids)]
    columns = [tables[name].select(ids) for name, ids in parts]
    for index in range(study.periods):
        totals = dict(zip(tables["periods"].names, tables["periods"].values[index], strict=True))
        output, flow, sent, shed, spill, price, zones = (column[index] for column in columns)
        yield Period(index, state, output, flow, sent, shed, spill, price, zones, totals)
        state = state.after(study.actual[index], output, flow)


def audit(scenario: Scenario, lazy: bool = True) -> int:
    """Raises Disagreement, or returns the number of periods that were checked.

    A run may end with no solution only at a period that has none here either.
    """
    study = Study(scenario)
    dispatcher = Dispatcher(study, Tangents(), lazy)
    result, failure = run_as_far_as_it_goes(study)
    state = study.first_state()
    for period in replay(study, result) if result else ():
        PeriodAudit(dispatcher, period).check()
        state = period.state.after(study.actual[period.index], period.output, period.flow)
    if failure and _has_solution(scenario, study.periods, state):
        raise Disagreement(f"period {study.periods} has a solution, but the run ended with {failure}")
    return study.periods


def _has_solution(scenario: Scenario, period: int, state: State) -> bool:
    """Only the MIP holds a whole window to the clocks, so it stands in for cmp-dc."""
    study = Study(replace(scenario, model="cmp-mip") if scenario.counts_lines else scenario)
    study.generous_spill = True
    try:
        Dispatcher(study, Tangents()).optimum(period, state)
    except NoSolution:
        return False
    return True


def run_as_far_as_it_goes(study: Study) -> tuple[Run | None, RunFailed | None]:
    try:
        return run(study.scenario, timeout=RUN_SECONDS), None
    except RunFailed as failure:
        named = re.search(r"[Pp]eriod (\d+)", str(failure))
        if failure.status != NO_SOLUTION or named is None:
            raise Disagreement(str(failure)) from failure
        study.periods = int(named.group(1)) - 1  # messages count from 1
        shorter = replace(study.scenario, periods=study.periods)
        return run(shorter, timeout=RUN_SECONDS) if study.periods else None, failure


class PeriodAudit:
    def __init__(self, dispatcher: Dispatcher, period: Period) -> None:
        self.dispatcher, self.period, self.study = dispatcher, period, dispatcher.study
        self.scenario, self.now = self.study.scenario, self.study.actual[period.index]
        self.stage = Stage(self.study, self.now, period.state.output)
        totals = period.totals
        self.cost = totals["operating_cost"] + totals["security_penalty"]

        # The outputs that the ramps start from are rounded, and each is worth the dearest price at most.
        dearest = max(self.scenario.shed_cost, self.scenario.spill_cost, np.abs(period.price).max())
        self.tolerance = RELATIVE_TOLERANCE * abs(self.cost) + ROUNDING * dearest * (1 + len(period.output))

    def check(self) -> None:
        self.check_limits()
        self.check_power_flow()
        self.check_reports()
        for generous in False, True:
            self.study.generous_spill = generous
            with suppress(NoSolution):
                return (
                    self.check_critical_point() if self.scenario.model == "cmp-dc" else self.check_optimum()
                )
        return self._fail("the oracle has no solution")

    def _fail(self, what: str) -> None:
        raise Disagreement(f"period {self.period.index}: {what}")

    def _within(self, what: str, value: Floats, low: Floats | float, high: Floats | float) -> None:
        excess = np.maximum(low - value, value - high)
        if not (excess <= POWER_TOLERANCE).all():
            k = int(np.argmax(excess))
            low, high = (np.broadcast_to(bound, value.shape)[k] for bound in (low, high))
            self._fail(f"{what} number {k + 1} is {value[k]:.6f}, outside [{low:.6f}, {high:.6f}]")

    def _agree(self, what: str, got: float, expected: float, tolerance: float) -> None:
        if not abs(got - expected) <= tolerance:
            self._fail(f"{what} is {got:.6f}, expected {expected:.6f} within {tolerance:.2g}")

    def check_limits(self) -> None:
        period, stage = self.period, self.stage
        limit = np.choose(self.study.open_zones(self.now, period.state.clocks), self.now.ratings)
        self._within("output", period.output, stage.low, stage.high)
        self._within("shed", period.shed, stage.least_shed, stage.most_shed)
        self._within("spill", period.spill, stage.least_spill, stage.most_spill)
        self._within("link", period.sent, stage.least_sent, stage.most_sent)
        self._within("flow", period.flow, -limit, limit)
        self._within("flow, for its angle difference,", period.flow, *stage.network.flow_range)

    def injection(self) -> Floats:
        period, grid = self.period, self.study.grid
        given = grid.by_bus(grid.units.bus, period.output) - grid.by_bus(grid.links.source, period.sent)
        given += grid.by_bus(grid.links.target, period.sent * (1 - grid.links.loss_factor))
        return given + period.shed - period.spill - self.stage.fixed_load()

    def check_power_flow(self) -> None:
        network, injection = self.stage.network, self.injection()
        flow, angle = network.power_flow(injection)
        self._within("the surplus of island", np.bincount(network.island, injection).astype(np.float64), 0, 0)
        # Reactances that nearly cancel magnify the tables' rounding, so a miss is held against that too.
        missed = np.abs(self.period.flow - flow).max(initial=0) > POWER_TOLERANCE
        blur = TABLE_ROUNDING * network.magnification() if missed else 0.0
        self._within("flow, by the power flow,", self.period.flow, flow - blur, flow + blur)
        if (limit := self.scenario.angle_limit) is not None:
            self._within("angle", np.degrees(angle), -limit, limit)

    def insecurity(self) -> Floats:
        """How far each line is beyond its limit after each contingency, by a power flow for each."""
        injection, excess = self.injection(), [np.zeros(len(self.period.flow))]
        for lost in self.stage.contingencies():
            left = self.now.line_on & (np.arange(len(self.now.line_on)) != lost)
            excess.append(
                np.abs(self.study.network(left).power_flow(injection)[0]) - self.stage.secure_limit()
            )
        for after in self.stage.aftermaths():
            flows = after.flows(injection, self.period.output, self.period.sent, self.period.shed)
            excess.append(np.abs(flows) - after.limit)
        return np.maximum(np.array(excess), 0)

    def check_reports(self) -> None:
        period, scenario, offers = self.period, self.scenario, self.study.grid.offers
        used = offers.filled(period.output) * self.now.unit_on[offers.unit]
        cost = self.stage.fixed_cost() + float(
            self.stage.offer_slopes() @ used + self.stage.offer_quadratics() @ used**2
        )
        cost += scenario.shed_cost * period.shed.sum() + scenario.spill_cost * period.spill.sum()
        rounding = ROUNDING * max(scenario.shed_cost, scenario.spill_cost) * len(period.shed)
        self._agree("the operating cost", period.totals["operating_cost"], cost, self.tolerance + rounding)

        low, high = (self._zones(ZONE_TOLERANCE + side * ROUNDING) for side in (1, -1))
        self._within("zone", period.zones, low.astype(np.float64), high.astype(np.float64))
        self._agree("the penalty", period.totals["penalty"], self._penalty(period.zones), ROUNDING)

        excess, violation = self.insecurity(), period.totals["security_violation"]
        self._agree(
            "the violation", violation, excess.sum(), POWER_TOLERANCE * (1 + np.count_nonzero(excess))
        )
        price = scenario.security_cost
        self._agree(
            "the violation's price", period.totals["security_penalty"], price * violation, price * ROUNDING
        )

    def _zones(self, tolerance: float) -> Ints:
        return zones_of(self.period.flow, self.now.ratings, tolerance)

    def _penalty(self, zones: Floats | Ints) -> float:
        return float(gammas(self.scenario) @ [(zones > zone).sum() for zone in range(STE)])

    def check_optimum(self) -> None:
        """In a window only the first period is seen, so holding its outputs must cost the window nothing."""
        scenario, state, periods = self.scenario, self.period.state, self.study.window(self.period.index)
        window = self.dispatcher.window(periods, state)
        optimum = self.dispatcher.solve(window).objective
        tolerance = self.tolerance * len(periods) + scenario.mip_gap * scenario.counts_lines
        zones = self._zones(POWER_TOLERANCE / 10)
        if len(periods) == 1:
            self._agree("the objective", self.cost + self._penalty(zones), optimum, tolerance)
        else:
            held = self.dispatcher.window(periods, state)
            self._hold(held)
            tolerance += RELATIVE_TOLERANCE * abs(optimum)
            self._agree("the window's objective", self.dispatcher.solve(held).objective, optimum, tolerance)

        if not scenario.counts_lines:
            self.check_prices(window, optimum)
        if scenario.counts_lines or len(periods) > 1:
            self.check_alone(zones if scenario.counts_lines else None)

    def _hold(self, window: Window) -> None:
        """Keeps what the first period hands on: the outputs that ramps start from, and the MIP's zones."""
        problem = window.problem
        window.hold_outputs(self.period.output, np.isfinite(self.stage.ramp))
        if len(problem.integers) > 0:
            beyond = problem.integers[: STE * len(self.period.flow)].reshape(STE, -1)
            zones = self._zones(POWER_TOLERANCE / 10)
            problem.lower[beyond] = problem.upper[beyond] = zones > np.arange(STE)[:, None]

    def check_alone(self, zones: Ints | None, linearised_at: Floats | None = None) -> None:
        """The period solves its own problem; in a window, given what it hands on."""
        window = self.dispatcher.window([self.now], self.period.state, None if zones is None else [zones])
        in_window = len(self.study.window(self.period.index)) > 1
        claimed, tolerance = self.cost, 2 * self.tolerance
        if in_window:
            self._hold(window)
        if linearised_at is not None:
            linearise(window, linearised_at)
            claimed += convex_penalty(window, self.period.flow)
            tolerance += self._penalty_rounding()
        optimum = self.dispatcher.solve(window).objective
        self._agree("the period's own cost", claimed, optimum, tolerance)
        if not in_window:
            self.check_prices(window, optimum)

    def _penalty_rounding(self) -> float:
        return ROUNDING * len(self.period.flow) * float(gammas(self.scenario).sum()) / self.scenario.epsilon

    def check_descent(self) -> None:
        """DCA ends no higher than its first subproblem."""
        period, scenario = self.period, self.scenario
        window = self.dispatcher.window([self.now], period.state)
        linearise(window, np.zeros(len(period.flow)))
        first = self.dispatcher.solve(window).objective
        penalty = smooth_penalty(scenario, period.flow, self.now.ratings)
        if scenario.dca == "refined":  # it may trade the surrogate for the exact penalty
            penalty = min(penalty, period.totals["penalty"])
        if self.cost + penalty > first + self.tolerance + self._penalty_rounding():
            self._fail(f"DCA ends at {self.cost + penalty:.6f}, above its first subproblem's {first:.6f}")

    def check_critical_point(self) -> None:
        """DCA ends at a point that solves its own subproblem. Refinement may end with the zones fixed."""
        if self.scenario.proximal > 0:
            return  # its steps only approach a critical point
        flow, used = self.period.flow, self._zones(POWER_TOLERANCE / 10)
        in_window = len(self.study.window(self.period.index)) > 1
        if not in_window:
            self.check_descent()
        # A repair may have closed any zone that is not in use. At a kink of h, either tangent will do.
        endings: list[tuple[Ints | None, Floats | None]] = [
            (used if in_window else None, flow + side * ROUNDING * np.sign(flow)) for side in (-1, 1)
        ]
        if self.scenario.dca == "refined":
            endings.insert(0, (used, None))
        for ending in endings[:-1]:
            with suppress(Disagreement):
                self.check_alone(*ending)
                return
        self.check_alone(*endings[-1])

    def check_prices(self, window: Window, optimum: float) -> None:
        """Prices are valid duals just if nothing is gained by trading at them, at all buses at once.

        A price at the cap or the floor stands for any dual beyond it, so there trade goes one way.
        """
        price, scenario, injects = self.period.price, self.scenario, self.now.demand < 0
        floor = np.where(injects, -scenario.spill_cost, -np.inf)
        self._within("price", price, floor, scenario.shed_cost)
        most_bought = np.where(price >= scenario.shed_cost - ROUNDING, 0, TRADE)
        most_sold = np.where(price <= floor + ROUNDING, 0, TRADE)
        window.problem.put(
            window.places[0].balance, window.problem.add_columns(-most_sold, most_bought, price), 1
        )
        tolerance = self.tolerance * len(window.stages) + RELATIVE_TOLERANCE * abs(optimum)
        self._agree(
            "the objective with trade at its prices",
            self.dispatcher.solve(window).objective,
            optimum,
            tolerance,
        )
