"""Solves windows one after another: security rows are added as they are violated, and cmp-dc runs DCA."""

import numpy as np

from .clocks import STE
from .grid import Conditions, Floats, Ints
from .highs import Solution, Solver
from .model import Pair, Window
from .scenario import Scenario
from .study import State, Study

DCA_TOLERANCE = 1e-9
MOST_DCA_STEPS = 100


def gammas(scenario: Scenario) -> Floats:
    return np.array([scenario.gamma_lte, scenario.gamma_ste] if scenario.counts_lines else [0.0, 0.0])


def smooth_penalty(scenario: Scenario, flow: Floats, ratings: Floats) -> float:
    """Gamma times phi, over all lines and both ratings."""
    share = np.clip((np.abs(flow) - ratings[:STE]) / scenario.epsilon, 0, 1)
    return float(gammas(scenario) @ share.sum(axis=1))


def linearise(window: Window, flow: Floats) -> None:
    """Makes the first period's problem DCA's subproblem at `flow`, constants included."""
    scenario, ratings = window.study.scenario, window.stages[0].now.ratings
    lte, ste = slopes = gammas(scenario) / scenario.epsilon
    pull = np.sign(flow) * (slopes @ (np.abs(flow) > ratings[:STE] + scenario.epsilon))
    rises = np.array([[0], [lte], [-lte], [lte + ste], [-lte - ste]])
    window.problem.cost[window.places[0].flow] = rises - pull


def convex_penalty(window: Window, flow: Floats) -> float:
    """What the subproblem's objective charges for `flow`."""
    ratings, slopes = window.stages[0].now.ratings, window.problem.cost[window.places[0].flow]
    rises = np.array([slopes[1] - slopes[0], slopes[3] - slopes[1]])
    return float(slopes[0] @ flow + (rises * np.maximum(np.abs(flow) - ratings[:STE], 0)).sum())


class Dispatcher:
    def __init__(self, study: Study, solver: Solver, lazy: bool = True) -> None:
        self.study, self.solver, self.lazy = study, solver, lazy
        self.solves = 0
        self._guarded: list[list[Pair]] = []  # kept from one period to the next, so that the basis is too
        self._topology = b""

    def window(self, periods: list[Conditions], state: State, zones: list[Ints] | None = None) -> Window:
        window = Window(self.study, periods, state, zones)
        topology = b"".join(now.line_on.tobytes() for now in periods)
        if topology != self._topology:
            self._guarded, self._topology = [], topology
        for pairs in self._guarded:
            window.guard(pairs)
        if not self.lazy:
            window.write_out_security()
        return window

    def solve(self, window: Window) -> Solution:
        while True:
            solution = self.solver.solve(window.problem)
            self.solves += 1
            stages = range(len(window.stages) if self.lazy else 0)
            found = [pairs for k in stages if (pairs := window.insecure_pairs(solution.x, k))]
            if not found:
                return solution
            for pairs in found:
                window.guard(pairs)
                if pairs not in self._guarded:
                    self._guarded.append(pairs)

    def optimum(self, period: int, state: State) -> float:
        """The window's objective; for cmp-dc, the surrogate where the paper's DCA ends."""
        window = self.window(self.study.window(period), state)
        return (
            self._descend(window) if self.study.scenario.model == "cmp-dc" else self.solve(window).objective
        )

    def _descend(self, window: Window) -> float:
        scenario, ratings = self.study.scenario, window.stages[0].now.ratings
        if len(window.stages) > 1 or scenario.proximal > 0:
            raise ValueError("the peer's DCA has no look-ahead and no proximal term")
        linearise(window, np.zeros(ratings.shape[1]))
        best = np.inf
        for _ in range(MOST_DCA_STEPS):
            solution = self.solve(window)
            flow, slopes = window.flows(solution.x), window.problem.cost.copy()
            value = (
                solution.objective - convex_penalty(window, flow) + smooth_penalty(scenario, flow, ratings)
            )
            linearise(window, flow)
            if best - value <= DCA_TOLERANCE * abs(value) or np.array_equal(slopes, window.problem.cost):
                break
            best = value
        return value
