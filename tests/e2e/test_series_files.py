"""Series of units' limits and costs, and series and state files as people write them."""

import json
import random
from dataclasses import replace
from datetime import datetime

import pytest
from peers.audit import audit
from peers.awkward import awkward_scenario
from peers.matpower import read_case
from peers.program import data_folder
from peers.scenario import Scenario
from program import redline, rows, summary, write_rows

# G1 costs 100 + 10 p, runs from 20 MW and ramps 30 MW an hour. G2 costs 70 p, and G3 nothing.
# The load is 100 MW.
CASE = """function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 100 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 200 20 0 0 0 0 0 0 0.5 0 0 0 0
           2 0 0 0 0 1 100 1 200 0 0 0 0 0 0 0 0 0 0 0 0
           2 0 0 0 0 1 100 0 50 0 0 0 0 0 0 0 0 0 0 0 0];
mpc.branch = [1 2 0 0.1 0 500 600 700 0 0 1 -360 360];
mpc.gencost = [2 0 0 2 10 100; 2 0 0 2 70 0; 2 0 0 2 0 0];
"""


@pytest.fixture
def run(tmp_path):
    """Gives the cost and the warnings of a run that `verify` accepts, or else the error."""
    (tmp_path / "case.m").write_text(CASE)

    def run_with(text, option="--series", status=0):
        (tmp_path / "input").write_text(text)
        # The default STE limit is shorter than an hour, which would draw a warning of its own.
        arguments = "case.m", "--step", "1h", "--ste-limit", "1h", option, "input", "--out", "out", "--force"
        done = redline("run", *arguments, cwd=tmp_path, status=status)
        if status:
            return done.stderr
        redline("verify", tmp_path / "out")
        return pytest.approx(summary(tmp_path / "out")["total_cost"], abs=1e-3), done.stderr

    return run_with


def hours(header, *lines):
    return f"time,{header}\n" + "".join(f"2030-01-01 0{hour}:00,{line}\n" for hour, line in enumerate(lines))


@pytest.mark.parametrize(
    ("text", "cost", "warning"),
    [
        (hours("pmax:G1", 60), 700 + 2800, ""),
        (hours("PMAX: g1", 100, 5, 100), 1100 + (150 + 6650) + (450 + 4550), ""),
        (hours("pmin:G2", 30), 800 + 2100, ""),
        (hours("pmin:G2,pmax:G2", "30,10"), 1000 + 700, "yields"),
        (hours("pmin:G2", 90), 300 + 6300 + 10 * 1000, "spill"),
        (hours("cost:G1", 10), 3000 + 5600, ""),
        (hours("cost:G1", 0), 0, ""),
        (hours("status:G3,available:G3,pmax:G3", "1,120,90"), 300 + 10 * 300, ""),
        (hours("available:G1", 100), 1100, "pmax:G1"),
        (hours("available:G2,cost:G2", "10,2"), 1000 + 1400, "pmax:G2"),
        (hours("pmax:G3", 10), 1100, "starts them: G3"),
        (hours("status:G3,cost:G3", "1,2"), 600, "cost nothing: G3"),
    ],
)
def test_units_follow_their_series(run, text, cost, warning):
    found, warnings = run(text)
    assert found == cost and warning in warnings and bool(warning) == bool(warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (hours("cost:G1", -1), "input:2: column 'cost:G1': a cost factor must be finite and 0 or more"),
        (hours("cost:G1", "inf"), "a cost factor must be finite"),
        (hours("pmin:G1", "inf"), "must be a finite number"),
        (hours("pmax:G1", 5, -5), "column 'pmax:G1': the limit at 2030-01-01T01:00:00 is -5"),
        (hours("pmx:G1", 5), "did you mean 'pmax:G1'"),
        (hours("load,Temperature", "1,20", "1,warm"), "column 'Temperature': unknown column"),
        (hours("load,status:G7", "1,on"), "no unit, line or link 'G7'"),
        (hours("Remarks", "none"), "nothing but the time"),
        (hours("load,pmax:G1,Remarks", "1,50,fine", "1"), "input:3: column 'pmax:G1': the cell is empty"),
        ("end,load\n2030-01-01 01:00,1\n", "no header row has the column 'time'"),
    ],
)
def test_a_bad_column_is_named(run, text, message):
    assert message in run(text, status=2)


@pytest.mark.parametrize(
    ("table", "column", "value", "complaint"),
    [("generation", "G1", 61, "its capacity"), ("periods", "operating_cost", 3500, "operating_cost")],
)
def test_verify_holds_a_run_to_its_series(run, tmp_path, table, column, value, complaint):
    run(hours("pmax:G1,cost:G2", "60,2"))
    path = tmp_path / "out" / f"{table}.csv"
    write_rows(path, [row | {column: value} for row in rows(path)])
    assert complaint in redline("verify", tmp_path / "out", status=1).stdout


@pytest.mark.parametrize("name", ["", '""', "Unnamed: 0", "index", "snapshot", "Date"])
def test_the_time_may_be_an_index(run, name):
    assert run(hours("load", 1, 1).replace("time", name)) == (2200, "")


@pytest.mark.parametrize("name", ["", "Unnamed: 0", "index"])
def test_row_numbers_are_passed_over(run, name):
    assert run(f"{name},time,load\n0,2030-01-01 00:00,1\n1,2030-01-01 01:00,1\n") == (2200, "")


@pytest.mark.parametrize(
    "text",
    [
        hours("load,Remarks", "1,checked", "1,", "1,"),
        hours("load,Remarks", '1,"hot, dry"', "1", "1"),
        hours("Remarks,load", "storm,1", "2,1", "calm,1"),
        hours(",load,Remarks", ",1,", ",1,", ",1,"),
    ],
)
def test_remarks_are_skipped_with_a_warning(run, text):
    cost, warnings = run(text)
    assert cost == 3300 and warnings.count("\n") == 1 and "skipped: 'Remarks'." in warnings


def state(**parts):
    return json.dumps({"format": "redline-state", "format_version": 1} | parts)


def test_a_state_may_leave_out_any_part(run):
    assert run(state(outputs={"G1": 20}), "--initial-state") == (600 + 3500, "")
    assert run(state(clocks={"L1": {"beyond_normal": "1h"}}), "--initial-state") == (1100, "")
    assert run(state(outputs={"G1": None}, clocks=[], time=None), "--initial-state") == (1100, "")
    assert "'author' is no part of a state" in run(state(author="me"), "--initial-state")[1]
    assert "did you mean 'outputs'" in run(state(output={"G1": 20}), "--initial-state", status=2)
    assert "keys are ids" in run(state(outputs=[20]), "--initial-state", status=2)
    assert "unit 'G1' must be a number" in run(state(outputs={"G1": "20 MW"}), "--initial-state", status=2)


def add_unit_series(path, units, chance):
    table = rows(path)
    for unit, most in zip(units.ids, units.maximum, strict=True):
        for kind, scale in ("pmax", 1.2 * min(most, 500)), ("pmin", 0.5 * min(most, 500)), ("cost", 3):
            if scale > 0 and chance.random() < 0.4:
                for row in table:
                    row[f"{kind}:{unit}"] = round(scale * max(chance.uniform(-0.1, 1), 0), 2)
    write_rows(path, table)


@pytest.mark.parametrize("seed", range(24))
def test_the_peer_and_verify_agree_on_awkward_grids_with_unit_series(seed, tmp_path):
    scenario = awkward_scenario(seed, tmp_path)
    for path in filter(None, (scenario.series, scenario.forecast)):
        add_unit_series(path, read_case(scenario.case).units, random.Random(f"{seed} {path.name}"))
    if periods := audit(scenario):
        redline("run", *replace(scenario, periods=periods).arguments(), "--out", tmp_path / "out")
        redline("verify", tmp_path / "out")


def test_the_peer_agrees_on_must_take():
    case = data_folder() / "rts-gmlc"
    if not case.exists():
        pytest.skip("set REDLINE_DATA to a folder that holds rts-gmlc")
    assert (
        audit(Scenario(case, start=datetime(2020, 4, 15, 11), periods=3, model="strict", must_take=True)) == 3
    )
