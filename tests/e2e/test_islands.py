"""Dead and starved islands: the program, its verifier and HiGHS must agree with the answer on paper."""

from datetime import timedelta

import pytest
from peers.audit import audit
from peers.awkward import START, bus_row, line_row, unit_row, write_series
from peers.matpower import write_case
from peers.program import command
from peers.scenario import Outage, Scenario
from program import redline, rows

PUMP, TRICKLE = unit_row(2, -40, 0, ramp=1), unit_row(2, 0, 0.2)


def link(source, target, least, most, fixed_loss=0):
    return [source, target, 1, 0, 0, 0, 0, 1, 1, least, most, 0, 0, 0, 0, fixed_loss, 0]


@pytest.mark.parametrize("lookahead", [0, 2])
@pytest.mark.parametrize(
    ("units", "links", "shed", "spill"),
    [
        ([], [link(2, 1, 0, 50)], 20.5, 0),
        ([], [link(2, 1, 5, 50, fixed_loss=1)], 20.5, 0),
        ([PUMP], [], 20.5, 0),
        ([TRICKLE], [], 20.3, 0),
        ([TRICKLE, PUMP], [link(2, 1, 5, 50)], 45.3, 0),
        ([], [link(1, 2, 0, 1, fixed_loss=2)], 21.5, 0),
        ([], [link(1, 2, 25, 50)], 0, 4.5),
    ],
)
def test_a_bus_that_is_cut_off_for_a_period(units, links, shed, spill, lookahead, tmp_path):
    tables = {
        "bus": [bus_row(1, 30), bus_row(2, 20, shunt=0.5)],
        "gen": [unit_row(1, 0, 300), *units],
        "branch": [line_row(1, 2, 0.1, (0, 0, 0))],
        "gencost": [[2, 0, 0, 2, price, 0] for price in [10] + [50] * len(units)],
        "dcline": links,
    }
    tables["bus"][0][1] = 3
    write_case(tmp_path / "case.m", tables)
    series = write_series(tmp_path / "load.csv", {"load": [1, 1, 1]})
    outage = Outage("L1", START + timedelta(minutes=15), START + timedelta(minutes=30))
    scenario = Scenario(tmp_path / "case.m", series, model="strict", outage=(outage,), lookahead=lookahead)
    assert audit(scenario) == 3
    redline(*command(scenario, tmp_path / "out")[1:])
    redline("verify", tmp_path / "out")
    if lookahead == 0:
        period = rows(tmp_path / "out" / "periods.csv")[1]
        assert (float(period["shed"]), float(period["spill"])) == pytest.approx((shed, spill))
