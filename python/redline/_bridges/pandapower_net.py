"""A pandapower net as a grid, with the options under which `strict` is the problem of `rundcopp`."""

import datetime
from typing import Any

import pandas as pd

from .._core import InputError
from .findings import Findings
from .grid import EPOCH, Grid
from .horizon import choose_lookahead
from .pandapower_branches import Branches
from .pandapower_injections import Injections
from .pandapower_profiles import Profiles, profiles_of
from .pandapower_source import Source

HOUR = pd.Timedelta(hours=1)


def grid_of(
    net: Any,
    profiles: Profiles,
    profile_start: str | datetime.date | None,
    profile_step: str | datetime.timedelta | None,
    track_energy: bool,
) -> Grid:
    if not hasattr(net, "ext_grid") or not hasattr(net, "sn_mva"):
        raise InputError(f"from_pandapower takes a pandapowerNet, not a {type(net).__name__}")
    if "bus_dc" not in net:
        raise InputError("from_pandapower needs pandapower 3.0 or later")
    if net.bus.empty:
        raise InputError("the net has no bus")
    findings = Findings()
    profiles = profiles_of(net, profiles, findings)
    source = Source(net, profiles, findings)
    grid = source.grid
    steps = next((frame.index for frame in profiles.values()), None)
    grid.times, step = _times_of(steps, profile_start, profile_step)
    Branches(source)
    Injections(source, track_energy)
    findings.raise_refusals()
    source.name_unread_profiles()

    grid.options |= {"step": step, "shed_cost": "none"}
    if any(unit.renewable and unit.in_service for unit in grid.units):
        grid.options["curtail_cost"] = 0
    choose_lookahead(grid, step)
    return grid


def _times_of(
    steps: pd.Index | None, start: str | datetime.date | None, length: str | datetime.timedelta | None
) -> tuple[pd.DatetimeIndex | None, pd.Timedelta]:
    """pandapower only numbers its time steps, unless the profiles' rows are times."""
    if isinstance(steps, pd.PeriodIndex):
        steps = steps.to_timestamp()
    if isinstance(steps, pd.DatetimeIndex) and not (steps.is_monotonic_increasing and steps.is_unique):
        raise InputError("the times of the profiles must rise from row to row")
    if steps is None or isinstance(steps, pd.DatetimeIndex):
        if start is not None or length is not None:
            raise InputError("profile_start and profile_step are for profiles whose rows are not times")
        return steps, steps[1] - steps[0] if steps is not None and len(steps) > 1 else HOUR
    try:
        step = HOUR if length is None else pd.Timedelta(length)
        if not step >= pd.Timedelta(seconds=1):
            raise ValueError("a step is a second or more")
        return pd.date_range(EPOCH if start is None else start, periods=len(steps), freq=step), step
    except (TypeError, ValueError) as error:
        raise InputError(f"profile_start and profile_step are like '2030-07-15' and '15m': {error}") from None
