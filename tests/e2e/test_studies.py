"""`redline compare` and `redline sweep`."""

import os
import pty
import shutil
import signal

import pytest
from program import DAY, EXAMPLE, redline, rows, start, summary, wait_until

# The phase shifter drives 87 MW round the loop, which only the emergency ratings allow.
LOOP_FLOW = """
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 10 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 50 0];
mpc.branch = [1 2 0 0.1 0 50 100 120 0 0 1 -360 360; 1 2 0 0.1 0 50 100 120 1 10 1 -360 360];
mpc.gencost = [2 0 0 2 10 0];
"""


def answers(path):
    return [{key: value for key, value in row.items() if key != "seconds"} for row in rows(path)]


def write_study(folder, axes):
    for name in ("case.m", "day.csv"):
        shutil.copy(EXAMPLE / name, folder)
    (folder / "study.toml").write_text(f'case = "case.m"\nseries = "day.csv"\n[sweep]\n{axes}\n')
    return folder / "study.toml"


def test_a_comparison_holds_four_single_runs(tmp_path):
    printed = redline("compare", *DAY, "--out", tmp_path / "all").stdout
    table = {row["model"]: row for row in rows(tmp_path / "all" / "comparison.csv")}
    assert list(table) == ["strict", "relaxed", "cmp-dc", "cmp-mip"]
    for model, row in table.items():
        redline("run", *DAY, "--model", model, "--out", tmp_path / model)
        cost = summary(tmp_path / model)["total_cost"]
        assert float(row["total_cost"]) == pytest.approx(cost, abs=1e-6)
        assert float(row["saving_percent"]) == pytest.approx(
            100 - 100 * cost / float(table["strict"]["total_cost"]), abs=1e-5
        )
        assert f"{cost:,.0f}" in printed
    assert "4 runs" in redline("verify", tmp_path / "all").stdout
    redline("compare", *DAY, "--out", tmp_path / "all", "--resume")
    redline("compare", *DAY, "--out", tmp_path / "all", "--resume", "--models", "relaxed", status=2)


def test_a_model_with_no_solution_does_not_stop_the_others(tmp_path):
    (tmp_path / "loop.m").write_text(LOOP_FLOW)
    redline("run", "loop.m", "--model", "strict", "--out", "one", status=3, cwd=tmp_path)
    assert not (tmp_path / "one" / "summary.json").exists()
    redline("compare", "loop.m", "--out", "all", status=3, cwd=tmp_path)
    assert [row["status"] for row in rows(tmp_path / "all" / "comparison.csv")] == [
        "no_solution",
        "ok",
        "ok",
        "ok",
    ]


def test_failed_runs_are_recorded_and_their_text_is_no_formula(tmp_path):
    study = write_study(tmp_path, 'periods = [2, 500]\noutage = ["L1", "=1+1"]')
    assert "3 runs failed" in redline("sweep", study, "--out", tmp_path / "out").stderr
    table = rows(tmp_path / "out" / "sweep.csv")
    assert [row["status"] for row in table] == ["ok", "bad_input", "bad_input", "bad_input"]
    assert (table[1]["periods_option"], table[1]["outage"], table[1]["total_cost"]) == ("2", "'=1+1", "")
    assert "the data end" in table[2]["error"]
    redline("sweep", study, "--periods", 500, "--out", tmp_path / "none", status=2)
    assert len(rows(tmp_path / "none" / "sweep.csv")) == 2


def test_changed_inputs_are_not_mixed_in(tmp_path):
    study = write_study(tmp_path, "load-scale = [1, 1.1]")
    sweep = ("sweep", study, "--out", tmp_path / "out")
    redline(*sweep)
    assert "0 of them now" in redline(*sweep, "--threads", 1).stdout
    assert "--cooling" in redline(*sweep, "--cooling", "2h", status=2).stderr
    write_study(tmp_path, "load-scale = [1, 1.2]")
    assert "load-scale" in redline(*sweep, status=2).stderr
    write_study(tmp_path, "load-scale = [1, 1.1]")
    (tmp_path / "day.csv").write_text((EXAMPLE / "day.csv").read_text().replace("0.62,", "0.63,"))
    assert "day.csv" in redline(*sweep, status=2).stderr
    assert "2 of them now" in redline(*sweep, "--force").stdout


def test_files_can_be_swept(tmp_path):
    study = write_study(
        tmp_path, f'series = ["none", "{EXAMPLE / "ratings.csv"}"]\nsecurity = ["none", "n-1"]'
    )
    redline("sweep", study, "--out", tmp_path / "out", "--keep-tables")
    assert len({row["total_cost"] for row in rows(tmp_path / "out" / "sweep.csv")}) == 4
    assert "4 runs" in redline("verify", tmp_path / "out").stdout


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    redline("sweep", EXAMPLE / "outages.toml", "--threads", 1, "--out", folder)
    table = answers(folder / "sweep.csv")
    assert [row["status"] for row in table] == ["ok"] * (2 * 5 * 52)
    return table


def test_a_killed_sweep_does_only_what_is_missing(tmp_path, whole):
    sweep = ("sweep", EXAMPLE / "outages.toml", "--out", tmp_path)
    journal = tmp_path / "journal-1-of-1.jsonl"
    with start(*sweep, "--threads", 1) as process:
        wait_until(lambda: journal.exists() and journal.stat().st_size > 5000, process)
        process.send_signal(signal.SIGKILL)
    assert not (tmp_path / "sweep.csv").exists()
    done = journal.read_text().count("\n") - 1
    assert f"{len(whole) - done} of them now" in redline(*sweep, "--threads", 3).stdout
    assert answers(tmp_path / "sweep.csv") == whole


def test_shards_share_a_folder_or_are_merged(tmp_path, whole):
    sweep = ("sweep", EXAMPLE / "outages.toml")
    shards = [start(*sweep, "--shard", f"{k}/3", "--out", tmp_path / "shared") for k in (1, 2, 3)]
    for shard in shards:
        _, complaints = shard.communicate()
        assert shard.returncode == 0, complaints
    assert answers(tmp_path / "shared" / "sweep.csv") == whole

    redline(*sweep, "--shard", "2/3", "--out", tmp_path / "apart")
    assert answers(tmp_path / "apart" / "shard-2-of-3.csv") == whole[1::3]
    assert not (tmp_path / "apart" / "summary.json").exists()
    for k in (1, 3):
        shutil.copy(tmp_path / "shared" / f"journal-{k}-of-3.jsonl", tmp_path / "apart")
    assert " 0 of them now" in redline(*sweep, "--out", tmp_path / "apart").stdout
    assert answers(tmp_path / "apart" / "sweep.csv") == whole


def test_a_terminal_shows_the_time_left_and_ctrl_c_stops(tmp_path):
    study = write_study(tmp_path, "load-scale = { from = 0.5, to = 1.5, step = 1e-5 }")
    screen, terminal = pty.openpty()
    with start("sweep", study, "--out", tmp_path / "out", "--threads", 1, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b" left" not in shown:
            shown += os.read(screen, 100)
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT
    os.close(screen)
    assert b"of 100001 runs" in shown
