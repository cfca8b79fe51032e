"""The program against the second implementation of the model in bench/peers, which runs on HiGHS."""

from dataclasses import replace

import pytest
from peers.audit import Disagreement, PeriodAudit, audit, replay
from peers.awkward import MODELS, awkward_scenario
from peers.dispatcher import Dispatcher, smooth_penalty
from peers.highs import Tangents
from peers.mps import read_mps
from peers.program import ROOT, data_folder, run
from peers.scenario import Scenario
from peers.study import Study
from peers.workloads import Workloads

EXAMPLE = ROOT / "data" / "example"
EXAMPLE_DAY = Scenario(EXAMPLE / "case.m", EXAMPLE / "day.csv", load_scale=1.5, periods=3, model="strict")


@pytest.mark.parametrize("model", MODELS)
def test_awkward_grids_agree_in_every_period(model, tmp_path):
    """A slice of what bench/cross_check.py runs."""
    checked = 0
    for seed in range(MODELS.index(model), 60, len(MODELS)):
        try:
            checked += audit(awkward_scenario(seed, tmp_path))
        except Disagreement as fault:
            pytest.fail(f"bench/cross_check.py --seeds {seed}: {fault}")
    assert checked >= 140


def test_a_grid_that_magnifies_the_tables_rounding_agrees(tmp_path):
    assert audit(awkward_scenario(316, tmp_path)) > 0


def audit_first_period(scenario, result):
    study = Study(scenario)
    PeriodAudit(Dispatcher(study, Tangents()), next(replay(study, result))).check()


@pytest.mark.parametrize(
    ("table", "column", "change", "complaint"),
    [
        ("prices", "5", -0.05, "trade at its prices"),
        ("flows", "L5", 0.01, "power flow"),
        ("periods", "operating_cost", 1, "operating cost"),
        ("zones", "L5", 1, "zone"),
        ("spill", "5", 0.01, "spill"),
    ],
)
def test_the_audit_finds_a_wrong_number(table, column, change, complaint):
    result = run(EXAMPLE_DAY)
    audit_first_period(EXAMPLE_DAY, result)
    result.tables[table][column][0] += change
    with pytest.raises(Disagreement, match=complaint):
        audit_first_period(EXAMPLE_DAY, result)


@pytest.mark.parametrize("lookahead", [0, 1])
@pytest.mark.parametrize("model", ["relaxed", "cmp-mip"])
def test_the_audit_finds_a_feasible_dispatch_that_costs_too_much(model, lookahead):
    with pytest.raises(Disagreement, match=r"objective is|own cost is"):
        audit_first_period(replace(EXAMPLE_DAY, model=model, lookahead=lookahead), run(EXAMPLE_DAY))


@pytest.mark.parametrize("security", ["none", "n-1"])
@pytest.mark.parametrize("model", MODELS)
def test_exported_problems_have_the_runs_objective(model, security, tmp_path):
    scenario = replace(EXAMPLE_DAY, model=model, security=security, security_cost=20)
    study, result = Study(scenario), run(scenario, "--export-mps", str(tmp_path))
    assert (result.tables["zones"].values > 0).any() == (model != "strict")
    for period, file in zip(replay(study, result), sorted(tmp_path.iterdir()), strict=True):
        penalty = period.totals["penalty"]
        if model == "cmp-dc":
            penalty = smooth_penalty(scenario, period.flow, study.actual[period.index].ratings)
        expected = period.totals["operating_cost"] + period.totals["security_penalty"] + penalty
        found = Tangents().solve(read_mps(file).problem).objective
        assert found == pytest.approx(expected, abs=2 * scenario.mip_gap)


@pytest.mark.parametrize("model", ["strict", "relaxed", "cmp-mip"])
def test_an_exported_window_has_the_oracles_optimum(model, tmp_path):
    scenario = replace(EXAMPLE_DAY, model=model, lookahead=2, periods=2)
    study, result = Study(scenario), run(scenario, "--export-mps", str(tmp_path))
    for period, file in zip(replay(study, result), sorted(tmp_path.iterdir()), strict=True):
        expected = Dispatcher(study, Tangents()).optimum(period.index, period.state)
        assert Tangents().solve(read_mps(file).problem).objective == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", ["RTS-GMLC, July", "300_ieee"])
def test_public_grids_agree(name, model, public_day):
    periods = 1 if model == "cmp-mip" else 8
    assert audit(replace(public_day(name, model), periods=periods, dca="refined")) == periods


def test_a_power_flow_after_each_outage_confirms_n_1_on_rts_gmlc(public_day):
    secure = replace(public_day("RTS-GMLC, July", "cmp-dc"), periods=4, security="n-1")
    study = Study(secure)

    def worst_excess(result):
        dispatcher = Dispatcher(study, Tangents())
        return max(PeriodAudit(dispatcher, period).insecurity().max() for period in replay(study, result))

    assert worst_excess(run(replace(secure, security="none"))) > 10
    assert worst_excess(run(secure)) < 1e-4
    assert audit(secure) == 4


@pytest.fixture
def public_day(tmp_path):
    def day(name, model):
        try:
            return Workloads(data_folder(), tmp_path).day(name, model)
        except FileNotFoundError as missing:
            pytest.skip(str(missing))

    return day
