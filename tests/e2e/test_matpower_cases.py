"""Data that cannot change the answer is no reason to refuse a case, and data that is dropped is named."""

import pytest
from program import redline, rows
from small_case import COST, TEXT, strict_hour, write_case

# G2's slopes are 90, 40, 60 and 10, so its cost is convex from 10 to 100 MW.
DENTED = """mpc.gencost = [2 0 0 2 10 0 0 0 0 0 0 0 0 0
                           1 0 0 5 0 0 10 900 40 2100 100 5700 200 6700
                           2 0 0 2 5 0 0 0 0 0 0 0 0 0];"""


def link(status=1, least=0, most=20, fixed_loss=0, loss_factor=0):
    return f"mpc.dcline = [1 2 {status} 0 0 0 0 1 1 {least} {most} 0 0 0 0 {fixed_loss} {loss_factor}];"


@pytest.mark.parametrize(
    ("statements", "cost"),
    [
        ("", COST),
        ("mpc.bus(:, [QD BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN]) = NaN;", COST),
        ("mpc.bus = mpc.bus(:, 1:GS);", COST),
        ("mpc.gen(:, [PG QG QMAX QMIN VG MBASE RAMP_Q APF]) = NaN;", COST),
        ("mpc.branch(:, [BR_R BR_B]) = NaN;", COST),
        ("mpc.branch(2, RATE_A:RATE_C) = [0 NaN -1];", COST),
        ("mpc.branch(1, [ANGMIN ANGMAX]) = [360 -360];", COST),
        ("mpc.gencost(:, [STARTUP SHUTDOWN]) = NaN; mpc.gencost = [mpc.gencost; NaN * mpc.gencost];", COST),
        ("mpc.H = [5 4 3]; mpc.A = []; mpc.owner = lookup('x'); mpc.bus_name = {};", COST),
        ("mpc.N = 2; mpc.version = '2.0'; tic; mpc.baseMVA\nclose all", COST),
        ("mpc.gen(2, [PMIN PMAX]) = 60; mpc.gencost(2, 4:8) = [4 0.001 0 0 4];", 400 + 220),
        ("mpc.gen(2, [PMIN PMAX]) = 60; mpc.gencost(2, 1:6) = [1 0 0 1 60 77];", 400 + 77),
        (DENTED + "mpc.gen(2, [PMIN PMAX]) = [10 100];", 500 + 2700),
        (DENTED + "mpc.gen(2, [PMIN PMAX]) = [60 70];", 400 + 3300),
        (link() + "mpc = toggle_dcline(mpc, 'on');", 1900),
        (link() + "mpc.dclinecost = [2 0 0 2 0 0];", 1900),
        (link() + "mpc.dclinecost = [1 0 0 2 0 0 20 0];", 1900),
        (link(loss_factor=0.05), 700 + 31 * 40),
        ("mpc.dclinecost = [2 0 0 2 3 0];", COST),
        ("mpc.branch(1, BR_STATUS) = 0; mpc.bus(2, BUS_TYPE) = REF;", 4000),
        ("mpc.switch = [1 2 0 0 1 500 1];", 1000),
        ("mpc.switch = [1 2 0 0 1 1];", 1000),
        ("mpc.switch = [1 2 0 0 1 80 1];", 1600),
        ("mpc.switch = [1 2 0 0 0 500 1; 1 2 0 0 1 500 0];", COST),
    ],
)
def test_is_read_without_a_word(tmp_path, statements, cost):
    assert strict_hour(write_case(tmp_path, statements)) == (cost, "")


@pytest.mark.parametrize(
    ("statements", "cost", "said"),
    [
        ("mpc.bus(2, BUS_TYPE) = 0;", COST, "taken to be in service: 2."),
        ("mpc.bus(2, BUS_TYPE) = REF;", COST, "reference bus"),
        ("mpc.bus = [mpc.bus; 3 4 NaN 0 NaN 0 1 1 0 230 1 1 1];", COST, "Isolated"),
        ("mpc.gen(3, PMAX) = NaN;", COST, "left blank: G3. The first: "),
        ("mpc.gen(3, GEN_BUS) = 9;", COST, "GEN_BUS is 9"),
        ("mpc.gencost(3, 4:5) = [4 1];", COST, "cubic"),
        ("mpc.gencost(3, :) = 0;", COST, "G3"),
        ("mpc.branch(2, [T_BUS BR_X RATE_A]) = [9 NaN -1];", COST, "left blank: L2"),
        (link(status=0, least=30), COST, "left blank: DC1"),
        (link(status=0) + "mpc.dclinecost = [2 0 0 2 3 0];", COST, "left blank: DC1"),
        ("mpc.branch(1, RATE_C) = NaN; mpc.branch(1, RATE_B) = 60;", COST, "not given"),
        ("mpc.branch(1, ANGMIN) = NaN;", COST, "no limit: L1."),
        ("mpc.gen(1:2, RAMP_10) = [NaN -3];", COST, "no limit: G1, G2."),
        ("mpc.branch(:, [RATE_B RATE_C]) = 250;", COST, "pandapower"),
        ("mpc.bus_coordinates = [1 NaN 0; 2 1 1; 9 1 1];", COST, "skipped: 1, 3."),
        ("mpc.bus_coordinates = places();", COST, "not used"),
        ("mpc.bus_name = {'A'};", COST, "1 names for 2 buses"),
        ("mpc.bus_name = cellstr(names);", COST, "not used"),
        ("mpc.switch = [1 2 1];", COST, "mpc.switch"),
        ("mpc.userfcn.formulation.fcn = @mine;", COST, "mpc.userfcn"),
        (link(least=-20, loss_factor=0.05), 700 + 31 * 40, "of its own: DC1."),
        (link(fixed_loss=-1), 700 + 29 * 40, "DC1"),
    ],
)
def test_is_read_with_one_warning(tmp_path, statements, cost, said):
    found, warnings = strict_hour(write_case(tmp_path, statements))
    assert found == cost
    assert said in warnings
    assert warnings.count("\n") == 1
    redline("verify", tmp_path / "out")


@pytest.mark.parametrize(
    ("statements", "series", "said"),
    [
        (link() + "mpc.dclinecost = [2 0 0 2 3 0];", "load", "dclinecost row 1"),
        ("mpc.N = [1 0]; mpc.Cw = 3;", "load", "cost terms of its own"),
        (DENTED + "mpc.gen(2, [PMIN PMAX]) = [10 101];", "load", "not convex"),
        (DENTED + "mpc.gen(2, [PMIN PMAX]) = [9 100];", "load", "not convex"),
        (DENTED + "mpc.gen(2, [PMIN PMAX]) = [10 100];", "pmin:G2", "it matters because of"),
        (link() + "mpc = toggle_dcline(mpc, 'off');", "load", "toggle_dcline"),
        ("clear", "load", "may change the data"),
        ("mpc.gen(3, PMAX) = NaN;", "status:G3", "PMAX is NaN; give a number (it matters because of"),
        ("mpc.branch(2, BR_X) = NaN;", "status:L2", "BR_X is NaN"),
        ("mpc.gen(2, [PMIN PMAX]) = 60; mpc.gencost(2, 4:5) = [4 1];", "available:G2", "cubic"),
    ],
)
def test_is_refused_where_it_matters(tmp_path, statements, series, said):
    (tmp_path / "s.csv").write_text(f"time,{series}\n2030-01-01,1\n")
    case = write_case(tmp_path, statements)
    assert said in redline("run", case, "--series", tmp_path / "s.csv", status=2).stderr


def test_a_bad_voltage_matters_only_if_voltages_are_used(tmp_path):
    case = write_case(tmp_path, "mpc.bus(2, VM) = NaN;")
    assert "voltages at its ends" in redline("run", case, "--use-voltages", status=2).stderr


def test_a_switch_can_be_opened(tmp_path):
    case = write_case(tmp_path, "mpc.switch = [1 2 0 0 1 500 1];")
    assert strict_hour(case, "--outage", "S1") == (COST, "")
    redline("verify", tmp_path / "out")


@pytest.mark.parametrize("names", ["{'Ash', 'Elm'}'", "{'Ash'; 'Elm'}.'", "['Ash '; 'Elm ']"])
def test_bus_names_in_any_shape(tmp_path, names):
    assert strict_hour(write_case(tmp_path, f"mpc.bus_name = {names};")) == (COST, "")
    assert [bus["name"] for bus in rows(tmp_path / "out" / "buses.csv")] == ["Ash", "Elm"]


@pytest.mark.parametrize(
    ("version", "columns", "limited"),
    [("", 10, False), ("", 20, False), ("", 21, True), ("mpc.version = 2;", 10, True)],
)
def test_the_version_is_guessed_as_loadcase_does(tmp_path, version, columns, limited):
    statements = f"mpc.gen = mpc.gen(:, 1:{columns}); mpc.branch(1, ANGMAX) = 0.02 * 180 / pi;"
    cost, said = strict_hour(write_case(tmp_path, statements, TEXT.replace("mpc.version = '2';", version)))
    assert cost == (20 * 10 + 80 * 40 if limited else COST)
    assert ("version 1" in said) != limited
