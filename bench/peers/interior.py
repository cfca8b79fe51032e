"""The interior-point peers, PIQP and Clarabel, at their default tolerances. Neither has a warm start.

Neither has a presolve, so fixed and slack columns are taken out for them. Their set-up is not timed.
"""

from time import perf_counter
from typing import Any

import clarabel
import numpy as np
import piqp
import scipy.sparse as sp

from .grid import Floats, Ints
from .highs import Solution
from .problem import PeerFailed, Problem


class Reduced:
    """Minimise cost x + x'Hx / 2, with equations x = right_side, and bounds on ranges x and on x."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._matrix = problem, problem.matrix().tocsc()
        self._kept = kept = problem.lower < problem.upper
        self._fixed = np.where(kept, 0, problem.lower)
        low, high = (side - self._matrix @ self._fixed for side in (problem.row_lower, problem.row_upper))

        self._slacks = slack, row, entry = self._find_slacks()
        least, most = np.sort(entry * np.array([problem.lower[slack], problem.upper[slack]]), axis=0)
        low[row], high[row], kept[slack] = low[row] - most, high[row] - least, False

        rows, equal = self._matrix[:, kept].tocsr(), low == high
        ranged = ~equal & (np.isfinite(low) | np.isfinite(high))
        self.hessian, self.cost = sp.diags(2 * problem.quadratic[kept], format="csc"), problem.cost[kept]
        self.equations, self.right_side = rows[equal].tocsc(), low[equal]
        self.ranges, self.range_lower, self.range_upper = rows[ranged].tocsc(), low[ranged], high[ranged]
        self.lower, self.upper = problem.lower[kept], problem.upper[kept]

    def _find_slacks(self) -> tuple[Ints, Ints, Floats]:
        """A costless column of one equation, such as a flow, only gives that row a range."""
        problem, matrix = self._problem, self._matrix
        costless = (problem.cost == 0) & (problem.quadratic == 0)
        columns = np.flatnonzero(self._kept & costless & (np.diff(matrix.indptr) == 1))
        rows, first = np.unique(matrix.indices[matrix.indptr[columns]], return_index=True)
        equations = problem.row_lower[rows] == problem.row_upper[rows]
        columns = columns[first[equations]]
        return columns, rows[equations], matrix.data[matrix.indptr[columns]]

    def whole(self, reduced: Floats) -> Floats:
        x, (slack, row, entry) = self._fixed.copy(), self._slacks
        x[self._kept] = reduced
        x[slack] = (self._problem.row_lower - self._matrix @ x)[row] / entry
        return x


class InteriorPeer:
    def __init__(self) -> None:
        self.seconds = 0.0

    def solve(self, problem: Problem) -> Solution:
        if len(problem.integers) > 0:
            raise ValueError("the interior-point peers take no integers")
        form = Reduced(problem)
        x = form.whole(self._solve(form))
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
