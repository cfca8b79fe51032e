"""`redline info`."""

import re

import pytest
from peers.program import data_folder
from program import DAY, EXAMPLE, FLEET, redline, rows, write_rows

CASE = """mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0; 2 1 90 0 10 0 1 1 0; 3 1 0 0 0 0 2 1 0; 4 1 20 0 0 0 2 1 0; 5 4 7 0 0 0 2 1 0];
mpc.gen = [1 0 0 0 0 1 100 1 200 10; 3 0 0 0 0 1 100 1 40 0; 3 0 0 0 0 1 100 0 999 0];
mpc.branch = [1 2 0 0.1 0 100 120 130 0 0 1; 1 2 0 0.1 0 100 120 120 0 0 1; 2 3 0 0.1 0 50 50 50 0 0 1;
              1 3 0 0.1 0 0 0 0 0 0 1; 3 4 0 0.1 0 50 60 70 0 0 0];
mpc.softlims = 1;
"""


def figures(*arguments):
    said = redline("info", *arguments).stdout
    return said, dict(re.findall(r"^  (\w[\w ]*?)  +(.*)", said, re.MULTILINE))


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case.m").write_text(CASE)
    return tmp_path / "case.m"


def test_it_counts_what_is_in_service(case):
    said, found = figures(case)
    assert found == {
        "Buses": "5 in 2 areas",
        "Lines": "5, of which 1 out of service",
        "Units": "3, of which 1 out of service; 3 without a cost",
        "Islands": "2, and 1 bus with nothing connected",
        "Ratings": "3 lines in service rated; 2 with an emergency rating above normal, 1 with STE above LTE",
        "Demand": "120.0 MW",
        "Capacity": "240.0 MW, 200% of demand",
        "Least output": "10.0 MW",
        "Series": "none",
    }
    assert "bus 4 alone: demand 20.0 MW, capacity 0.0 MW" in said
    assert all(
        words in said for words in ("softlims", "Isolated buses", "A run would stop: the case has no costs")
    )


def test_it_follows_the_series_and_the_options(case, tmp_path):
    series = tmp_path / "series.csv"
    series.write_text(
        "time,load,available:G2\n2030-01-01 00:00,0.5,40\n2030-01-01 01:00,1,30\n2030-01-01 02:00,0.95,5\n"
    )
    _, found = figures(case, "--series", series, "--load-scale", 2, "--emergency-factors", "1.1,1.2")
    assert found["Series"] == "2, from 2030-01-01T00:00:00 to 2030-01-01T03:00:00 in steps of 1h"
    assert found["Least demand"] == "120.0 MW at 2030-01-01T00:00:00"
    assert found["Peak demand"] == "230.0 MW at 2030-01-01T01:00:00"
    assert found["Least margin"] == "-14.0 MW at 2030-01-01T02:00:00"
    assert "3 with an emergency rating" in found["Ratings"] and "40.0 MW is renewable" in found["Capacity"]
    said, found = figures(case, "--series", series, "--start", "2031-01-01")
    assert found["Series"] == "2" and said.count("A run would stop") == 2


def test_a_matpower_case_without_costs_takes_them_from_the_template(case, tmp_path):
    table = tmp_path / "units.csv"
    redline("info", case, "--units-template", table)
    assert "none for G1, G2;" in redline("run", case, "--units", table, status=2).stderr
    write_rows(table, [row | {"linear_cost": 4} for row in rows(table)])
    redline("run", case, "--units", table, "--out", tmp_path / "out")
    assert float(rows(tmp_path / "out/prices.csv")[0]["2"]) == pytest.approx(4)


def test_a_whole_study_fits_a_screen():
    said, found = figures(*DAY, *FLEET, "--security", EXAMPLE / "contingencies.csv")
    assert (found["Stores"], found["Reserves"], found["Contingencies"]) == ("1", "1", "7")
    assert len(said.splitlines()) <= 24 and "Nothing was left out" in said


def test_a_folder_is_described_over_all_its_series():
    if not (folder := data_folder() / "rts-gmlc").is_dir():
        pytest.skip("no RTS-GMLC; scripts/fetch-data rts-gmlc downloads it")
    _, found = figures(folder)
    assert "from 2020-01-01T00:00:00 to 2021-01-01T00:00:00 in steps of 5m" in found["Series"]
