"""How far a study must look ahead to find the optimum over all its times at once."""

import pandas as pd

from .grid import Grid

LONGEST_LOOKAHEAD = 288  # the library's limit
DAY = pd.Timedelta(days=1)


def choose_lookahead(grid: Grid, step: pd.Timedelta, longest: int = LONGEST_LOOKAHEAD) -> None:
    """If every window reaches the last period, the rolling horizon follows an optimum of the whole."""
    rest = 0 if grid.times is None else len(grid.times) - 1
    stores = any(store.in_service for store in grid.stores)
    ramps = any(unit.in_service and unit.ramp < float("inf") for unit in grid.units)
    if stores and grid.times is None:
        grid.options["storage_value"] = 0
    if rest == 0 or not (stores or ramps):
        return
    if rest <= min(longest, LONGEST_LOOKAHEAD):
        grid.options["lookahead"] = rest
        return
    grid.options["lookahead"] = ahead = min(max(DAY // step, 1), LONGEST_LOOKAHEAD)
    grid.findings.warn(
        f"Stores or ramps tie {rest + 1} periods together, which is too many for one window. The study looks "
        f"{ahead} ahead, and may cost more than the optimum of the whole"
    )
