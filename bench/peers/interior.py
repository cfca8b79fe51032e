"""The interior-point peers, PIQP and Clarabel, at their default tolerances. Neither has a warm start.

Neither has a presolve, so fixed and slack columns are taken out for them. Their set-up is not timed.
"""

from dataclasses import dataclass
from time import perf_counter
from typing import Any

import clarabel
import numpy as np
import piqp
import scipy.sparse as sp

from .grid import Flags, Floats
from .highs import Solution
from .problem import PeerFailed, Problem


@dataclass
class Reduced:
    """Minimise cost x + x'Hx / 2, with equations x = right_side, and bounds on ranges x and on x."""

    hessian: sp.csc_matrix
    cost: Floats
    equations: sp.csc_matrix
    right_side: Floats
    ranges: sp.csc_matrix
    range_lower: Floats
    range_upper: Floats
    lower: Floats
    upper: Floats


def reduce(problem: Problem) -> tuple[Reduced, Flags]:
    """Also returns which columns are kept. The others are fixed, or cost nothing."""
    matrix, kept = problem.matrix().tocsc(), problem.lower < problem.upper
    fixed = matrix @ np.where(kept, 0, problem.lower)
    low, high = problem.row_lower - fixed, problem.row_upper - fixed

    # A costless column of one row, such as a flow, only gives that row a range.
    slack = np.flatnonzero(
        kept & (np.diff(matrix.indptr) == 1) & (problem.cost == 0) & (problem.quadratic == 0)
    )
    row, entry = matrix.indices[matrix.indptr[slack]], matrix.data[matrix.indptr[slack]]
    least, most = np.sort(entry * np.array([problem.lower[slack], problem.upper[slack]]), axis=0)
    np.subtract.at(low, row, most)
    np.subtract.at(high, row, least)
    kept[slack] = False

    rows, equal = matrix[:, kept].tocsr(), low == high
    ranged = ~equal & (np.isfinite(low) | np.isfinite(high))
    costs = sp.diags(2 * problem.quadratic[kept], format="csc"), problem.cost[kept]
    limits = rows[equal].tocsc(), low[equal], rows[ranged].tocsc(), low[ranged], high[ranged]
    return Reduced(*costs, *limits, problem.lower[kept], problem.upper[kept]), kept


class InteriorPeer:
    def __init__(self) -> None:
        self.seconds = 0.0

    def solve(self, problem: Problem) -> Solution:
        """Only the objective is meant for use: x is right just where it has a cost."""
        if len(problem.integers) > 0:
            raise ValueError("the interior-point peers take no integers")
        form, kept = reduce(problem)
        x = np.clip(0, problem.lower, problem.upper)
        x[kept] = self._solve(form)
        return Solution(x, problem.objective(x))

    def _solve(self, form: Reduced) -> Floats:
        raise NotImplementedError

    def _timed(self, solver: Any) -> Any:
        start = perf_counter()
        answer = solver.solve()
        self.seconds += perf_counter() - start
        return answer


class Piqp(InteriorPeer):
    def _solve(self, form: Reduced) -> Floats:
        solver = piqp.SparseSolver()
        rows = form.equations, form.right_side, form.ranges, form.range_lower, form.range_upper
        solver.setup(form.hessian, form.cost, *rows, form.lower, form.upper)
        if (status := self._timed(solver)) != piqp.PIQP_SOLVED:
            raise PeerFailed(f"PIQP ended with {status}")
        return np.array(solver.result.x)


class Clarabel(InteriorPeer):
    def _solve(self, form: Reduced) -> Floats:
        bounded = sp.vstack([form.ranges, sp.identity(len(form.cost))], format="csr")
        lower, upper = np.append(form.range_lower, form.lower), np.append(form.range_upper, form.upper)
        above, below = np.isfinite(lower), np.isfinite(upper)
        rows = sp.vstack([form.equations, -bounded[above], bounded[below]], format="csc")
        sides = np.concatenate([form.right_side, -lower[above], upper[below]])
        equations = len(form.right_side)
        cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(sides) - equations)]
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        answer = self._timed(clarabel.DefaultSolver(form.hessian, form.cost, rows, sides, cones, settings))
        if answer.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
            raise PeerFailed(f"Clarabel ended with {answer.status}")
        return np.array(answer.x)
