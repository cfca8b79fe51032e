"""What Python and Dask add to the C++ time: for each step of a simulation, and for each task of a sweep."""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import redline
from redline import _cluster

REPEATS = 15
WEEK = 672  # periods


def only_step(simulation: redline.Simulation) -> None:
    for _ in simulation:
        pass


def change_step_and_read(simulation: redline.Simulation) -> None:
    """The factor leaves the work of dispatch as it was."""
    while not simulation.done:
        simulation.demand[:] *= 1.0
        period = simulation.step()
        _ = period.operating_cost, period.prices, period.flows, period.generation


def seconds_of(loop: Callable[[redline.Simulation], None], study: redline.Study) -> float:
    started = time.perf_counter()
    loop(redline.Simulation(study))
    return time.perf_counter() - started


def measure_stepping(case: Path) -> None:
    study = redline.Study(case, start="2020-07-15", periods=WEEK)
    print("| Model | Load | C++, µs a period | Stepped | Changed, stepped and read |\n|---|---|---|---|---|")
    for model, scale in (("strict", 1), ("cmp-dc", 1), ("cmp-dc", 2)):
        chosen = study.replace(model=model, load_scale=scale)
        rounds = [
            (
                redline.run(chosen, tables="none").summary["seconds"]["simulate"],
                seconds_of(only_step, chosen),
                seconds_of(change_step_and_read, chosen),
            )
            for _ in range(REPEATS)
        ]
        native, stepped, changed = np.min(rounds, axis=0)
        ratios = f"{stepped / native:.2f}x | {changed / native:.2f}x"
        print(f"| `{model}` | {scale} | {1e6 * native / WEEK:.0f} | {ratios} |")


@contextlib.contextmanager
def loopback_cluster() -> Iterator[Any]:
    """The scheduler has a process of its own, so that its CPU time can be told apart."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        file = Path(folder, "scheduler.json")
        shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        for role in (["scheduler", "--port", "0"], *2 * [["worker", "--nthreads", "1", "--no-nanny"]]):
            command = [sys.executable, "-m", "dask", *role, *shared, "--scheduler-file", str(file)]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
        while not file.exists():
            time.sleep(0.1)
        client = stack.enter_context(_cluster.connect(str(file)))
        client.wait_for_workers(2)
        yield client


def measure_tasks() -> None:
    study = redline.Study(redline.EXAMPLE / "case.m", model="strict")
    print("| Runs | Tasks | Scheduler's CPU, s | Client's CPU, s | Wall, s |\n|---|---|---|---|---|")
    answers: list[int] = []
    with loopback_cluster() as client:
        # With no time to spend, a task does one run.
        for runs, seconds in ((4, 0), (1000, 0), (20_000, _cluster.TASK_SECONDS)):
            _cluster.TASK_SECONDS = seconds
            answers.clear()
            axes = {"load_scale": np.linspace(0.5, 1, runs)}
            clocks: tuple[Callable[[], float], ...] = (
                lambda: client.run_on_scheduler(time.process_time),
                time.process_time,
                time.perf_counter,
            )
            before = [clock() for clock in clocks]
            redline.sweep(study, axes, client=client, progress=lambda done, _: answers.append(done))
            spent = [f"{clock() - start:.2f}" for clock, start in zip(clocks, before, strict=True)]
            print(f"| {runs} | {len(answers)} | {' | '.join(spent)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stepping", type=Path, metavar="RTS_GMLC", help="step a week of this folder")
    parser.add_argument("--tasks", action="store_true", help="sweep on two workers on loopback")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", redline.RedlineWarning)
    if arguments.stepping:
        measure_stepping(arguments.stepping)
    if arguments.tasks:
        measure_tasks()


if __name__ == "__main__":
    main()
