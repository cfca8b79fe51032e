"""What reaches the disk in which order, what happens when it does not, and journals that came to harm."""

import fcntl
import json
import os
import re
import signal

import pytest
from program import DAY, EXAMPLE, ROOT, redline, rows, start, wait_until

SHIM = ROOT / "build/tests/libdisk_shim.so"
JOURNAL = "journal-1-of-1.jsonl"


@pytest.fixture
def shim():
    if not SHIM.exists():
        pytest.skip("the shim is not built; scripts/test builds it")
    return os.environ | {"LD_PRELOAD": str(SHIM)}


@pytest.fixture
def calls_of(tmp_path, shim):
    def calls(*arguments):
        log = tmp_path / "calls"
        log.unlink(missing_ok=True)
        redline(*arguments, env=shim | {"SHIM_LOG": str(log)})
        return re.sub(
            r"(\.[0-9a-f]{8})?\.partial", "", log.read_text().replace(f"{tmp_path}", "")
        ).splitlines()

    return calls


@pytest.fixture
def sweep(tmp_path):
    study = tmp_path / "study.toml"
    study.write_text(f'case = "{EXAMPLE / "case.m"}"\n[sweep]\nload-scale = [0.7, 0.8, 0.9, 1]\n')
    return "sweep", study, "--threads", 1, "--out", tmp_path / "out"


def in_order(calls, *wanted):
    rest = iter(calls)
    return all(call in rest for call in wanted)


def assert_tables_then_summary(calls, folder, tables):
    assert tables
    for table in tables:
        path, summary = f"{folder}/{table.name}", f"{folder}/summary.json"
        assert in_order(
            calls,
            f"fsync {path}",
            f"rename {path}",
            f"fsync {folder}",
            f"fsync {summary}",
            f"rename {summary}",
            f"fsync {folder}",
        ), path


def test_tables_reach_the_disk_before_a_checkpoint_or_a_summary(tmp_path, calls_of):
    calls = calls_of(
        "run", *DAY, "--step", "2m", "--out", tmp_path / "new/out", "--save-state", tmp_path / "s"
    )
    tables = list((tmp_path / "new/out").glob("*.csv"))
    assert_tables_then_summary(calls, "/new/out", tables)
    checkpoint = "/new/out/checkpoint.json"
    for table in {table.name for table in tables} - {"buses.csv", "lines.csv"}:
        assert in_order(
            calls, f"fsync /new/out/{table}", "fsync /new/out", f"fsync {checkpoint}", f"rename {checkpoint}"
        )
    assert in_order(calls, "fsync /new", "fsync ", f"rename {checkpoint}")
    assert in_order(calls, "fsync /s", "rename /s", "fsync ")


def test_a_sweep_syncs_each_kept_table_once(tmp_path, sweep, calls_of):
    calls = calls_of(*sweep, "--keep-tables")
    tables = list((tmp_path / "out/runs/3").glob("*.csv"))
    assert_tables_then_summary(calls, "/out/runs/3", tables)
    assert_tables_then_summary(calls, "/out", [tmp_path / "out/sweep.csv"])
    assert sum(call.startswith("fsync /out/runs/3/") for call in calls) == len(tables) + 1


def test_a_shard_syncs_its_journal_before_it_reads_the_others(sweep, calls_of):
    redline(*sweep, "--shard", "1/2")
    own, other = "/out/journal-2-of-2.jsonl", "/out/journal-1-of-2.jsonl"
    calls = calls_of(*sweep, "--shard", "2/2")
    assert in_order(
        calls, f"rename {own}", f"fsync {own}", f"close {own}", f"read {other}", "rename /out/summary.json"
    )


@pytest.mark.parametrize("call", [f"close {JOURNAL}", f"fsync {JOURNAL}", "fsync out"])
def test_a_failure_to_close_or_sync_a_journal_is_an_error(tmp_path, sweep, shim, call):
    assert "cannot write" in redline(*sweep, env=shim | {"SHIM_FAIL": call}, status=1).stderr
    assert not (tmp_path / "out/summary.json").exists()
    redline(*sweep)


@pytest.mark.parametrize(
    "call", ["close flows.csv.partial", "fsync flows.csv.partial", "fsync lines.csv.partial"]
)
def test_a_table_that_may_be_lost_gets_no_summary(tmp_path, shim, call):
    said = redline("run", *DAY, "--out", tmp_path, env=shim | {"SHIM_FAIL": call}, status=1).stderr
    assert call.split()[1] in said and not (tmp_path / "summary.json").exists()


def test_shards_work_where_a_locked_file_cannot_be_read(tmp_path, shim):
    sweep = ("sweep", EXAMPLE / "outages.toml", "--threads", 1, "--out", tmp_path, "--shard")
    journal = tmp_path / "journal-1-of-2.jsonl"
    with start(*sweep, "1/2", env=shim) as first:
        wait_until(lambda: journal.exists() and journal.read_text().count("\n") > 1, first)
        first.send_signal(signal.SIGSTOP)
        try:
            assert "is doing shard 1/2" in redline(*sweep, "1/2", env=shim, status=2).stderr
            redline(*sweep, "2/2", env=shim)
        finally:
            first.send_signal(signal.SIGCONT)
        first.communicate()
    assert first.returncode == 0
    assert len(rows(tmp_path / "sweep.csv")) == 520


def test_the_shim_does_refuse_a_locked_file(tmp_path, shim):
    with open(tmp_path / "case.m", "w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        assert "Permission denied" in redline("run", file.name, env=shim, status=2).stderr


@pytest.mark.parametrize(
    "harm",
    [
        lambda line: line[:40],
        lambda line: "\0" * len(line),
        lambda line: "[]",
        lambda line: line.replace('"ok"', '"oj"'),
        lambda line: json.dumps(json.loads(line) | {"run": 99}),
        lambda line: json.dumps(json.loads(line) | {"run": 2}),
        lambda line: json.dumps(json.loads(line) | {"labels": []}),
    ],
)
def test_the_run_of_a_damaged_line_is_done_again(tmp_path, sweep, harm):
    redline(*sweep)
    costs = [row["total_cost"] for row in rows(tmp_path / "out/sweep.csv")]
    lines = (tmp_path / "out" / JOURNAL).read_text().splitlines()
    lines[2] = harm(lines[2])
    (tmp_path / "out" / JOURNAL).write_text("\n".join(lines) + "\n")
    done = redline(*sweep)
    assert " 1 of them now" in done.stdout
    assert f"{JOURNAL}:3: this line is damaged" in done.stderr and done.stderr.count("\n") == 1
    assert [row["total_cost"] for row in rows(tmp_path / "out/sweep.csv")] == costs
    again = redline(*sweep)
    assert " 0 of them now" in again.stdout and again.stderr == ""


def test_a_journal_with_a_damaged_heading_is_not_trusted(tmp_path, sweep):
    redline(*sweep)
    journal = tmp_path / "out" / JOURNAL
    journal.write_text(journal.read_text()[5:])
    assert "--force" in redline(*sweep, status=2).stderr
