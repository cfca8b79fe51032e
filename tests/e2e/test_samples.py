"""Files that earlier releases wrote still open.

On the samples' triangle two thirds of G1's output crosses L1, so G1 gives 150, 165 or 180 MW by L1's zone.
The load of 200 MW then costs 4000, 3400 or 2800 $/h.
"""

import shutil

import pytest
from program import ROOT, redline, rows, summary


@pytest.fixture
def v1(tmp_path):
    return shutil.copytree(ROOT / "tests" / "samples" / "v1", tmp_path / "v1")


def test_a_run_verifies(v1):
    assert "3 periods" in redline("verify", v1 / "run").stdout


def test_a_state_still_holds_the_spent_ste_time(v1):
    redline("run", "grid.m", "--initial-state", "state.json", "--out", "new", cwd=v1)
    assert summary(v1 / "new")["total_cost"] == pytest.approx(3400 / 4)


def test_a_checkpoint_resumes(v1):
    run = ("run", "grid.m", "--periods", 680, "--tables", "ratings", "--out", "unfinished", "--resume")
    assert "period 672" in redline(*run, cwd=v1).stderr
    # Each 20 periods are one in STE, 15 in LTE and four of cooling.
    assert summary(v1 / "unfinished")["total_cost"] == pytest.approx(34 * (2800 + 15 * 3400 + 4 * 4000) / 4)


def test_a_comparison_opens(v1):
    compare = ("compare", "grid.m", "--periods", 4, "--models", "strict,cmp-dc", "--tables", "none")
    assert "18.75%" in redline(*compare, "--out", "comparison", "--resume", cwd=v1).stdout


@pytest.mark.parametrize(("folder", "missing"), [("sweep", 0), ("half-sweep", 2)])
def test_a_journal_resumes(v1, folder, missing):
    assert f" {missing} of them now" in redline("sweep", "study.toml", "--out", folder, cwd=v1).stdout
    assert [row["total_cost"] for row in rows(v1 / folder / "sweep.csv")] == ["4000", "", "3250", ""]


def test_a_later_version_is_refused(v1):
    path = v1 / "run" / "summary.json"
    path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 99'))
    assert "update Redline" in redline("verify", v1 / "run", status=2).stderr
