"""Sampled runs, from files and dicts."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from program import EXAMPLE

import redline

FILE = EXAMPLE / "uncertainty.toml"


@pytest.fixture(scope="module")
def day():
    return redline.Study(EXAMPLE / "case.m", series=EXAMPLE / "day.csv", periods=24)


def test_a_dict_has_the_shape_of_the_file(day):
    held = tomllib.loads(FILE.read_text())
    other = {"load": {"ids": np.array([2, 3]), "deviation": np.float32(0.5), "time_constant_hours": 1}}
    sweep = redline.sweep(day, {"uncertainty": [FILE, held, other, held | {"seed": 2}]}, sample=4)
    costs = sweep.table["total_cost"].tolist()
    assert costs[0] == costs[1]
    assert len(set(costs)) == 3


@pytest.mark.parametrize(
    ("load", "said"),
    [
        ({"deviation": float("nan")}, "deviation must be a share"),
        ({"deviation": 0, 'a "b"\n': 1}, "has no key"),
        ({"deviation": 0.1, "time_constant_hours": pd.Timedelta("1h")}, "not a Timedelta"),
        ({"deviation": 0.1, "time_constant_hours": np.timedelta64(1, "m")}, "not a timedelta64"),
    ],
)
def test_a_bad_dict_is_refused(day, load, said):
    with pytest.raises(redline.InputError, match=said):
        day.replace(uncertainty={"load": load})


def test_a_stepped_period_has_the_outages_of_the_run(day):
    study = day.replace(
        uncertainty={"outages": {"units": {"ids": {"G4", "G5"}, "mttf_hours": 2, "mttr_hours": 1}}}
    )
    spells = redline.run(study).forced_outages
    assert len(spells) > 1
    simulation = redline.Simulation(study)
    while not simulation.done:
        upcoming = simulation.units[~simulation.unit_on]
        period = simulation.step()
        listed = spells[(spells["start"] <= period.time) & (period.time < spells["end"])]
        assert period.forced_outages == list(upcoming) == sorted(listed.index)
