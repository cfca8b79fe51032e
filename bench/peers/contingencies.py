"""Contingency lists: tables of ids, and change tables that are plain numbers and change single rows."""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .grid import Flags, Grid

BUS, GEN, BRANCH = 1, 2, 3
PD, GEN_STATUS, PMAX, BR_X, RATE_A, BR_STATUS = 3, 8, 9, 4, 6, 11
REPLACE, SCALE, ADD = 1, 2, 3


@dataclass
class Contingency:
    lines: set[int] = field(default_factory=set)
    links: set[int] = field(default_factory=set)
    units: dict[int, float] = field(default_factory=dict)  # the share of its output that each loses
    loads: dict[int, tuple[float, float]] = field(default_factory=dict)  # a factor, and MW to add
    reactances: dict[int, float] = field(default_factory=dict)  # factors
    ratings: dict[tuple[int, int], float] = field(default_factory=dict)  # by tier and line

    def is_one_line(self) -> bool:
        return len(self.lines) == 1 and self == Contingency(self.lines)

    def lose(self, grid: Grid, element: str) -> "Contingency":
        if element in grid.lines.ids:
            self.lines.add(grid.lines.ids.index(element))
        elif element in grid.links.ids:
            self.links.add(grid.links.ids.index(element))
        else:
            self.units[grid.units.ids.index(element)] = 1
        return self

    def change(self, table: int, row: int, column: int, how: int, value: float) -> None:
        if (table, column, value) == (BRANCH, BR_STATUS, 0):
            self.lines.add(row)
        elif (table, column, how) == (BRANCH, BR_X, SCALE):
            self.reactances[row] = value
        elif (table, how) == (BRANCH, REPLACE) and RATE_A <= column < RATE_A + 3:
            self.ratings[column - RATE_A, row] = value
        elif (table, column, value) == (GEN, GEN_STATUS, 0) or (table, column, how) == (GEN, PMAX, SCALE):
            self.units[row] = 1 - (1 - self.units.get(row, 0)) * value
        elif (table, column) == (BUS, PD) and row not in self.loads:
            self.loads[row] = {REPLACE: (0.0, value), SCALE: (value, 0.0), ADD: (1.0, value)}[how]
        else:
            raise ValueError(f"the peer does not read a change to column {column} of table {table}")


def read_contingencies(security: str | Path, grid: Grid) -> tuple[Flags, list[Contingency]]:
    """The lines that are lost alone, and all the other contingencies."""
    if isinstance(security, Path):
        listed = _change_table(security) if security.suffix == ".m" else _table_of_ids(security, grid)
    else:
        everything = grid.lines.ids + grid.links.ids + grid.units.ids
        elements = {"none": [], "n-1": grid.lines.ids, "n-1-all": everything}[security]
        listed = [Contingency().lose(grid, element) for element in elements]
    alone = [line for each in listed if each.is_one_line() for line in each.lines]
    return np.isin(np.arange(len(grid.lines.ids)), alone), [each for each in listed if not each.is_one_line()]


def _table_of_ids(path: Path, grid: Grid) -> list[Contingency]:
    named: dict[str, Contingency] = defaultdict(Contingency)
    for row in csv.DictReader(path.read_text().splitlines()):
        element = row.get("element") or row["line"]
        named[row.get("contingency", element)].lose(grid, element)
    return list(named.values())


def _change_table(path: Path) -> list[Contingency]:
    labelled: dict[str, Contingency] = defaultdict(Contingency)
    for text in re.findall(r"^\s*(\d.*);", path.read_text(), re.MULTILINE):
        label, _, table, row, column, how, value = text.split()
        labelled[label].change(int(table), int(row) - 1, int(column), int(how), float(value))
    return list(labelled.values())
