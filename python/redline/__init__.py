"""Real-time economic dispatch that uses lines' emergency ratings safely.

>>> import redline
>>> day = redline.run(redline.EXAMPLE / "case.m", series=redline.EXAMPLE / "day.csv")
>>> day.prices.shape
(96, 30)
"""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING

from ._core import InputError, NoSolutionError, NumericalError, Period, Snapshot, TooLargeError
from ._core import version as __version__
from ._warnings import RedlineWarning

EXAMPLE = Path(__file__).parent / "data" / "example"
"""The folder of the example grid and its day."""

PROBLEMS = EXAMPLE.parent / "problems"
"""The folder of small problem files for the solver."""

__all__ = [
    "EXAMPLE",
    "PROBLEMS",
    "AcCheck",
    "Comparison",
    "Cone",
    "Flow",
    "Info",
    "InputError",
    "NoSolutionError",
    "NumericalError",
    "Period",
    "RedlineWarning",
    "Run",
    "Simulation",
    "Snapshot",
    "Solution",
    "Solver",
    "Study",
    "Sweep",
    "TooLargeError",
    "Trace",
    "__version__",
    "compare",
    "flow",
    "info",
    "open_result",
    "options",
    "run",
    "sweep",
]

if TYPE_CHECKING:
    from ._ac import AcCheck, Flow, flow
    from ._commands import compare, run, sweep
    from ._cvxpy import Cvxpy as Cvxpy
    from ._info import Info, info
    from ._options import options
    from ._results import Comparison, Run, Sweep, open_result
    from ._simulation import Simulation
    from ._solver import Cone, Solution, Solver
    from ._study import Study
    from ._trace import Trace
else:
    # Importing pandas takes longer than simulating a day, and neither the command nor a worker needs it.
    def __getattr__(name: str) -> object:
        if name == "Cvxpy":  # not in __all__, so that `import *` and help() do without CVXPY
            return importlib.import_module("._cvxpy", __name__).Cvxpy
        if name in __all__:
            parts = ("_options", "_study", "_ac", "_results", "_commands", "_simulation", "_trace", "_solver")
            for part in (*parts, "_info"):
                if found := getattr(importlib.import_module(f".{part}", __name__), name, None):
                    globals()[name] = found
                    return found
        raise AttributeError(f"module 'redline' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
