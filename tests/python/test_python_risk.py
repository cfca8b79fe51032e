"""Sweeps over `sample` from Python."""

import pandas as pd
import pytest
from program import EXAMPLE

import redline

EVENING = {"start": "2030-07-15T18:00", "periods": 4, "uncertainty": EXAMPLE / "uncertainty.toml"}
AXES = {"model": ["strict", "cmp-dc"], "sample": range(30)}


@pytest.fixture(scope="module")
def study():
    series = pd.read_csv(EXAMPLE / "day.csv", index_col=0, parse_dates=True, comment="#")
    return redline.Study(EXAMPLE / "case.m", series=series, **EVENING)


@pytest.fixture(scope="module")
def result(study):
    return redline.sweep(study, AXES)


def test_the_tables_of_risk_are_indexed_by_the_other_axes(result):
    shed = result.table.pivot(index="sample", columns="model", values="shed_mwh")
    row = result.risk.loc["cmp-dc", "shed_mwh"]
    assert row["mean"] == pytest.approx(shed["cmp-dc"].mean(), abs=1e-6)
    assert row["saving"] == pytest.approx((shed["strict"] - shed["cmp-dc"]).mean(), abs=1e-6)
    assert 0 < row["saving_low"] < row["saving"] < row["saving_high"]
    in_lte = result.risk.loc[("cmp-dc", "lte_line_hours"), "mean"]
    assert result.risk_lines.loc["cmp-dc", "lte_hours"].sum() == pytest.approx(in_lte, abs=1e-4)
    assert result.risk_outages.index.names == ["model", "element"]
    assert result.risk_samples.loc["strict", "sample"].iloc[0] == shed["strict"].idxmax()


def test_a_rerun_has_inputs_that_were_in_memory(study, result, tmp_path):
    run = result.risk_samples.loc["cmp-dc"].index[0]
    again = result.rerun(run)
    assert again.periods["shed"].sum() / 4 == pytest.approx(result.table.loc[run, "shed_mwh"])
    assert again.find_breach() is None

    opened = redline.open_result(result.path)
    with pytest.raises(redline.InputError, match="<memory>"):
        opened.rerun(run)
    assert opened.rerun(run, study=study, out=tmp_path).total_cost == again.total_cost
    with pytest.raises(redline.InputError, match="only chooses what is written"):
        result.rerun(run, load_scale=2)


def test_a_missed_target_is_warned_of_and_a_range_can_grow(study, tmp_path):
    with pytest.warns(redline.RedlineWarning, match="needs 100 samples with an answer, and has 3"):
        redline.sweep(study, {"sample": range(3)}, stop_when="cost=50%", out=tmp_path)
    counts = []
    longer = redline.sweep(
        study, {"sample": range(5)}, out=tmp_path, progress=lambda _, total: counts.append(total)
    )
    assert set(counts) == {2} and longer.risk.loc["cost", "samples"] == 5


def test_another_sweep_has_no_risk_but_can_be_rerun(study):
    plain = redline.sweep(study, {"load_scale": [0.9, 1]})
    with pytest.raises(redline.InputError, match="only a sweep over `sample`"):
        _ = plain.risk
    assert plain.rerun(0).total_cost == pytest.approx(plain.table.loc[0, "total_cost"])
