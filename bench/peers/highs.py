"""HiGHS, hot-started wherever a problem has the last one's matrix."""

from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any, Protocol

import highspy
import numpy as np

from .grid import Floats
from .problem import NoSolution, PeerFailed, Problem

Status = highspy.HighsModelStatus
Options = dict[str, float | int | bool | str]

# Devex is the faster pricing rule on these problems.
FAST: Options = {"simplex_dual_edge_weight_strategy": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.01}
EXACT: Options = {
    "primal_feasibility_tolerance": 1e-8,
    "dual_feasibility_tolerance": 1e-8,
    "mip_feasibility_tolerance": 1e-8,
    "small_matrix_value": 1e-12,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-4,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "presolve": "off",
}
TANGENT_GAP = 1e-5  # $/h within which tangents must meet the quadratic costs
HOT_TANGENT_GAP = 1e-3
MOST_TANGENT_ROUNDS = 200


@dataclass
class Solution:
    x: Floats
    objective: float


class Solver(Protocol):
    seconds: float  # spent inside the solver so far

    def solve(self, problem: Problem) -> Solution: ...


def new_highs(options: Options) -> Any:  # highspy's own annotations do not cover its array calls
    highs: Any = highspy.Highs
    highs = highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


class Highs:
    """For linear costs. Only the time inside `run` is counted."""

    def __init__(self, options: Options) -> None:
        self.highs = new_highs(options)
        self.seconds = 0.0
        self._held = Problem()

    def solve(self, problem: Problem) -> Solution:
        self.load(problem)
        return self.run(problem)

    def load(self, problem: Problem) -> None:
        if problem.quadratic.any():
            raise ValueError("quadratic costs need Tangents")
        if not (problem.extends(self._held) and np.array_equal(problem.integers, self._held.integers)):
            self.forget()
        highs, rows, columns = self.highs, len(self._held.row_lower), len(self._held.cost)
        if len(problem.cost) > columns:
            highs.addVars(len(problem.cost) - columns, problem.lower[columns:], problem.upper[columns:])
            highs.changeColsIntegrality(
                len(problem.integers), problem.integers, np.ones_like(problem.integers)
            )
        if len(problem.row_lower) > rows:
            new = problem.matrix()[rows:]
            bounds = problem.row_lower[rows:], problem.row_upper[rows:]
            highs.addRows(new.shape[0], *bounds, new.nnz, new.indptr[:-1], new.indices, new.data)
        every = np.arange(len(problem.cost))
        highs.changeColsCost(len(every), every, problem.cost)
        highs.changeColsBounds(columns, every[:columns], problem.lower[:columns], problem.upper[:columns])
        highs.changeRowsBounds(rows, np.arange(rows), problem.row_lower[:rows], problem.row_upper[:rows])
        self._held = replace(problem)

    def forget(self) -> None:
        self.highs.clearModel()
        self._held = Problem()

    def run(self, problem: Problem) -> Solution:
        start = perf_counter()
        self.highs.run()
        if self.highs.getModelStatus() != Status.kOptimal:
            self._run_afresh()
        self.seconds += perf_counter() - start
        status = self.highs.getModelStatus()
        if status == Status.kInfeasible:
            raise NoSolution
        if status != Status.kOptimal:
            raise PeerFailed(f"HiGHS ended with {status}")
        x = np.array(self.highs.getSolution().col_value)
        return Solution(x, problem.objective(x))

    def _run_afresh(self) -> None:
        """Second opinions, with no basis: by simplex after presolve, and then by interior point."""
        _, usual = self.highs.getOptionValue("presolve")
        self.highs.setOptionValue("presolve", "on")
        for method in "choose", "ipm":
            self.highs.clearSolver()
            self.highs.setOptionValue("solver", method)
            self.highs.run()
            if self.highs.getModelStatus() in (Status.kOptimal, Status.kInfeasible):
                break
        self.highs.setOptionValue("solver", "choose")
        self.highs.setOptionValue("presolve", usual)


class Outline:
    """A problem with a column in place of each quadratic cost, and the tangents so far that bound it."""

    def __init__(self, problem: Problem) -> None:
        self.squared = np.flatnonzero(problem.quadratic)
        self.outer = replace(problem, quadratic=np.zeros(len(problem.cost)))
        self.tangents: list[tuple[Floats, Floats]] = []
        self._above = self.outer.add_columns(np.zeros(len(self.squared)), np.inf, 1)
        self._weight = problem.quadratic[self.squared]

    def add_tangents(self, chosen: Floats, at: Floats) -> None:
        short = chosen > 0
        rows = self.outer.add_rows(-self._weight[short] * at[short] ** 2, np.inf)
        self.outer.put(rows, self._above[short], 1)
        self.outer.put(rows, self.squared[short], -2 * self._weight[short] * at[short])
        self.tangents.append((chosen, at))

    def meets_costs(self, x: Floats, gap: float) -> bool:
        """If not, adds the tangents at x."""
        shortfall = self._weight * x[self.squared] ** 2 - x[self._above]
        if (shortfall <= gap).all():
            return True
        self.add_tangents(shortfall - gap, x[self.squared])
        return False


class HotTangents:
    """For timing one period after another with the same quadratic costs: the tangents and the basis stay."""

    def __init__(self) -> None:
        self.seconds = 0.0
        # From cold, simplex takes many minutes on the largest grids.
        self._lp = Highs(FAST | {"solver": "ipm"})
        self._tangents: list[tuple[Floats, Floats]] = []

    def solve(self, problem: Problem) -> Solution:
        outline = Outline(problem)
        for chosen, at in self._tangents:
            outline.add_tangents(chosen, at)
        self._tangents = outline.tangents
        for _ in range(MOST_TANGENT_ROUNDS):
            x = self._lp.solve(outline.outer.copy()).x
            self.seconds = self._lp.seconds
            self._lp.highs.setOptionValue("solver", "choose")
            if outline.meets_costs(x, HOT_TANGENT_GAP):
                return Solution(x[: len(problem.cost)], problem.objective(x[: len(problem.cost)]))
        raise PeerFailed("the tangents do not converge")


class Tangents:
    """Quadratic costs on HiGHS's LP and MIP solvers: tangents are added until they meet the costs.

    HiGHS has no solver for a MIP with quadratic costs, and this way one method serves every model.
    """

    def __init__(self) -> None:
        self.seconds = 0.0
        self._lp, self._mip = Highs(EXACT), Highs(EXACT)

    def solve(self, problem: Problem) -> Solution:
        outline = Outline(problem)
        outer, squared, whole = outline.outer, outline.squared, problem.integers

        def solve_continuous(choice: Floats | None) -> Solution:
            for _ in range(MOST_TANGENT_ROUNDS):
                continuous = replace(outer.copy(), integers=whole[:0])
                if choice is not None:
                    continuous.lower[whole] = continuous.upper[whole] = choice
                if outline.meets_costs(x := self._lp.solve(continuous).x, TANGENT_GAP):
                    return Solution(x[: len(problem.cost)], continuous.objective(x))
            raise PeerFailed("the tangents do not converge")

        if len(whole) == 0:
            return solve_continuous(None)
        if len(squared) > 0:
            solve_continuous(None)
        tried: dict[bytes, Solution] = {}
        while True:
            bound = self._mip.solve(outer)
            choice = np.abs(np.round(bound.x[whole]))
            repeated = choice.tobytes() in tried
            tried[choice.tobytes()] = solve_continuous(choice)
            best = min(tried.values(), key=lambda solution: solution.objective)
            if repeated or best.objective <= bound.objective + TANGENT_GAP * (1 + len(squared)):
                return best
