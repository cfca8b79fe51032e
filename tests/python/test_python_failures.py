"""Numerical failures and a lack of memory, as exceptions and as rows."""

import subprocess
import sys
from types import SimpleNamespace

import distributed
import pytest
from program import rows, write_rows

import redline
from redline import _cluster, _commands, _core
from redline._study import gather_for

CASE = redline.EXAMPLE / "case.m"
TOO_LARGE = """
import resource, redline
example = redline.EXAMPLE
study = redline.Study(example / "case.m", series=example / "day.csv", storage=example / "storage.csv")
run = redline.run
with open("/proc/self/statm") as file:
    limit = int(file.read().split()[0]) * resource.getpagesize() + (50 << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
try:
    run(study, step="1m", screening=False, periods=1, lookahead=288)
except MemoryError as error:
    print(type(error).__name__, error)
"""


def test_a_run_that_is_too_large_raises_a_memory_error():
    done = subprocess.run([sys.executable, "-c", TOO_LARGE], capture_output=True, text=True, timeout=120)
    assert done.stdout.startswith("TooLargeError out of memory: "), done.stderr


def test_a_failed_model_raises_its_own_kind(tmp_path):
    redline.compare(CASE, out=tmp_path)
    table = rows(tmp_path / "comparison.csv")
    for row, status in zip(table, ["no_solution", "numerical_failure", "out_of_memory"], strict=False):
        row.update(status=status, error="why")
    write_rows(tmp_path / "comparison.csv", table)
    kinds = {
        "strict": redline.NoSolutionError,
        "relaxed": redline.NumericalError,
        "cmp-dc": redline.TooLargeError,
    }
    for model, kind in kinds.items():
        with pytest.raises(Exception, match="why") as raised:
            redline.open_result(tmp_path)[model]
        assert raised.type is kind
    assert issubclass(redline.NumericalError, redline.NoSolutionError)


def test_a_run_that_kills_its_workers_gets_a_row_and_another_try(tmp_path):
    class Killed:
        def result(self):
            raise distributed.KilledWorker("task", None, 3)

    def spread(sender):
        dealer = _cluster._Dealer(sender, SimpleNamespace(loop=object()), "sweep")
        dealer.waiting.extend(sender.take(2))
        while dealer.waiting:
            dealer.dealt[future := Killed()] = [dealer.waiting.popleft()]
            dealer.retry(future)

    axes = {"load_scale": [0.9, 1]}
    request = gather_for(_core.Task.sweep, CASE, {"out": tmp_path}, axes)
    assert list(_commands._perform(redline.Sweep, request, None, spread).table["status"]) == 2 * [
        "out_of_memory"
    ]
    assert list(redline.sweep(CASE, axes, out=tmp_path).table["status"]) == 2 * ["ok"]
