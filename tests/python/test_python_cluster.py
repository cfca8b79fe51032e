"""Sweeps on a scheduler and worker processes that the tests start on loopback."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time

import distributed
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from program import EXAMPLE, files, wait_until
from program import redline as program

import redline
from redline import _cluster

STUDY = EXAMPLE / "outages.toml"
EVENING = {"start": "2030-07-15T17:00", "periods": 8}
RUNS = 520


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            local_directory=tmp_path_factory.mktemp("workers"),
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def local():
    return redline.sweep(STUDY, **EVENING)


def assert_same_table(sweep, local):
    assert_frame_equal(
        sweep.table.drop(columns="seconds"), local.table.drop(columns="seconds"), check_exact=True
    )


def python_command(*words):
    command = [sys.executable, "-m", "redline", *words]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def journalled_runs(folder):
    lines = (folder / "journal-1-of-1.jsonl").read_text().splitlines()
    return sorted(json.loads(line)["run"] for line in lines[1:])


def assert_nothing_is_left(client):
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not [name for names in plugins.values() for name in names if name.startswith("redline")]


def test_a_killed_worker_loses_and_doubles_nothing(client, local, tmp_path, monkeypatch):
    monkeypatch.setattr(_cluster, "TASK_SECONDS", 0.01)
    victim = min(client.run(os.getpid).values())
    killed_at = []

    def kill_midway(done, total):
        if done >= total // 4 and not killed_at:
            # Stopped first, so that it surely dies with tasks in hand.
            os.kill(victim, signal.SIGSTOP)
            threading.Timer(0.5, os.kill, (victim, signal.SIGKILL)).start()
            killed_at.append(done)
            assert len(journalled_runs(tmp_path)) == done

    sweep = redline.sweep(STUDY, **EVENING, client=client, out=tmp_path, progress=kill_midway)
    assert killed_at[0] < RUNS
    assert journalled_runs(tmp_path) == list(range(RUNS))
    assert_same_table(sweep, local)
    wait_for(
        lambda: victim not in (pids := client.run(os.getpid, on_error="ignore").values()) and len(pids) == 2
    )


def test_workers_draw_the_same_samples_without_the_file(client, tmp_path):
    file = shutil.copy(EXAMPLE / "uncertainty.toml", tmp_path / "uncertainty.toml")
    study = redline.Study(
        EXAMPLE / "case.m",
        series=EXAMPLE / "day.csv",
        uncertainty=file,
        sweep={"sample": range(6)},
        **EVENING,
    )
    file.unlink()
    here = redline.sweep(study)
    assert here.table["total_cost"].is_unique
    assert_same_table(redline.sweep(study, client=client), here)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_an_interrupted_sweep_goes_on_locally(client, local, tmp_path):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        redline.sweep(STUDY, **EVENING, client=client, out=tmp_path, progress=interrupt)
    assert 0 < len(journalled_runs(tmp_path)) < RUNS
    assert_nothing_is_left(client)
    assert_same_table(redline.sweep(STUDY, **EVENING, out=tmp_path), local)
    assert journalled_runs(tmp_path) == list(range(RUNS))


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_is_not_lost_in_a_finaliser(client, tmp_path):
    class Swallower:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            redline.sweep(
                STUDY,
                **EVENING,
                client=client,
                out=tmp_path,
                progress=lambda done, total: done and Swallower(),
            )
    finally:
        signal.signal(signal.SIGINT, before)
    assert len(journalled_runs(tmp_path)) < RUNS


def test_the_command_line_finishes_a_local_sweep_on_the_cluster(client, local, tmp_path):
    words = ["sweep", STUDY, "--start", EVENING["start"], "--periods", "8", "--out", tmp_path]
    program(*words, "--shard", "1/2")
    assert "redline-sced[dask]" in program(*words, "--scheduler", client.scheduler.address, status=2).stderr
    done = python_command(*words, "--scheduler", client.scheduler.address)
    assert done.returncode == 0, done.stderr
    assert "520 of 520 runs done, 260 of them now" in done.stdout
    assert_same_table(redline.open_result(tmp_path), local)


def test_ctrl_c_at_the_command_line_clears_the_workers(client, tmp_path):
    journal = tmp_path / "journal-1-of-1.jsonl"
    words = ["sweep", STUDY, "--lookahead", "8", "--out", tmp_path, "--scheduler", client.scheduler.address]
    with subprocess.Popen(
        [sys.executable, "-m", "redline", *words], stderr=subprocess.PIPE, text=True
    ) as command:
        wait_until(lambda: journal.exists() and journal.read_text().count("\n") > 1, command)
        command.send_signal(signal.SIGINT)
        assert "redline: interrupted" in command.communicate(timeout=120)[1]
    assert command.returncode == -signal.SIGINT
    assert_nothing_is_left(client)


def test_a_scheduler_that_does_not_answer_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "0.2s")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        done = python_command("sweep", STUDY, "--out", tmp_path, "--scheduler", address)
    assert done.returncode == 2
    assert done.stderr.startswith(f"redline: error: --scheduler: cannot connect to '{address}'")


def test_quick_runs_are_batched(client, local):
    answers = []
    assert_same_table(
        redline.sweep(STUDY, **EVENING, client=client, progress=lambda *now: answers.append(now)), local
    )
    assert len(answers) < RUNS / 5


@pytest.mark.filterwarnings("ignore::redline.RedlineWarning")
def test_workers_need_none_of_the_files(client, tmp_path, monkeypatch):
    inputs = shutil.copytree(EXAMPLE, tmp_path / "inputs")
    day = pd.read_csv(inputs / "day.csv")
    redline.run(inputs / "case.m", series=day, periods=68, save_state=inputs / "state.json")
    study = redline.Study(
        inputs / "case.m",
        series=[day, inputs / "ratings.csv"],
        forecast=inputs / "forecast.csv",
        time_limits=inputs / "time-limits.csv",
        lookahead=1,
        start=EVENING["start"],
        keep_tables=True,
        sweep={
            "initial_state": [None, inputs / "state.json"],
            "security": ["none", inputs / "events.con"],
            "periods": np.array([2, 500]),
        },
    )
    local = redline.sweep(study, out=tmp_path / "local")

    # The files are gone from when the sweep is sent until the answers have come.
    def hiding_inputs(*arguments, **options):
        inputs.rename(tmp_path / "hidden")
        futures = deal(*arguments, **options)
        distributed.wait(futures)
        (tmp_path / "hidden").rename(inputs)
        return futures

    deal = client.map
    monkeypatch.setattr(client, "map", hiding_inputs)
    remote = redline.sweep(study, out=tmp_path / "remote", client=client)
    assert_same_table(remote, local)
    assert list(remote.table["status"]) == 4 * ["ok", "bad_input"]
    for run in range(0, 8, 2):
        assert files(remote[run].path) | {"summary.json": 0} == files(local[run].path) | {"summary.json": 0}
        assert remote[run].summary["inputs"] == local[run].summary["inputs"]
        assert remote[run].summary["settings"] == local[run].summary["settings"] | {
            "out": str(remote[run].path)
        }
    assert_nothing_is_left(client)


def test_a_sampled_sweep_stops_where_it_does_locally(client):
    options = {"start": "2030-07-15T18:00", "periods": 2, "stop_when": "cost_saving=12%"}
    local = redline.sweep(EXAMPLE / "risk.toml", **options)
    remote = redline.sweep(EXAMPLE / "risk.toml", client=client, **options)
    assert local.summary["target_met"] and 200 < len(local.table) < 2000
    assert_same_table(remote, local)
    for name in ("risk", "risk_lines", "risk_outages", "risk_samples"):
        assert_frame_equal(getattr(remote, name), getattr(local, name), check_exact=True)
    assert len(journalled_runs(remote.path)) < 4000
    assert_nothing_is_left(client)
