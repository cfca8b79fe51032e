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


@pytest.fixture
def v2(tmp_path):
    return shutil.copytree(ROOT / "tests" / "samples" / "v2", tmp_path / "v2")


OPERATED = ["grid.m", "--commit", "day-ahead", "--interfaces", "case"]
OPERATED += [word for table in ("units", "storage", "reserves") for word in (f"--{table}", f"{table}.csv")]


def test_a_run_of_version_2_verifies(v2):
    assert "commitment, reserves, storage, interfaces" in redline("verify", v2 / "run").stdout


@pytest.mark.parametrize(
    ("state", "start", "energy", "status"),
    [("start.json", "00:00", 12, "0"), ("state.json", "01:30", 1, "1")],
)
def test_a_state_of_version_2_holds_the_energy_and_the_minimum_times(v2, state, start, energy, status):
    # G2 is needed in the first, and not in the second.
    flags = ["--start", f"1970-01-01T{start}", "--periods", 3, "--load-scale", 1 if status == "0" else 0.5]
    redline("run", *OPERATED, *flags, "--initial-state", state, "--out", "new", cwd=v2)
    totals = summary(v2 / "new")
    assert totals["final_stored_mwh"] + totals["discharged_mwh"] - totals["charged_mwh"] == pytest.approx(
        energy
    )
    assert [row["G2"] for row in rows(v2 / "new" / "commitment.csv")] == [status] * 3


def test_a_checkpoint_of_version_2_resumes(v2):
    run = ("run", *OPERATED, "--periods", 680, "--tables", "ratings", "--out", "unfinished", "--resume")
    assert "period 672" in redline(*run, cwd=v2).stderr
    totals = summary(v2 / "unfinished")
    assert totals["total_reserve_cost"] == pytest.approx(680 / 4 * 10 * 2)
    assert totals["final_stored_mwh"] + totals["discharged_mwh"] - totals["charged_mwh"] == pytest.approx(20)


def test_a_comparison_of_version_2_opens(v2):
    flags = ("--periods", 6, "--initial-state", "start.json", "--models", "strict,cmp-dc", "--tables", "none")
    shown = redline("compare", *OPERATED, *flags, "--out", "comparison", "--resume", cwd=v2).stdout
    # Each cost includes a start of $500, without which the saving would be 39.11%.
    assert all(figure in shown for figure in ("43,980", "26,974", "38.67%"))


def test_a_journal_with_the_totals_of_version_2_resumes(v2):
    table = rows(v2 / "sweep" / "sweep.csv")
    assert " 0 of them now" in redline("sweep", "study.toml", "--out", "sweep", cwd=v2).stdout
    assert rows(v2 / "sweep" / "sweep.csv") == table
