"""The seeded awkward grids, under every kind of contingency."""

from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np

from . import contingencies as ct
from .awkward import awkward_scenario
from .grid import Grid
from .matpower import read_case
from .scenario import Scenario

MOST_LINES_FOR_ALL = 12  # each is a copy of the network, in each period of a window
Change = tuple[int, int, int, int, float]  # a table, a row from 0, a column, how, and the value


class ListGenerator(Random):
    def __init__(self, seed: int, grid: Grid) -> None:
        super().__init__(f"lists {seed}")
        self.grid = grid

    def some(self, count: int, *how_many: int) -> list[int]:
        return self.sample(range(count), min(count, self.choice(how_many)))

    def lost_lines(self) -> list[int]:
        """Lines taken at random seldom split a mesh, so some contingencies cut out a bus or two."""
        lines = self.grid.lines
        if self.random() < 0.25:
            ends = np.isin([lines.source, lines.target], self.some(len(self.grid.buses.ids), 1, 1, 2))
            return [int(line) for line in np.flatnonzero(ends[0] != ends[1])]
        return self.some(len(lines.ids), 0, 0, 1, 1, 2, 3)

    def elements(self) -> list[str]:
        lines, units, links = self.grid.lines.ids, self.grid.units.ids, self.grid.links.ids
        lost = [lines[k] for k in self.lost_lines()] + [units[k] for k in self.some(len(units), 0, 0, 1, 2)]
        return lost + [links[k] for k in self.some(len(links), 0, 1)] or [self.choice(units)]

    def changes(self) -> list[Change]:
        grid = self.grid
        rows: list[Change] = [(ct.BRANCH, line, ct.BR_STATUS, ct.REPLACE, 0) for line in self.lost_lines()]
        for unit in self.some(len(grid.units.ids), 0, 0, 1, 2):
            cut = grid.units.maximum[unit] > 0 and self.random() < 0.5
            rows.append(
                (ct.GEN, unit, ct.PMAX, ct.SCALE, 0.4) if cut else (ct.GEN, unit, ct.GEN_STATUS, 1, 0)
            )
        for line in self.some(len(grid.lines.ids), 0, 0, 1, 2):
            if grid.lines.reactance[line] != 0:
                rows.append((ct.BRANCH, line, ct.BR_X, ct.SCALE, self.choice([0.5, 2, 30])))
        for line in self.some(len(grid.lines.ids), 0, 0, 1):
            normal = self.randint(5, 80) + 0.125
            rows += [(ct.BRANCH, line, ct.RATE_A + tier, ct.REPLACE, normal + 8 * tier) for tier in range(3)]
        for bus in self.some(len(grid.buses.ids), *([0, 0, 1, 3] if rows else [1])):
            ways = [
                (ct.REPLACE, 0),
                (ct.REPLACE, 25),
                (ct.SCALE, 0.5),
                (ct.SCALE, 1.5),
                (ct.ADD, -15),
                (ct.ADD, 30),
            ]
            rows.append((ct.BUS, bus, ct.PD, *self.choice(ways)))
        return rows

    def security(self, folder: Path) -> str | Path:
        labels = range(1, self.randint(3, 8))
        if len(self.grid.lines.ids) <= MOST_LINES_FOR_ALL and self.random() < 0.3:
            return "n-1-all"
        if self.random() < 0.4:
            rows = [f"C{label},{element}" for label in labels for element in self.elements()]
            return _written(folder / "named.csv", ["contingency,element", *rows])
        rows = [
            f"{label} 0 {table} {row + 1} {column} {how} {value};"
            for label in labels
            for table, row, column, how, value in self.changes()
        ]
        return _written(folder / "contab.m", ["function chgtab = contab", "chgtab = [", *rows, "];"])

    def participation(self, folder: Path) -> Path:
        rows = [f"{unit},{self.choice(['', 0, 1, 40, 500])}" for unit in self.grid.units.ids]
        return _written(folder / "units.csv", ["unit,participation", *rows])


def _written(path: Path, lines: list[str]) -> Path:
    path.write_text("\n".join(lines) + "\n")
    return path


def awkward_contingencies(seed: int, folder: Path, periods: int = 6) -> Scenario:
    scenario = awkward_scenario(seed, folder, periods)
    draw = ListGenerator(seed, read_case(scenario.case))
    units = draw.participation(folder) if draw.random() < 0.4 else None
    return replace(scenario, security=draw.security(folder), units=units)
