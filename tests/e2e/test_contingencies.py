"""Outages, look-ahead and N-1, against worked examples, brute force and HiGHS."""

import itertools
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from peers.audit import audit, replay, run_as_far_as_it_goes
from peers.awkward import MODELS, START, awkward_scenario, bus_row, line_row, unit_row, write_series
from peers.dispatcher import Dispatcher
from peers.highs import Tangents
from peers.matpower import write_case
from peers.program import command, run
from peers.scenario import Outage, Scenario
from peers.study import Study
from program import redline, rows

UNLIMITED = (0, 0, 0)


def linear(*prices):
    return [[2, 0, 0, 2, price, 0] for price in prices]


def made_up(folder, tables, load, **options):
    folder.mkdir(exist_ok=True)
    tables["bus"][0][1] = 3
    write_case(folder / "case.m", tables)
    return Scenario(folder / "case.m", write_series(folder / "load.csv", {"load": load}), **options)


def meshed_grid():
    """A ring of four with a chord, a spur with a unit of its own, and a link."""
    ends = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3), (4, 5)]
    return {
        "bus": [bus_row(k + 1, demand) for k, demand in enumerate([0, 70, 110, 40, 30])],
        "gen": [unit_row(1, 20, 300), unit_row(3, 0, 80, ramp=1), unit_row(5, 0, 25)],
        "branch": [line_row(*pair, 0.05 + 0.02 * k, (50, 60, 75)) for k, pair in enumerate(ends)],
        "gencost": linear(10, 45, 70),
        "dcline": [[1, 2, 1, 0, 0, 0, 0, 1, 1, 0, 20, 0, 0, 0, 0, 0.5, 0.02]],
    }


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("element", "tables", "row"),
    [("L5", ["branch"], 4), ("L6", ["branch"], 5), ("G2", ["gen", "gencost"], 1), ("DC1", ["dcline"], 0)],
)
def test_an_outage_equals_the_case_without_the_element(model, element, tables, row, tmp_path):
    load, smaller = [0.9, 1.1, 1.2, 0.8], meshed_grid()
    for table in tables:
        del smaller[table][row]
    whole = made_up(tmp_path / "whole", meshed_grid(), load, model=model)
    out = run(replace(whole, outage=(Outage(element, START, START + timedelta(hours=1)),)))
    removed = run(made_up(tmp_path / "removed", smaller, load, model=model))
    for column in "operating_cost", "penalty", "shed":
        assert out.tables["periods"][column] == pytest.approx(removed.tables["periods"][column], abs=1e-3)
    assert out.summary["total_cost"] > run(whole).summary["total_cost"] + 1


@pytest.mark.parametrize("tier", ["normal", "ste"])
@pytest.mark.parametrize("model", MODELS)
def test_n_1_equals_a_copy_of_the_network_for_each_outage(model, tier, tmp_path):
    plain = made_up(tmp_path, meshed_grid(), [0.6, 1.0, 1.3], model=model, security_tier=tier)
    secure = replace(plain, security="n-1")
    assert audit(secure, lazy=False) == 3
    assert run(secure).summary["total_cost"] > run(plain).summary["total_cost"] + 1


def test_n_1_is_written_out_on_awkward_grids_too(tmp_path):
    scenarios = (awkward_scenario(seed, tmp_path, periods=2) for seed in range(100, 140, 4))
    assert sum(audit(replace(each, security="n-1", lookahead=0), lazy=False) for each in scenarios) >= 15


def test_a_line_that_an_outage_does_not_touch_must_still_be_within_the_tier(tmp_path):
    spur = {
        "bus": [bus_row(1, 0), bus_row(2, 0), bus_row(3, 60)],
        "gen": [unit_row(1, 0, 200)],
        "branch": [line_row(1, 2, 0.1, UNLIMITED)] * 2 + [line_row(2, 3, 0.1, (50, 60, 70))],
        "gencost": linear(10),
    }
    result = run(made_up(tmp_path, spur, [1, 1], model="relaxed", security="n-1", security_tier="normal"))
    assert result.tables["flows"]["L3"] == pytest.approx([50, 50])


@pytest.mark.parametrize("lookahead", [1, 4, 16])
def test_a_strict_window_equals_highs(lookahead, tmp_path):
    load = list(np.round(0.9 + 0.4 * np.sin(np.arange(20.0)), 3))
    assert audit(made_up(tmp_path, meshed_grid(), load, model="strict", lookahead=lookahead, periods=8)) == 8


def feeder(ratings, ramp):
    """Cheap power behind one line, and a dear unit at a load of 100 MW."""
    return {
        "bus": [bus_row(1, 0), bus_row(2, 100)],
        "gen": [unit_row(1, 0, 500), unit_row(2, 0, 60, ramp)],
        "branch": [line_row(1, 2, 0.1, ratings)],
        "gencost": linear(10, 50),
    }


@pytest.mark.parametrize("model", MODELS)
def test_looking_ahead_ramps_up_in_time(model, tmp_path):
    """The peak needs 45 MW of a unit that gains 15 MW a period."""
    myopic = made_up(tmp_path, feeder((100, 100, 100), ramp=1), [1, 1, 1, 1.45], model=model)
    assert run(myopic).tables["periods"]["shed"] == pytest.approx([0, 0, 0, 30], abs=1e-5)
    ahead = run(replace(myopic, lookahead=2))
    assert ahead.tables["periods"]["shed"] == pytest.approx([0, 0, 0, 0], abs=1e-5)
    assert ahead.tables["generation"]["G2"] == pytest.approx([0, 15, 30, 45], abs=1e-5)


@pytest.mark.parametrize("model", ["cmp-dc", "cmp-mip"])
def test_looking_ahead_saves_the_ste_time_for_the_peak(model, tmp_path):
    """The line has one period at 150 MW. The myopic run spends it on saving fuel, and sheds at the peak."""
    myopic = made_up(tmp_path, feeder((100, 120, 150), ramp=0), [1.4, 1.4, 2.1], model=model)
    assert run(myopic).tables["periods"]["shed"] == pytest.approx([0, 0, 30], abs=1e-5)
    ahead = run(replace(myopic, lookahead=2))
    assert ahead.tables["periods"]["shed"] == pytest.approx([0, 0, 0], abs=1e-5)
    assert ahead.tables["flows"]["L1"] == pytest.approx([120, 120, 150], abs=1e-5)


@pytest.mark.parametrize(
    "clocks",
    [
        {"lte_limit": 30, "cooling": 15},
        {"lte_limit": 45, "cooling": 30, "after_ste": "cool"},
        {"lte_limit": 30, "ste_limit": 30, "cooling": "once"},
    ],
)
def test_the_window_mip_equals_brute_force(clocks, tmp_path):
    """With a window to the end of the day, the run's cost is the best of all plans that the clocks permit."""
    tables = feeder((80, 95, 120), ramp=1)
    tables["branch"].append(line_row(1, 2, 0.2, (35, 55, 55)))
    load = [1.5, 1.9, 1.3, 2.1]
    scenario = made_up(
        tmp_path, tables, load, model="cmp-mip", lookahead=3, gamma_lte=40, gamma_ste=90, **clocks
    )
    study = Study(scenario)
    dispatcher, state = Dispatcher(study, Tangents()), study.first_state()
    plans = [plan for plan in itertools.product(range(3), repeat=len(load)) if state.clocks[0].permits(plan)]

    def cost(pair):
        zones = np.array(pair).T
        window = dispatcher.window(study.window(0), state, list(zones))
        return dispatcher.solve(window).objective + 40 * (zones > 0).sum() + 90 * (zones > 1).sum()

    periods = run(scenario).tables["periods"]
    best = min(map(cost, itertools.product(plans, [plan for plan in plans if 2 not in plan])))
    assert (periods["operating_cost"] + periods["penalty"]).sum() == pytest.approx(best, abs=0.05)


@pytest.mark.parametrize("model", ["cmp-dc", "cmp-mip"])
def test_the_clocks_hold_with_all_features_mixed(model, tmp_path):
    spent = 0
    for seed in range(203, 283, 4):
        scenario = replace(awkward_scenario(seed, tmp_path, periods=40), model=model, angle_limit=None)
        study = Study(scenario)
        result, _ = run_as_far_as_it_goes(study)
        for period in replay(study, result) if result else ():
            allowed = study.open_zones(study.actual[period.index], period.state.clocks)
            assert (period.zones <= allowed).all(), f"seed {seed}, period {period.index}"
            spent += sum(clock.long > 0 and clock.allowed() < 2 for clock in period.state.clocks)
    assert spent > 100


def test_the_loss_of_a_lone_tie_is_guarded_against_and_verified(tmp_path):
    tables = meshed_grid()
    tables["branch"][0][3] = 0
    tables["branch"][2][9] = 1  # a phase shift, whose loop flow is no part of the factors
    listed = tmp_path / "tie.csv"
    listed.write_text("line\nL1\n")
    scenario = made_up(tmp_path, tables, [1], model="strict", security=listed, security_tier="normal")
    assert audit(scenario, lazy=False) == 1
    redline(*command(scenario, tmp_path / "out")[1:])
    redline("verify", tmp_path / "out")
    assert "L1" in {row["contingency"] for row in rows(tmp_path / "out" / "constraints.csv")}
