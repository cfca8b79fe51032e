"""MPS files as HiGHS reads them."""

from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np

from .highs import new_highs
from .problem import Problem


@dataclass
class NamedProblem:
    problem: Problem
    columns: list[str]
    rows: list[str]


def read_mps(path: Path) -> NamedProblem:
    """For a minimum whose Hessian, if any, is diagonal."""
    highs = new_highs({"small_matrix_value": 1e-12})
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS cannot read {path}")
    model = highs.getModel()
    lp, hessian = model.lp_, model.hessian_
    if lp.sense_ != highspy.ObjSense.kMinimize or list(hessian.index_) != list(range(hessian.dim_)):
        raise ValueError(f"{path} is not a separable minimum")
    problem = Problem(offset=lp.offset_)
    quadratic = np.array(hessian.value_) / 2 if hessian.dim_ else 0.0
    columns = problem.add_columns(lp.col_lower_, lp.col_upper_, lp.col_cost_, quadratic)
    problem.add_rows(lp.row_lower_, lp.row_upper_)
    matrix = lp.a_matrix_
    problem.put(matrix.index_, np.repeat(columns, np.diff(matrix.start_)), matrix.value_)
    problem.integers = np.flatnonzero([kind == highspy.HighsVarType.kInteger for kind in lp.integrality_])
    return NamedProblem(problem, lp.col_names_, lp.row_names_)
