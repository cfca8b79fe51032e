"""Spreads a sweep's runs over Dask workers.

The plan and its inputs go to every worker once, as a plugin, so that a worker that joins or restarts gets
them too. A task is then only a list of run numbers, and its answer the rows of those runs.
"""

import contextlib
import itertools
import os
import signal
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

import distributed

from . import _core
from ._scratch import Scratch

# A task should hide the scheduler's milliseconds, yet lose little when its worker dies.
TASK_SECONDS = 1.0
# With more threads than this, tasks grow longer, so that the scheduler has no more of them in a second.
THREADS_AT_FULL_RATE = 100
# A thread has its next task at hand when it ends one.
TASKS_PER_THREAD = 2
# Counting the threads asks the scheduler about every worker.
RECOUNT_SECONDS = 2.0


class _Inputs(distributed.WorkerPlugin):
    def __init__(self, packed: bytes) -> None:
        self._packed = packed

    def setup(self, worker: distributed.Worker) -> None:
        self._lock = threading.Lock()
        self._folder = worker.local_directory
        self._runner: _core.SweepWorker | None = None

    def runner(self) -> _core.SweepWorker:
        """Made by the first task, since `setup` would hold up the worker's event loop."""
        with self._lock:
            if self._runner is None:
                self._scratch = Scratch(self._folder)
                self._runner = _core.SweepWorker(self._packed, self._scratch.path)
                self._packed = b""
            return self._runner


def _perform(runs: list[int], name: str, seconds: float) -> tuple[bytes, float]:
    inputs = distributed.get_worker().plugins[name]
    assert isinstance(inputs, _Inputs)
    runner = inputs.runner()
    started = time.perf_counter()
    return runner.perform(runs, seconds), time.perf_counter() - started


@contextlib.contextmanager
def _remembering_ctrl_c() -> Iterator[Callable[[], None]]:
    """Gives a function that raises a Ctrl-C again. Python drops one that lands in a future's `__del__`."""
    pressed = False

    def note(number: int, frame: FrameType | None) -> None:
        nonlocal pressed
        pressed = True
        signal.default_int_handler(number, frame)

    def raise_if_pressed() -> None:
        if pressed:
            raise KeyboardInterrupt

    is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    may_replace = is_usual and threading.current_thread() is threading.main_thread()
    if may_replace:
        signal.signal(signal.SIGINT, note)
    try:
        yield raise_if_pressed
    finally:
        if may_replace:
            signal.signal(signal.SIGINT, signal.default_int_handler)


class _Dealer:
    """Deals the runs out in batches. A task hands back the runs that it had no time for."""

    def __init__(self, sender: _core.SweepSender, client: Any, name: str) -> None:
        self.sender, self.client, self.name = sender, client, name
        self.waiting: deque[int] = deque()
        self.dealt: dict[Any, list[int]] = {}
        self.finished: Any = distributed.as_completed(loop=client.loop)
        self.keys = (f"{name}-{number}" for number in itertools.count())
        self.runs_per_task = 1.0
        self.threads = 1
        self.counted_at = -RECOUNT_SECONDS
        self.suspects: set[int] = set()

    @property
    def task_seconds(self) -> float:
        return TASK_SECONDS * max(self.threads / THREADS_AT_FULL_RATE, 1)

    def work(self) -> None:
        with _remembering_ctrl_c() as raise_if_pressed:
            while self.has_work():
                self.deal()
                raise_if_pressed()
                self.collect(self.finished.next_batch())

    def has_work(self) -> bool:
        """Once the sweep has met its target, the runs beyond it are not waited for."""
        needed = self.sender.needed()
        in_hand = itertools.chain(self.waiting, *self.dealt.values())
        return self.sender.untaken() > 0 or any(run < needed for run in in_hand)

    def deal(self) -> None:
        if time.monotonic() - self.counted_at >= RECOUNT_SECONDS:
            self.threads = max(sum(self.client.nthreads().values()), 1)
            self.counted_at = time.monotonic()
        slots = TASKS_PER_THREAD * self.threads
        batches: list[list[int]] = []
        while (left := len(self.waiting) + self.sender.untaken()) and len(self.dealt) + len(batches) < slots:
            # Batches shrink towards the end, so that the threads finish together.
            size = max(int(min(self.runs_per_task, left / slots)), 1)
            self.waiting.extend(self.sender.take(size - len(self.waiting)))
            batch = [self.waiting.popleft()]
            while len(batch) < size and self.suspects.isdisjoint((batch[0], self.waiting[0])):
                batch.append(self.waiting.popleft())
            batches.append(batch)
        if batches:
            keys = list(itertools.islice(self.keys, len(batches)))
            futures = self.client.map(
                _perform, batches, key=keys, name=self.name, seconds=2 * self.task_seconds
            )
            self.dealt.update(zip(futures, batches, strict=True))
            self.finished.update(futures)

    def collect(self, futures: list[Any]) -> None:
        good = [future for future in futures if future.status != "error"]
        runs_done, seconds = 0, 0.0
        for future, (answer, spent) in zip(good, self.client.gather(good), strict=True):
            count = self.sender.accept(answer)
            self.waiting.extendleft(reversed(self.dealt.pop(future)[count:]))
            runs_done, seconds = runs_done + count, seconds + spent
        if seconds > 0:
            self.runs_per_task = self.task_seconds * runs_done / seconds
        for future in set(futures).difference(good):
            self.retry(future)

    def retry(self, future: Any) -> None:
        """Dask gives up on a task once several workers have died with it. Each run then gets a try alone."""
        runs = self.dealt.pop(future)
        try:
            future.result()
        except distributed.KilledWorker:
            if runs[0] in self.suspects:
                # Dask and the kernel both kill a worker that outgrows its memory.
                self.sender.give_up(runs[0], "workers keep dying in this run; do they have enough memory?")
                return
        self.suspects.update(runs)
        self.waiting.extend(runs)


def spread(sender: _core.SweepSender, client: Any) -> None:
    """Gets every missing run done. With no worker, it waits for one."""
    if not sender.untaken():
        return
    name = f"redline-{uuid.uuid4().hex}"
    dealer = _Dealer(sender, client, name)
    try:
        client.register_plugin(_Inputs(sender.pack()), name=name)
        dealer.work()
    finally:
        if client.status == "running":
            client.cancel(list(dealer.dealt))
            with contextlib.suppress(
                OSError, KeyError, ValueError
            ):  # a worker, or the plugin, is gone already
                client.unregister_worker_plugin(name)


def connect(scheduler: str) -> Any:
    """A client for an address, or for the file that `dask scheduler --scheduler-file` writes."""
    where = "scheduler_file" if os.path.isfile(scheduler) else "address"
    try:
        if not scheduler:
            raise ValueError("the address is empty")
        return distributed.Client(**{where: scheduler}, set_as_default=False)
    except (OSError, ValueError) as error:
        raise _core.InputError(f"--scheduler: cannot connect to '{scheduler}': {error}") from error
