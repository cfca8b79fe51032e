"""Contingencies and participation factors as Python values."""

import pandas as pd
import pytest
from program import EXAMPLE

import redline

EVENING = {"series": EXAMPLE / "day.csv", "start": "2030-07-15T19:00", "periods": 1}
LENIENT = {"security_tier": "normal", "security_cost": 1}


def listed(security):
    table = redline.Study(EXAMPLE / "case.m", security=security).contingencies
    return table.groupby(level=0, sort=False)["element"].agg(list).to_dict()


def test_security_takes_lists_tuples_and_dicts():
    assert listed(["L7", ("L9", "G3"), "G4"]) == {"L7": ["L7"], "L9+G3": ["L9", "G3"], "G4": ["G4"]}
    assert listed(("L7", "L9")) == {"L7+L9": ["L7", "L9"]}
    assert listed({"storm, east": ["L7", "L9"], 2: "G3"}) == {"storm, east": ["L7", "L9"], "2": ["G3"]}
    assert listed([]) == listed(()) == listed({}) == {}
    with pytest.raises(redline.InputError, match="'storm' and 'Storm' count as one name"):
        listed({"storm": "L7", "Storm": "L9"})
    for bad, complaint in ({"a": []}, "a tuple of ids"), ([1.5], "a tuple of ids"), ({"a": "L77"}, "no line"):
        with pytest.raises(redline.InputError, match=complaint):
            listed(bad)


@pytest.mark.filterwarnings("ignore:security limits were broken")
def test_a_period_names_what_binds():
    study = redline.Study(EXAMPLE / "case.m", security={"foundry": "G6"}, **EVENING, **LENIENT)
    period = redline.Simulation(study).step()
    pairs = pd.DataFrame(period.constraints).query("kind == 'security'")
    assert set(pairs["contingency"]) == {"foundry"}
    assert pairs["violation"].sum() == pytest.approx(period.security_violation)
    written = redline.run(study).constraints.query("kind == 'security'")
    assert list(pairs["element"]) == list(written["line"])


def test_participation_factors_come_from_the_table_of_units():
    usual = redline.Study(EXAMPLE / "case.m", security=["G6"], **EVENING, **LENIENT)
    local = usual.replace(units=pd.DataFrame({"participation": [1e6]}, index=["G7"]))
    assert local.units["participation"].dropna().to_dict() == {"G7": 1e6}
    far, near = (redline.Simulation(study).step().security_violation for study in (usual, local))
    assert near < far - 10
