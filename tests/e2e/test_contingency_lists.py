"""The loss of units and of several elements: against worked examples and HiGHS, and under `verify`."""

import json
import shutil
from dataclasses import replace

import pytest
from peers.audit import audit
from peers.awkward import MODELS, bus_row, line_row, unit_row
from peers.awkward_lists import awkward_contingencies
from peers.matpower import write_case
from peers.program import command, data_folder
from peers.scenario import Scenario
from program import DAY, EXAMPLE, FLEET, redline, rows, summary, write_rows

EVENING = (*DAY, "--start", "2030-07-15T19:00", "--periods", 2)
# Cheap enough to be broken, so that there is an excess to audit.
LENIENT = ("--security-tier", "normal", "--security-cost", 1)


@pytest.mark.parametrize("model", MODELS)
def test_awkward_grids_equal_a_copy_of_the_network_for_each_contingency(model, tmp_path):
    """A slice of what bench/cross_check.py --contingencies runs. `verify` must agree as well."""
    checked = 0
    for seed in range(MODELS.index(model), 32, len(MODELS)):
        scenario = awkward_contingencies(seed, tmp_path, periods=3)
        if periods := audit(scenario, lazy=False):
            out = tmp_path / f"out-{seed}"
            redline(*command(replace(scenario, periods=periods), out)[1:])
            redline("verify", out)
        checked += periods
    assert checked >= 15


@pytest.fixture
def chain(tmp_path):
    """1 = 2 - 3, with a unit at each bus and 100 MW of load at the last two. Only L3 has a rating."""
    tables = {
        "bus": [bus_row(1, 0), bus_row(2, 100), bus_row(3, 100)],
        "gen": [unit_row(1, 0, 300), unit_row(2, 0, 100), unit_row(3, 0, 100)],
        "branch": [line_row(1, 2, 0.1, (0, 0, 0))] * 2 + [line_row(2, 3, 0.1, (60, 60, 60))],
        "gencost": [[2, 0, 0, 2, price, 0] for price in (10, 20, 30)],
    }
    write_case(tmp_path / "case.m", tables)
    return tmp_path / "case.m"


@pytest.mark.parametrize(
    ("lost", "factors", "flow"),
    [
        ("G1", "", 60 - 160 / 2),  # G2 and G3 each pick up half
        ("G1", "G3,300", 60 - 160 * 3 / 4),
        ("G3", "", 100),
        ("L1+L2", "G2,0", 60 - 160),  # G1 is cut off, and G3 picks up all
        ("CELL", "", 60 + 10 * 4 / 5),
    ],
)
def test_the_flow_after_a_loss_is_the_one_worked_out_by_hand(chain, lost, factors, flow, tmp_path):
    (tmp_path / "units.csv").write_text(f"unit,participation\nG1,\n{factors}\n")
    options = ["--units", tmp_path / "units.csv", "--security", lost, "--security-cost", 0.001]
    if lost == "CELL":
        header = "store,bus,charge_limit,discharge_limit,max_energy,initial_energy"
        (tmp_path / "cell.csv").write_text(f"{header}\nCELL,3,10,10,99,99\n")
        options += ["--storage", tmp_path / "cell.csv", "--storage-value", 0]
    redline("run", chain, *options, "--out", tmp_path / "out")
    redline("verify", tmp_path / "out")
    (period,) = rows(tmp_path / "out" / "periods.csv")
    assert float(period["security_violation"]) == pytest.approx(max(abs(flow) - 60, 0), abs=1e-4)
    if abs(flow) > 60:
        (pair,) = (row for row in rows(tmp_path / "out" / "constraints.csv") if row["kind"] == "security")
        assert (pair["contingency"], float(pair["value"])) == (lost, pytest.approx(flow, abs=1e-4))


def test_a_loss_that_leaves_reactances_that_cancel_is_skipped(tmp_path):
    tables = {
        "bus": [bus_row(1, 0), bus_row(2, 100)],
        "gen": [unit_row(1, 0, 300)],
        "branch": [line_row(1, 2, reactance, (150, 150, 150)) for reactance in (0.05, 0.1, 0.2, -0.2)],
        "gencost": [[2, 0, 0, 2, 10, 0]],
    }
    write_case(tmp_path / "case.m", tables)
    (tmp_path / "list.csv").write_text("contingency,line\nboth,L1\nboth,L2\n")
    scenario = Scenario(tmp_path / "case.m", model="strict", security=tmp_path / "list.csv")
    assert audit(scenario, lazy=False) == 1
    assert "both" in redline(*command(scenario, tmp_path / "out")[1:]).stderr
    redline("verify", tmp_path / "out")


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("honest")
    redline("run", *EVENING, "--security", EXAMPLE / "events.con", *LENIENT, "--out", folder)
    return folder


def test_the_examples_events_are_named_in_the_results(honest):
    redline("verify", honest)
    named = {row["contingency"] for row in rows(honest / "constraints.csv")}
    assert named >= {"West towers", "Harbour unit", "Foundry half", "Airfield busbar", "Old Town feeder"}


@pytest.mark.parametrize(
    ("table", "change", "complaint"),
    [
        ("periods", {"security_violation": 0, "security_penalty": 0}, "security_violation (most on"),
        ("constraints", {"value": 500}, "its flow after the loss of Harbour unit"),
        ("constraints", {"limit": 500}, "its limit after"),
        ("constraints", {"violation": 500}, "its violation after"),
        ("constraints", {"contingency": "West towers"}, "its flow after the loss of West towers"),
        ("constraints", {"contingency": "L7"}, "contingency L7: it is named in constraints.csv, but is not"),
    ],
)
def test_verify_catches_a_changed_cell(honest, table, change, complaint, tmp_path):
    path = shutil.copytree(honest, tmp_path / "out") / f"{table}.csv"
    written = rows(path)
    next(row for row in written if row.get("contingency", "Harbour unit") == "Harbour unit").update(change)
    write_rows(path, written)
    assert complaint in redline("verify", tmp_path / "out", status=1).stdout


def test_every_element_is_verified_under_commitment_and_storage(tmp_path):
    redline("run", *EVENING, *FLEET, "--security", "n-1-all", *LENIENT, "--out", tmp_path)
    redline("verify", tmp_path)
    assert {"G2", "L33", "BATTERY"} <= {row["contingency"] for row in rows(tmp_path / "constraints.csv")}


def test_a_result_of_a_release_that_skipped_all_but_single_lines_still_verifies(tmp_path):
    """Such a result is made here by a run on the one line, which is then said to be of the whole list."""
    header = "function chgtab = contab\nchgtab = [1 0 3 42 11 1 0"
    for name, rest in ("line", "];"), ("whole", "; 2 0 2 6 8 1 0];"):
        (tmp_path / f"{name}.m").write_text(header + rest)
        redline("run", *EVENING, "--security", tmp_path / f"{name}.m", *LENIENT, "--out", tmp_path / name)
    document, whole = summary(tmp_path / "line"), summary(tmp_path / "whole")
    document |= {"settings": whole["settings"], "inputs": whole["inputs"]}
    (tmp_path / "line" / "summary.json").write_text(json.dumps(document))
    assert "security_violation" in redline("verify", tmp_path / "line", status=1).stdout
    del document["whole_list"]
    (tmp_path / "line" / "summary.json").write_text(json.dumps(document))
    assert "An earlier release" in redline("verify", tmp_path / "line").stdout


def test_a_con_file_finds_rts_gmlcs_elements_by_bus_and_order(tmp_path):
    if not (case := data_folder() / "rts-gmlc").is_dir():
        pytest.skip("RTS-GMLC is missing; scripts/fetch-data gets it")
    events = "OPEN LINE FROM BUS 121 TO BUS 115 CKT 2", "REMOVE UNIT 1 FROM BUS 121", "BLOCK TWOTERMDC DC1"
    (tmp_path / "c.con").write_text("\n".join(["CONTINGENCY A", *events, "END"]))
    peak = "--start", "2020-07-15T17:00", "--periods", 1
    for out, value in ("file", tmp_path / "c.con"), ("ids", "A25-2+121_NUCLEAR_1+DC1"):
        redline("run", case, *peak, "--security", value, *LENIENT, "--out", tmp_path / out)
    by_file, by_ids = (summary(tmp_path / out)["security_violation_mwh"] for out in ("file", "ids"))
    assert by_file == by_ids > 0
