"""PSS/E RAW files through the commands."""

import csv
import gzip
import re

import pytest
from peers.program import data_folder
from program import EXAMPLE, redline, rows, summary, write_rows

GRID, UNITS = EXAMPLE / "grid.raw", EXAMPLE / "grid-units.csv"
PUBLIC = data_folder() / "psse"


def public(name):
    if not (PUBLIC / name).exists():
        pytest.skip(f"no {name}; scripts/fetch-data psse downloads it")
    return PUBLIC / name


def priced_template(case, path):
    redline("info", case, "--units-template", path)
    write_rows(path, [row | {"linear_cost": 10 + k} for k, row in enumerate(rows(path))])
    return path


def stored_voltages(case):
    """By bus, the magnitude and the angle."""
    lines = [line for line in case.read_text().splitlines() if not line.startswith("@!")][3:]
    buses = {}
    for record in csv.reader(lines, quotechar="'", skipinitialspace=True):
        if record[0].isdigit():
            buses[record[0]] = float(record[7]), float(record[8])
        elif buses:
            return buses


def distance_from_stored(case, out, *options):
    redline("flow", case, "--out", out, *options)
    magnitudes, angles = rows(out / "voltages.csv")[0], rows(out / "angles.csv")[0]
    stored = stored_voltages(case).items()
    return (
        max(abs(float(magnitudes[bus]) - magnitude) for bus, (magnitude, _) in stored),
        max(abs(float(angles[bus]) - angle) for bus, (_, angle) in stored),
    )


def test_a_run_without_costs_offers_a_table_that_then_serves(tmp_path):
    assert f"`redline info {GRID} --units-template FILE`" in redline("run", GRID, status=2).stderr
    table = tmp_path / "units.csv"
    redline("info", GRID, "--units-template", table)
    assert "none for 101-1, 103-W, 203-1, 203-2;" in redline("run", GRID, "--units", table, status=2).stderr
    assert "exists" in redline("info", GRID, "--units-template", table, status=2).stderr
    table.unlink()
    redline("run", GRID, "--units", priced_template(GRID, table), "--out", tmp_path / "out")
    output = rows(tmp_path / "out/generation.csv")[0]
    assert float(output["203-2"]) == pytest.approx(0, abs=1e-4) and float(output["101-1"]) > 400


def test_only_a_unit_that_can_run_needs_a_cost(tmp_path):
    table, series = tmp_path / "units.csv", tmp_path / "series.csv"
    table.write_text("unit,linear_cost,in_service,pmax\n101-1,10,,\n203-1,0,,\n203-2,,0,\n103-W,,,0\n")
    redline("run", GRID, "--units", table)
    for column, status, said in [
        ("status:203-2", 2, "none for 203-2;"),
        ("pmax:103-W", 2, "none for 103-W;"),
        ("available:103-W", 0, "are free: 103-W."),
    ]:
        series.write_text(f"time,{column}\n2030-01-01,1\n")
        assert said in redline("run", GRID, "--units", table, "--series", series, status=status).stderr


def test_its_ids_serve_wherever_ids_do(tmp_path):
    case, series, out = tmp_path / "grid", tmp_path / "series.csv", tmp_path / "out"
    breaker = "BEGIN SYSTEM SWITCHING DEVICE DATA\n"
    text = GRID.read_text().replace(breaker, breaker + "201,205,'@1'\n201,205,'1'\n").replace("COAST", "A, B")
    case.write_bytes(gzip.compress(text.encode()))
    series.write_text(
        "time,status:201-205-1#2,normal:201-202-204-1/1,load:bus:204,available:103-W,load:area:1\n"
        "2030-01-01 00:00,0,300,25,100,70\n2030-01-01 00:15,1,300,25,100,70\n"
    )
    outages = ("--outage", "201-205-@1", "--outage", "DC-A_ B@00:15", "--outage", "203-2@00:00/00:15")
    security = ("--security", "201-202-204-1/2,102-103-1")
    redline("run", case, "--units", UNITS, "--series", series, *outages, *security, "--out", out)
    first, second = rows(out / "flows.csv")
    assert float(first["201-205-@1"]) == float(first["201-205-1#2"]) == float(second["DC-A_ B"]) == 0
    assert float(second["201-205-1#2"]) != 0 and float(first["DC-A_ B"]) != 0
    assert float(first["201-202-204-1/3"]) == pytest.approx(-25)
    redline("verify", out, "--ac")


def test_the_choice_of_ratings_is_kept_with_the_result(tmp_path):
    study = tmp_path / "study.toml"
    study.write_text(
        f'case = "{GRID}"\nunits = "{UNITS}"\nmodel = "strict"\nload_scale = 1.15\n'
        '[sweep]\nratings = ["A,B,C", "4,4,4"]\n'
    )
    redline("sweep", study, "--keep-tables", "--out", tmp_path / "sweep")
    summer, winter = rows(tmp_path / "sweep/sweep.csv")
    assert float(winter["total_cost"]) < float(summer["total_cost"])
    redline("verify", tmp_path / "sweep")
    redline("compare", GRID, "--units", UNITS, "--ratings", "4,2,3", "--out", tmp_path / "compare")
    assert summary(tmp_path / "compare")["settings"]["ratings"] == "4,2,3"


def test_options_that_do_not_fit_the_case_are_named():
    assert "1 to 12 or A to C" in redline("run", GRID, "--ratings", "1,2,13", status=2).stderr
    assert "--ratings has no effect" in redline("run", EXAMPLE / "case.m", "--ratings", "2,2,3").stderr
    assert "a RAW file has no reserves" in redline("run", GRID, "--reserves", "case", status=2).stderr


def test_the_example_is_solved(tmp_path):
    assert distance_from_stored(GRID, tmp_path / "flow") == pytest.approx((0, 0), abs=1e-4)


# Buses, lines, units and links, with a bus and three lines for each three-winding transformer.
COUNTS = {
    "11BUS_KUNDUR.raw": (11, 12, 4, 0),
    "240busWECC_2018_PSS33.raw": (243, 451, 146, 0),
    "RTS-GMLC.RAW": (73, 120, 160, 0),
    "case14.raw": (14, 20, 5, 0),
    "case24.raw": (24, 38, 33, 0),
    "case25_v35_savnwb.raw": (26, 44, 42, 4),
    "case4_3wtf_vnom0_cw2.raw": (4, 3, 1, 0),
    "case5.raw": (5, 9, 5, 0),
    "case73.raw": (73, 120, 99, 0),
    "case7_tplgy.raw": (7, 8, 3, 3),
    "frankenstein_00.raw": (4, 3, 3, 0),
    "frankenstein_70.raw": (10, 8, 5, 2),
    "parser_test_defaults.raw": (4, 4, 1, 2),
    "t_case9_save2psse.raw": (9, 12, 3, 2),
    "three_winding_test.raw": (8, 15, 2, 0),
    "two-terminal-hvdc_test.raw": (2, 1, 1, 1),
    "vsc-hvdc_test.raw": (2, 1, 1, 1),
}
# A phase shift of 24 degrees in a short loop, and 100 MW of iron loss behind a rating of 28.
OVERLOADED = {"case25_v35_savnwb.raw": "110-212-1", "frankenstein_70.raw": "1001-1004-1"}


@pytest.mark.parametrize("name", COUNTS)
def test_a_public_file_is_read_and_dispatched(tmp_path, name):
    said = redline("info", public(name)).stdout
    counts = dict(re.findall(r"^  (Buses|Lines|Units|HVDC links) +(\d+)", said, re.MULTILINE))
    assert (
        tuple(int(counts.get(kind, 0)) for kind in ("Buses", "Lines", "Units", "HVDC links")) == COUNTS[name]
    )
    run = ("run", PUBLIC / name, "--units", priced_template(PUBLIC / name, tmp_path / "units.csv"))
    if name in OVERLOADED:
        assert f"the rating of line {OVERLOADED[name]}" in redline(*run, status=3).stderr
    else:
        redline(*run, "--out", tmp_path / "out")
        redline("verify", tmp_path / "out")


@pytest.mark.parametrize(
    ("name", "per_unit", "degrees"),
    [
        ("11BUS_KUNDUR.raw", 2e-5, 1e-3),
        ("240busWECC_2018_PSS33.raw", 2e-5, 1e-3),
        ("case24.raw", 2e-5, 1e-3),
        ("case73.raw", 2e-5, 1e-3),
        ("case14.raw", 2e-3, 2e-2),  # its voltages were published to three decimals
    ],
)
def test_the_power_flow_finds_the_stored_voltages(tmp_path, name, per_unit, degrees):
    magnitude, angle = distance_from_stored(public(name), tmp_path / "flow")
    assert magnitude < per_unit and angle < degrees
