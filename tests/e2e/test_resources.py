"""Work that outgrows its memory, a numerical failure, and a process that may use one processor."""

import json
import os
import resource
from pathlib import Path

from program import DAY, EXAMPLE, redline, rows, start, wait_until

# With the longest look-ahead, a store that ties its periods and every limit, this outgrows little_memory().
HUGE = ("--step", "1m", "--periods", 1, "--no-screening", "--storage", EXAMPLE / "storage.csv")


def little_memory():
    resource.setrlimit(resource.RLIMIT_AS, (130 << 20, 130 << 20))


def test_a_run_or_a_comparison_says_that_it_is_out_of_memory(tmp_path):
    huge = (*DAY, *HUGE, "--lookahead", 288)
    assert "error: out of memory: " in redline("run", *huge, status=1, preexec_fn=little_memory).stderr
    models = ("--models", "strict,relaxed", "--threads", 1, "--out", tmp_path, "--report")
    assert "out of memory" in redline("compare", *huge, *models, status=1, preexec_fn=little_memory).stdout
    assert [row["status"] for row in rows(tmp_path / "comparison.csv")] == 2 * ["out_of_memory"]


def test_a_sweep_outlives_a_run_that_is_out_of_memory(tmp_path):
    (tmp_path / "study.toml").write_text('model = "strict"\n[sweep]\nlookahead = [288, 1]\n')
    sweep = (
        "sweep",
        tmp_path / "study.toml",
        "--case",
        *DAY,
        *HUGE,
        "--threads",
        1,
        "--out",
        tmp_path / "out",
    )
    for performed in (2, 1):
        done = redline(*sweep, preexec_fn=little_memory)
        assert f" {performed} of them now" in done.stdout and "1 run ran out of memory" in done.stderr
        assert [row["status"] for row in rows(tmp_path / "out/sweep.csv")] == ["out_of_memory", "ok"]


def test_a_numerical_failure_has_its_own_words_and_exit_status_3(tmp_path):
    (tmp_path / "study.toml").write_text("[sweep]\nperiods = [1]\n")
    sweep = ("sweep", tmp_path / "study.toml", "--case", *DAY, "--out", tmp_path / "out", "--report")
    redline(*sweep)
    journal = tmp_path / "out/journal-1-of-1.jsonl"
    heading, row = journal.read_text().splitlines()
    failed = json.loads(row) | {"status": "numerical_failure", "error": "rounding"}
    journal.write_text(f"{heading}\n{json.dumps(failed)}\n")
    done = redline(*sweep, status=3)
    assert "numerical failure" in done.stdout and "1 run failed numerically" in done.stderr
    assert rows(tmp_path / "out/sweep.csv")[0]["status"] == "numerical_failure"
    assert '"status":"numerical_failure"' in (tmp_path / "out/report.html").read_text()


def test_one_processor_gets_one_worker(tmp_path):
    one = {min(os.sched_getaffinity(0))}
    journal = tmp_path / "journal-1-of-1.jsonl"
    sweep = ("sweep", EXAMPLE / "outages.toml", "--step", "1m", "--out", tmp_path)
    with start(*sweep, preexec_fn=lambda: os.sched_setaffinity(0, one)) as process:
        wait_until(lambda: journal.exists() and journal.read_text().count("\n") > 3, process)
        threads = len(list(Path(f"/proc/{process.pid}/task").iterdir()))
        process.kill()
    assert threads == 2  # the worker, and the thread that shows its progress
