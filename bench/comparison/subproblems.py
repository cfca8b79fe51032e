"""Gives the peers the very working-set problems that Redline's solver gets."""

import subprocess
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import highspy
from peers.highs import FAST, Highs, Solution, Solver
from peers.interior import Clarabel, Piqp
from peers.mps import NamedProblem, read_mps
from peers.problem import PeerFailed
from peers.scenario import Scenario

from .timing import PeerTime, helper_program, relative_difference

Place = highspy.HighsBasisStatus


class HighsByName(Highs):
    """Starts from the last basis, matched by name. A new row is basic, and a new column is not."""

    def __init__(self) -> None:
        super().__init__({**FAST, "presolve": "off"})
        self._columns: dict[str, Place] = {}
        self._rows: dict[str, Place] = {}

    def solve_named(self, named: NamedProblem) -> Solution:
        self.forget()
        self.load(named.problem)
        basis = self.highs.getBasis()
        basis.col_status = [self._columns.get(name, Place.kNonbasic) for name in named.columns]
        basis.row_status = [self._rows.get(name, Place.kBasic) for name in named.rows]
        basis.alien = basis.valid = True  # HiGHS mends a basis that is singular or of the wrong size
        start = perf_counter()
        self.highs.setBasis(basis)
        self.seconds += perf_counter() - start
        solution, basis = self.run(named.problem), self.highs.getBasis()
        self._columns = dict(zip(named.columns, basis.col_status, strict=True))
        self._rows = dict(zip(named.rows, basis.row_status, strict=True))
        return solution


def dumped(scenario: Scenario) -> Iterator[tuple[NamedProblem, float]]:
    with TemporaryDirectory() as folder:
        words = [helper_program("dump_subproblems"), *scenario.arguments(), "--out", folder]
        for line in subprocess.run(words, capture_output=True, check=True, text=True).stdout.splitlines():
            optimum, path = line.split(" ", 1)
            yield read_mps(Path(path)), float(optimum)


def time_subproblems(scenario: Scenario, stride: int) -> tuple[list[tuple[int, int]], list[PeerTime]]:
    """The problems' shapes, and the times of HiGHS on all and of Clarabel and PIQP on every `stride`th."""
    highs, interior = HighsByName(), [Clarabel(), Piqp()]
    shapes: list[tuple[int, int]] = []
    differences: dict[Solver, list[float]] = defaultdict(list)
    for count, (named, optimum) in enumerate(dumped(scenario)):
        shapes.append((len(named.rows), len(named.columns)))
        differences[highs].append(relative_difference(optimum, highs.solve_named(named).objective))
        for peer in interior if count % stride == 0 else ():
            with suppress(PeerFailed):
                differences[peer].append(relative_difference(optimum, peer.solve(named.problem).objective))
    sampled = len(shapes[::stride])
    times = [
        PeerTime.of(peer.seconds * len(shapes) / sampled, sampled, differences[peer]) for peer in interior
    ]
    return shapes, [PeerTime.of(highs.seconds, len(shapes), differences[highs]), *times]
