"""The interior-point peers, PIQP and Clarabel, at their default tolerances. Neither has a warm start.

Fixed columns are taken out for them, and their set-up (ordering and scaling) is not timed.
"""

from dataclasses import dataclass
from time import perf_counter
from typing import Any

import clarabel
import numpy as np
import piqp
import scipy.sparse as sp

from .grid import Floats
from .highs import Solution
from .problem import Problem


@dataclass
class EqualityForm:
    """Minimise cost x + x'Hx / 2, with matrix x = right_side and bounds on x."""

    hessian: sp.csc_matrix
    cost: Floats
    matrix: sp.csc_matrix
    right_side: Floats
    lower: Floats
    upper: Floats


class InteriorPeer:
    def __init__(self) -> None:
        self.seconds = 0.0

    def solve(self, problem: Problem) -> Solution:
        if len(problem.integers) > 0 or (problem.row_lower != problem.row_upper).any():
            raise ValueError("only equations and bounds are passed to the interior-point peers")
        free, matrix = problem.lower < problem.upper, problem.matrix().tocsc()
        x = np.where(free, 0, problem.lower)
        hessian = sp.diags(2 * problem.quadratic[free], format="csc")
        rows = matrix[:, free], problem.row_lower - matrix @ x
        form = EqualityForm(hessian, problem.cost[free], *rows, problem.lower[free], problem.upper[free])
        x[free] = self._solve(form)
        return Solution(x, problem.objective(x))

    def _solve(self, form: EqualityForm) -> Floats:
        raise NotImplementedError

    def _timed(self, solver: Any) -> Any:
        start = perf_counter()
        answer = solver.solve()
        self.seconds += perf_counter() - start
        return answer


class Piqp(InteriorPeer):
    def _solve(self, form: EqualityForm) -> Floats:
        solver = piqp.SparseSolver()
        solver.setup(form.hessian, form.cost, form.matrix, form.right_side, x_l=form.lower, x_u=form.upper)
        if (status := self._timed(solver)) != piqp.PIQP_SOLVED:
            raise RuntimeError(f"PIQP ended with {status}")
        return np.array(solver.result.x)


class Clarabel(InteriorPeer):
    def _solve(self, form: EqualityForm) -> Floats:
        each = sp.identity(len(form.cost), format="csr")
        above, below = np.isfinite(form.lower), np.isfinite(form.upper)
        rows = sp.vstack([form.matrix, -each[above], each[below]], format="csc")
        sides = np.concatenate([form.right_side, -form.lower[above], form.upper[below]])
        equations = len(form.right_side)
        cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(sides) - equations)]
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        answer = self._timed(clarabel.DefaultSolver(form.hessian, form.cost, rows, sides, cones, settings))
        if answer.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
            raise RuntimeError(f"Clarabel ended with {answer.status}")
        return np.array(answer.x)
