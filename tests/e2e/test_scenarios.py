"""The stochastic model against its extensive form, as bench/peers writes it for HiGHS."""

from dataclasses import replace

import pytest
from peers.audit import Disagreement, audit, replay
from peers.awkward import MODELS, awkward_futures
from peers.dispatcher import Dispatcher
from peers.highs import Tangents
from peers.mps import read_mps
from peers.program import ROOT, run
from peers.scenario import Scenario
from peers.study import Study

pytest.importorskip("redline")

EXAMPLE = ROOT / "data" / "example"
STRESSED = Scenario(
    EXAMPLE / "case.m",
    EXAMPLE / "day.csv",
    load_scale=1.5,
    periods=2,
    lookahead=2,
    lte_limit=30,
    uncertainty=EXAMPLE / "uncertainty.toml",
    scenarios=3,
)


@pytest.mark.parametrize("model", MODELS)
def test_awkward_grids_agree_in_every_period(model, tmp_path):
    """A slice of what bench/cross_check.py --futures runs."""
    checked = 0
    for seed in range(MODELS.index(model), 20, len(MODELS)):
        try:
            checked += audit(awkward_futures(seed, tmp_path))
        except Disagreement as fault:
            pytest.fail(f"bench/cross_check.py --futures --seeds {seed}: {fault}")
    assert checked >= 20


def test_the_audit_tells_the_stochastic_model_from_the_mean_forecast(tmp_path, monkeypatch):
    monkeypatch.setattr("peers.audit.run", lambda scenario, timeout: run(replace(scenario, scenarios=0)))
    with pytest.raises(Disagreement, match="objective"):
        for seed in range(0, 40, len(MODELS)):
            audit(awkward_futures(seed, tmp_path))


@pytest.mark.parametrize("model", ["strict", "relaxed", "cmp-mip"])
def test_an_exported_window_is_the_extensive_form(model, tmp_path):
    scenario = replace(STRESSED, model=model, lookahead=1 if model == "cmp-mip" else 2)
    study, result = Study(scenario), run(scenario, "--export-mps", str(tmp_path))
    for period, file in zip(replay(study, result), sorted(tmp_path.iterdir()), strict=True):
        expected = Dispatcher(study, Tangents()).optimum(period.index, period.state)
        assert Tangents().solve(read_mps(file).problem).objective == pytest.approx(expected, abs=0.02)
