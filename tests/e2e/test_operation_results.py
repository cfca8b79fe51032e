"""What the commands write and show with commitment, reserves and storage."""

import json
import os
import pty
import shutil
import signal

import pytest
from program import DAY, EXAMPLE, redline, rows, start, summary

UNITS = ("--commit", "day-ahead", "--units", EXAMPLE / "units.csv")
RESERVES_AND_STORES = ("--reserves", EXAMPLE / "reserves.csv", "--storage", EXAMPLE / "storage.csv")
OPTIONAL_TABLES = {"commitment", "storage", "reserve_prices", "reserves", "interfaces"}


def test_a_plain_run_writes_nothing_of_the_optional_parts(tmp_path):
    done = redline("run", *DAY, "--out", tmp_path / "out", "--save-state", tmp_path / "state.json")
    written = summary(tmp_path / "out")
    assert (
        written["format_version"] == json.loads((tmp_path / "state.json").read_text())["format_version"] == 1
    )
    assert not OPTIONAL_TABLES & {*written["tables"], *(path.stem for path in (tmp_path / "out").iterdir())}
    assert "starts" not in written
    assert list(rows(tmp_path / "out" / "periods.csv")[0])[-1] == "proved"
    assert " periods" not in done.stderr


def test_a_table_that_the_run_lacks_is_warned_of(tmp_path):
    assert (
        "nothing to put in storage.csv"
        in redline("run", *DAY, "--tables", "storage", "--out", tmp_path).stderr
    )


def test_a_comparison_verifies_and_saves_by_the_cost_with_starts(tmp_path):
    redline("compare", *DAY, *UNITS, *RESERVES_AND_STORES, "--out", tmp_path, "--report")
    assert "4 runs" in redline("verify", tmp_path).stdout
    table = rows(tmp_path / "comparison.csv")
    costs = [float(row["total_cost"]) + float(row["total_start_cost"]) for row in table]
    assert all(float(row["total_start_cost"]) > 0 for row in table)
    assert [float(row["saving_percent"]) for row in table] == pytest.approx(
        [100 * (1 - cost / costs[0]) for cost in costs], abs=1e-5
    )


def test_a_sweep_may_mix_runs_with_and_without_a_part(tmp_path):
    (tmp_path / "study.toml").write_text(f'[sweep]\nstorage = ["none", "{EXAMPLE / "storage.csv"}"]\n')
    redline("sweep", "study.toml", "--case", *DAY, "--keep-tables", "--out", "out", cwd=tmp_path)
    assert [float(row["discharged_mwh"]) > 0 for row in rows(tmp_path / "out" / "sweep.csv")] == [False, True]
    assert "2 runs" in redline("verify", tmp_path / "out").stdout


def test_verify_is_told_where_a_table_has_moved(tmp_path):
    shutil.copy(EXAMPLE / "storage.csv", tmp_path)
    redline("run", *DAY, "--periods", 2, "--storage", tmp_path / "storage.csv", "--out", tmp_path / "out")
    (tmp_path / "storage.csv").unlink()
    redline("verify", tmp_path / "out", status=2)
    redline("verify", tmp_path / "out", "--storage", EXAMPLE / "storage.csv")


@pytest.mark.parametrize("options", [UNITS, (*RESERVES_AND_STORES, "--storage-value", 0)])
def test_an_exported_problem_has_the_periods_optimum(tmp_path, options):
    sides = ("--export-mps", "problems", "--trace", "trace.jsonl", "--report")
    redline("run", *DAY, *options, "--model", "strict", "--periods", 3, *sides, "--out", "out", cwd=tmp_path)
    period = rows(tmp_path / "out" / "periods.csv")[2]
    solved = json.loads(redline("solve", tmp_path / "problems" / "period_00002.mps", "--json").stdout)
    assert solved["objective"] == pytest.approx(
        float(period["operating_cost"]) + float(period.get("reserve_penalty", 0))
    )


@pytest.mark.parametrize(
    ("command", "progress"), [("run", b"of 9000000 periods, at 19"), ("compare", b"of 36000000 periods")]
)
def test_a_terminal_shows_how_far_a_long_run_is_unless_quiet(command, progress):
    endless = (command, EXAMPLE / "case.m", "--periods", 9_000_000, "--step", "1m")
    (screen, terminal), (quiet_screen, quiet_terminal) = pty.openpty(), pty.openpty()
    with start(*endless, "--quiet", stderr=quiet_terminal) as quiet, start(*endless, stderr=terminal) as loud:
        os.close(terminal)
        shown = b""
        while shown.count(b" left") < 3:
            shown += os.read(screen, 100)
        for process in (quiet, loud):
            process.send_signal(signal.SIGINT)
            assert process.wait() == -signal.SIGINT
    os.write(quiet_terminal, b"end")
    assert progress in shown
    assert b" periods" not in os.read(quiet_screen, 4096)
    for descriptor in (screen, quiet_screen, quiet_terminal):
        os.close(descriptor)
