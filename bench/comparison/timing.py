"""Times the program and its peers on the same periods, and checks that they agree."""

import json
import re
import subprocess
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
from peers.audit import replay
from peers.dispatcher import Dispatcher, smooth_penalty
from peers.highs import FAST, Highs, HotTangents, Solver
from peers.problem import PeerFailed
from peers.program import Run, command, program_path, run
from peers.scenario import Scenario
from peers.study import Study

REPEATS = 9
REPEAT_WITHIN = 1.0  # seconds; slower work is steady enough to be timed once
LEAST_TURNS = 3
TURNS_WITHIN = 20.0  # seconds; a shared machine can be slow for several on end
POLL_SECONDS = 0.005


def typical(measure: Callable[[], float]) -> float:
    start, values = perf_counter(), [measure()]
    while len(values) < REPEATS and perf_counter() - start < REPEAT_WITHIN:
        values.append(measure())
    return median(values)


def relative_difference(ours: float, theirs: float) -> float:
    return abs(ours - theirs) / max(abs(theirs), 1)


def hot_highs() -> Solver:
    return Highs(FAST)


def timed_run(scenario: Scenario, tables: tuple[str, ...] = ("periods",)) -> tuple[Run, float]:
    """A run, and the typical time of its simulation."""
    first = run(scenario, tables=tables)
    if first.seconds > REPEAT_WITHIN:
        return first, first.seconds
    return first, median([first.seconds, *(run(scenario, tables=()).seconds for _ in range(REPEATS - 1))])


def in_turn(scenario: Scenario, other: Path) -> tuple[float, float]:
    """The typical times of the usual build and of another, which take turns."""
    pairs = [
        [run(scenario, tables=(), program=program).seconds for program in (None, other)]
        for _ in range(2 * REPEATS)
    ]
    return median(ours for ours, _ in pairs), median(theirs for _, theirs in pairs)


def side_by_side(scenarios: list[Scenario]) -> list[float]:
    """The least times of several runs, which take turns. Other work on the machine only ever adds to them."""
    start = perf_counter()
    turns: list[list[float]] = []
    while len(turns) < LEAST_TURNS or perf_counter() - start < TURNS_WITHIN:
        turns.append([run(scenario, tables=()).seconds for scenario in scenarios])
    return [min(times) for times in zip(*turns, strict=True)]


@dataclass
class PeerTime:
    seconds: float  # for all periods
    periods: int  # how many were timed
    failures: int  # of those; their time counts
    difference: float  # the largest in any period's objective, relative

    @classmethod
    def of(cls, seconds: float, periods: int, differences: list[float]) -> "PeerTime":
        return cls(seconds, periods, periods - len(differences), max(differences, default=np.inf))


class Race:
    """One day. Peers solve each period from the program's own state, so the objectives must be the same."""

    def __init__(self, scenario: Scenario, result: Run) -> None:
        self.scenario, self.study = scenario, Study(scenario)
        self.periods = list(replay(self.study, result))

    def time(self, new_solver: Callable[[], Solver], stride: int) -> PeerTime:
        """Times the first period and every `stride`th, and scales the latter up to the rest of the day."""
        sample = range(1 + stride // 2, len(self.periods), stride)
        optima: dict[int, float] = {}

        def measure() -> float:
            dispatcher = Dispatcher(self.study, new_solver())
            has_basis = (
                isinstance(dispatcher.solver, Highs | HotTangents) and self.scenario.model != "cmp-mip"
            )

            def seconds_for(index: int) -> float:
                before = dispatcher.solver.seconds
                with suppress(PeerFailed):
                    optima[index] = dispatcher.optimum(index, self.periods[index].state)
                return dispatcher.solver.seconds - before

            first, later = seconds_for(0), []
            for index in sample:
                if has_basis and stride > 1:
                    seconds_for(index - 1)  # not counted: it leaves the basis that an unbroken run would have
                later.append(seconds_for(index))
            return first + float(np.mean(later)) * (len(self.periods) - 1)

        seconds = typical(measure)
        differences = [
            relative_difference(self._objective(k), optima[k]) for k in (0, *sample) if k in optima
        ]
        return PeerTime.of(seconds, 1 + len(sample), differences)

    def _objective(self, index: int) -> float:
        """The program's. For a window, that is the best that can follow from the outputs it chose."""
        scenario, period = self.scenario, self.periods[index]
        if scenario.lookahead > 0:
            dispatcher = Dispatcher(self.study, hot_highs())
            window = dispatcher.window(self.study.window(index), period.state)
            window.hold_outputs(period.output, np.ones(len(period.output), bool))
            return dispatcher.solve(window).objective
        cost = period.totals["operating_cost"] + period.totals["security_penalty"]
        if scenario.model == "cmp-dc":
            return cost + smooth_penalty(scenario, period.flow, self.study.actual[index].ratings)
        return cost + period.totals["penalty"]


def helper_program(name: str) -> str:
    path = program_path().with_name(name)
    if not path.exists():
        raise FileNotFoundError(f"there is no {path}; build it with scripts/build {name}")
    return str(path)


def micro_seconds(scenario: Scenario, *benchmarks: str) -> list[float]:
    """The seconds that each of the named Google Benchmarks takes."""
    options = [
        "--benchmark_format=json",
        "--benchmark_min_time=0.1",
        f"--benchmark_filter={'|'.join(benchmarks)}",
    ]
    words = [helper_program("dispatch_benchmarks"), *options, *scenario.arguments()]
    results = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["benchmarks"]
    seconds = {result["name"]: result["real_time"] / 1e6 for result in results}
    return [seconds[name] for name in benchmarks]


@dataclass
class WholeCommand:
    wall: float
    parts: dict[str, float]  # read, simulate and write
    peak_bytes: int


def wall_and_peak(words: list[str]) -> tuple[float, int]:
    """Seconds and bytes. Memory is read from /proc, since a child's rusage starts at its parent's peak."""
    peak, start = 0, perf_counter()
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            if found := re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{process.pid}/status").read_text()):
                peak = 1024 * int(found.group(1))
            with suppress(subprocess.TimeoutExpired):
                process.wait(POLL_SECONDS)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return perf_counter() - start, peak


def whole_command(scenario: Scenario) -> WholeCommand:
    """With all tables."""
    with TemporaryDirectory() as folder:
        out = Path(folder) / "out"
        wall, peak = wall_and_peak(command(scenario, out))
        return WholeCommand(wall, json.loads((out / "summary.json").read_text())["seconds"], peak)
