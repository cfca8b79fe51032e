"""The benchmarks run, and their peers find the program's objectives. No time is judged here."""

from dataclasses import replace

import pytest
from comparison.sections import AGREEMENT, SECTIONS
from comparison.subproblems import time_subproblems
from comparison.timing import Race, helper_program, hot_highs, micro_seconds
from peers.awkward import write_series
from peers.highs import HotTangents
from peers.interior import Clarabel, Piqp
from peers.program import ROOT, run
from peers.scenario import Scenario

EXAMPLE = ROOT / "data" / "example"
MORNING = Scenario(EXAMPLE / "case.m", EXAMPLE / "day.csv", load_scale=1.5, periods=6, dca="paper")
QUADRATIC = """mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 300 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 400 0; 2 0 0 0 0 1 100 1 400 0];
mpc.branch = [1 2 0 0.1 0 200 200 200 0 0 1 -360 360];
mpc.gencost = [2 0 0 3 0.02 20 0; 2 0 0 3 0.05 18 0];
"""


def needs(program):
    try:
        helper_program(program)
    except FileNotFoundError as missing:
        pytest.skip(str(missing))


@pytest.mark.parametrize("peer", [hot_highs, Piqp, Clarabel])
@pytest.mark.parametrize("options", [{}, {"model": "strict", "lookahead": 2, "security": "n-1"}])
def test_peers_agree_on_the_whole_network(peer, options):
    scenario = replace(MORNING, **options)
    time = Race(scenario, run(scenario)).time(peer, stride=3)
    assert (time.periods, time.failures) == (3, 0)
    assert time.difference < AGREEMENT


def test_tangents_that_are_kept_meet_the_quadratic_costs(tmp_path):
    case = tmp_path / "case.m"
    case.write_text(QUADRATIC)
    scenario = Scenario(
        case, write_series(tmp_path / "day.csv", {"load": [1, 1.2, 0.7, 1.1]}), model="strict"
    )
    time = Race(scenario, run(scenario)).time(HotTangents, stride=1)
    assert (time.periods, time.failures) == (4, 0)
    assert time.difference < AGREEMENT


def test_a_race_notices_another_objective():
    assert Race(replace(MORNING, model="strict"), run(MORNING)).time(hot_highs, stride=3).difference > 1e-3


def test_peers_agree_on_the_working_sets():
    needs("dump_subproblems")
    shapes, times = time_subproblems(MORNING, stride=1)
    assert len(shapes) >= MORNING.periods
    assert all(time.failures == 0 and time.difference < AGREEMENT for time in times)


def test_each_microbenchmark_runs():
    needs("dispatch_benchmarks")
    assert min(micro_seconds(MORNING, "cold_solve", "warm_solve", "whole_day", "period_floor")) > 0


def test_the_page_has_a_place_for_each_table():
    page = (ROOT / "docs" / "benchmarks.md").read_text()
    assert [name for name in SECTIONS if page.count(f"<!-- table: {name} -->\n") != 1] == []
