"""From PyPSA's snapshots to periods.

In PyPSA a snapshot lasts as long as its weighting says, and its time is only a label. Redline's periods are
all of one length, so a longer snapshot becomes several of them.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .findings import Findings
from .grid import EPOCH

SECONDS_IN_AN_HOUR = 3600
MOST_PERIODS_FOR_A_SNAPSHOT = 168  # on average; beyond it, the weightings have no sensible common step


@dataclass
class Clock:
    step: pd.Timedelta
    repeats: NDArray[np.int64]  # by snapshot, the periods that it becomes
    times: pd.DatetimeIndex | None  # by period; none for the lone snapshot "now"
    objective_scale: float  # PyPSA's objective over the study's cost

    @property
    def hours(self) -> float:
        return float(self.step.total_seconds()) / SECONDS_IN_AN_HOUR

    @property
    def is_even(self) -> bool:
        return bool((self.repeats == 1).all())


def clock_of(network: Any, has_stores: bool, findings: Findings) -> Clock:
    weightings = network.snapshot_weightings
    hours = weightings["stores" if has_stores else "objective"].to_numpy(float)
    seconds = np.round(hours * SECONDS_IN_AN_HOUR)
    if not (len(seconds) and np.isfinite(seconds).all() and (seconds > 0).all()):
        findings.refuse("There must be a snapshot, and each needs a weighting of a second or more")
        findings.raise_refusals()
    if not np.allclose(seconds, hours * SECONDS_IN_AN_HOUR, rtol=1e-9):
        findings.warn("The snapshots' weightings are rounded to whole seconds")
    step = int(np.gcd.reduce(seconds.astype(np.int64)))
    repeats = seconds.astype(np.int64) // step
    if repeats.mean() > MOST_PERIODS_FOR_A_SNAPSHOT:
        findings.refuse(f"The snapshots' weightings have no common step above {step} s; round them")
    scale = weightings["objective"].to_numpy(float) / hours
    if not (np.allclose(scale, scale[0]) and scale[0] > 0):
        findings.refuse("The weightings 'objective' and 'stores' are not in one proportion; make them so")
    findings.raise_refusals()
    if not np.isclose(scale[0], 1):
        findings.warn(
            f"A period lasts as long as the weighting 'stores' says, so PyPSA's objective is {scale[0]:g} "
            "times the study's cost"
        )
    length = pd.Timedelta(seconds=step)
    return Clock(length, repeats, _times_of(network.snapshots, length, repeats, findings), float(scale[0]))


def _times_of(
    snapshots: pd.Index, step: pd.Timedelta, repeats: NDArray[np.int64], findings: Findings
) -> pd.DatetimeIndex | None:
    if not isinstance(snapshots, pd.DatetimeIndex):
        return pd.date_range(EPOCH, periods=repeats.sum(), freq=step) if len(snapshots) > 1 else None
    times = pd.date_range(snapshots[0], periods=repeats.sum(), freq=step)
    if (times[np.cumsum(repeats) - repeats] != snapshots).any():
        findings.warn(
            "The snapshots are not as far apart as their weightings say. As in PyPSA the weightings count, "
            f"so the periods run on from {times[0]} to {times[-1]}. To keep the times, set "
            "snapshot_weightings to their spacing in hours"
        )
    return times
