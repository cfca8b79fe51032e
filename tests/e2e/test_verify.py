"""`redline verify` passes honest results, and names each kind of tampering."""

import json
import shutil

import pytest
from program import DAY, EXAMPLE, redline, rows, summary, write_rows

PEAK = 76  # 19:00

# A tie, a phase shifter, a negative reactance, a lossy link, a shunt, an injection and a quadratic cost.
ODD_GRID = """
mpc.baseMVA = 100;
mpc.bus = [
1 3 0 0 0 0 1 1.05 0 230 1 1.1 0.9; 2 1 60 0 4 0 1 1 0 230 1 1.1 0.9; 3 1 -15 0 0 0 1 0.95 0 230 1 1.1 0.9
4 2 120 0 0 0 1 1 0 230 1 1.1 0.9;  5 1 10 0 2 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 300 20; 4 0 0 0 0 1 100 1 80 0];
mpc.branch = [
1 2 0 0.1 0 70 80 90 0 0 1 -360 360;  2 3 0 0 0 0 0 0 0 0 1 -360 360; 3 4 0 -0.02 0 90 95 99 0 0 1 -360 360
1 4 0 0.2 0 60 70 80 1.02 2 1 -30 30; 4 5 0 0.1 0 50 50 50 0 0 1 -360 360];
mpc.gencost = [2 0 0 3 0.01 10 100; 2 0 0 3 0 60 0];
mpc.dcline = [1 4 1 0 0 0 0 1 1 0 20 0 0 0 0 1 0.02];
"""


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("honest")
    redline("run", *DAY, "--out", folder)
    return folder


@pytest.fixture
def result(honest, tmp_path):
    return shutil.copytree(honest, tmp_path / "result")


def add(path, row, **amounts):
    table = rows(path)
    for column, amount in amounts.items():
        table[row][column] = float(table[row][column]) + amount
    write_rows(path, table)


def edit_summary(folder, change):
    document = summary(folder)
    change(document)
    (folder / "summary.json").write_text(json.dumps(document))


def breach(folder):
    return redline("verify", folder, status=1).stdout


@pytest.mark.parametrize(
    "options",
    [
        ["--load-scale", 0.3],
        ["--load-scale", 1.3, "--step", "20m", "--cooling", "once", "--after-ste", "cool"],
        ["--step", "5m", "--series", EXAMPLE / "ratings.csv", "--time-limits", EXAMPLE / "time-limits.csv"],
        ["--outage", "L34@17:05/19:00", "--outage", "G3@9:00/10:00", "--emergency-use", "after-outage"],
        ["--outage", "L50@12:00/13:00", "--outage", "L51@12:30/14:00", "--security", "n-1"],
        ["--security", EXAMPLE / "contingencies.csv", "--security-tier", "normal", "--security-cost", 20],
        [
            "--lookahead",
            2,
            "--forecast",
            EXAMPLE / "forecast.csv",
            "--start",
            "2030-07-15T17:00",
            "--periods",
            12,
        ],
        ["--angle-limit", 9, "--use-voltages", "--ste-limit", 0],
    ],
)
def test_honest_results_pass(tmp_path, options):
    redline("compare", *DAY, *options, "--out", tmp_path)
    assert "4 runs" in redline("verify", tmp_path).stdout


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--use-voltages", "--security", "n-1"],
        ["--outage", "L5", "--outage", "DC1"],
        ["--load-scale", 0.05],
    ],
)
def test_honest_results_on_an_odd_grid_pass(tmp_path, options):
    (tmp_path / "odd.m").write_text(ODD_GRID)
    redline("compare", "odd.m", "--periods", 3, *options, "--out", "out", cwd=tmp_path)
    assert "4 runs" in redline("verify", tmp_path / "out").stdout


@pytest.mark.parametrize(
    ("table", "column", "amount", "message"),
    [
        ("generation", "G7", -0.01, "bus 27: it is out of balance"),
        ("generation", "G8", 40, "unit G8: its output is"),
        ("generation", "G11", 200, "its availability"),
        ("flows", "L4", 0.01, "out of balance"),
        ("shed", "1", 1, "bus 1: the load shed"),
        ("shed", "24", 1, "bus 24: it is out of balance"),
        ("spill", "2", 1, "bus 2: the spill"),
        ("zones", "L1", 1, "line L1: its zone"),
        ("allowed_zones", "L1", -1, "line L1: the zone that its clocks allow"),
        ("demand", "5", 0.01, "bus 5: its demand"),
        ("prices", "5", 2000, "above the shedding price"),
        ("prices", "5", 0.01, "bus 5: its congestion price"),
        ("energy_prices", "5", 0.01, "bus 5: its energy price"),
        ("periods", "operating_cost", 0.5, "operating_cost"),
        ("periods", "penalty", 0.5, "penalty"),
        ("periods", "demand", 0.01, "demand"),
        ("periods", "shed", 0.01, "shed"),
        ("periods", "curtailed", 0.01, "curtailed"),
        ("periods", "spill", 0.01, "spill"),
        ("periods", "lines_lte", 1, "lines_lte"),
        ("periods", "security_violation", 1, "security_violation"),
    ],
)
def test_a_changed_cell_is_named_with_its_time(result, table, column, amount, message):
    for row in (PEAK + 3, PEAK):
        add(result / f"{table}.csv", row, **{column: amount})
    said = breach(result)
    assert "2030-07-15T19:00:00" in said
    assert message in said


@pytest.mark.parametrize(
    ("table", "column"), [("constraints", "value"), ("ratings", "lte"), ("lines", "ste_hours")]
)
def test_a_change_to_another_table_is_found(result, table, column):
    add(result / f"{table}.csv", 0, **{column: 1})
    assert "line L" in breach(result)


def test_a_flow_round_a_loop_balances_but_is_found(result):
    add(result / "flows.csv", PEAK, L1=0.01, L3=0.01, L4=-0.01, L2=-0.01)
    assert "round its loop" in breach(result)


def test_a_jump_within_capacity_breaks_the_ramp(result):
    table = rows(result / "generation.csv")
    table[PEAK]["G2"] = float(table[PEAK - 1]["G2"]) + (16 if float(table[PEAK - 1]["G2"]) < 270 else -16)
    write_rows(result / "generation.csv", table)
    assert "unit G2" in breach(result)
    assert "ramp window" in breach(result)


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("lte_limit", "1h", "the most that the model and its clocks allow"),
        ("ste_limit", "0", "beyond its LTE rating"),
        ("cooling", "once", "the most that the model and its clocks allow"),
        ("after_ste", "cool", "beyond its normal rating"),
        ("model", "strict", "beyond its normal rating"),
        ("emergency_use", "after-outage", "beyond its normal rating"),
        ("outage", ["L33@19:00"], "line L33: its flow while out of service"),
        ("outage", ["G2@19:00"], "unit G2: its output while out of service"),
        ("security", "n-1", "after the loss of"),
        ("angle_limit", 5, "its angle is"),
        ("use_voltages", True, "round its loop"),
        ("load_scale", 1.001, "out of balance"),
    ],
)
def test_a_dispatch_is_held_to_the_rules_that_it_claims(result, setting, value, message):
    def claim(document):
        document["settings"][setting] = value
        document["tables"] = ["periods", "generation", "flows", "zones", "shed", "spill"]

    edit_summary(result, claim)
    assert message in breach(result)


def test_totals_rows_and_columns_are_checked(result):
    table = rows(result / "flows.csv")
    for changed, message in [
        (table[:-1], "no row for this period"),
        ([*table, table[-1]], "more rows"),
        ([table[1], *table[1:]], "has the time"),
        ([{key: row[key] for key in row if key != "L7"} for row in table], "no column for 'L7'"),
    ]:
        write_rows(result / "flows.csv", changed)
        assert message in breach(result)
    write_rows(result / "flows.csv", table)
    redline("verify", result)
    edit_summary(result, lambda document: document.update(total_cost=document["total_cost"] - 0.01))
    assert "summary.json: total_cost" in breach(result)


def test_a_comparisons_table_is_checked(tmp_path):
    redline("compare", *DAY, "--periods", 2, "--out", tmp_path)
    add(tmp_path / "comparison.csv", 2, total_cost=1)
    assert "cmp-dc: its row" in breach(tmp_path)


def test_inputs_may_move_but_not_change(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path / "old")
    redline("run", "case.m", "--series", "day.csv", "--periods", 2, "--out", "out", cwd=tmp_path / "old")
    new = (tmp_path / "old").rename(tmp_path / "new")
    redline("verify", new / "out")
    (new / "case.m").rename(new / "renamed.m")
    assert "--case" in redline("verify", new / "out", status=2).stderr
    redline("verify", new / "out", "--case", new / "renamed.m")
    (new / "day.csv").write_text((new / "day.csv").read_text().replace("0.62,", "0.63,"))
    assert (
        "day.csv has changed" in redline("verify", new / "out", "--case", new / "renamed.m", status=2).stderr
    )


def test_missing_tables_are_not_taken_for_a_pass(tmp_path):
    redline("run", *DAY, "--tables", "periods", "--out", tmp_path)
    assert "without generation.csv" in redline("verify", tmp_path, status=2).stderr
