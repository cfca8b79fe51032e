"""Runs the redline program and reads what it writes."""

import csv
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from .grid import Floats
from .scenario import Scenario

ROOT = Path(__file__).resolve().parents[2]
NO_SOLUTION = 3


def program_path() -> Path:
    return Path(os.environ.get("REDLINE", ROOT / "build" / "redline")).resolve()


def data_folder() -> Path:
    """The public data sets. scripts/fetch-data fills data/public."""
    beside = ROOT.parent / "shared" / "data"
    usual = beside if beside.is_dir() else ROOT / "data" / "public"
    return Path(os.environ.get("REDLINE_DATA") or usual).resolve()


class RunFailed(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(f"exit {status}: {message}")
        self.status = status


@dataclass
class Table:
    """A result table with one row a period."""

    names: list[str]
    values: Floats

    @classmethod
    def read(cls, path: Path) -> "Table":
        header, *rows = csv.reader(path.read_text().splitlines())
        return cls(header[1:], np.array([row[1:] for row in rows], dtype=np.float64))

    def __getitem__(self, name: str) -> Floats:
        return self.values[:, self.names.index(name)]

    def select(self, names: list[str]) -> Floats:
        place = {name: k for k, name in enumerate(self.names)}
        return self.values[:, [place[name] for name in names]]


@dataclass
class Run:
    summary: dict[str, Any]
    tables: dict[str, Table]

    @property
    def seconds(self) -> float:
        return float(self.summary["seconds"]["simulate"])


TABLES = ("periods", "generation", "flows", "zones", "shed", "spill", "prices")


def command(scenario: Scenario, out: Path, *more: str) -> list[str]:
    return [str(program_path()), "run", *scenario.arguments(), "--threads", "1", "--out", str(out), *more]


def run(
    scenario: Scenario,
    *more: str,
    tables: tuple[str, ...] = TABLES,
    timeout: float | None = None,
    program: Path | None = None,
) -> Run:
    with TemporaryDirectory() as folder:
        out = Path(folder) / "out"
        words = command(scenario, out, "--tables", ",".join(tables) or "none", *more)
        words[0] = str(program or words[0])
        done = subprocess.run(words, capture_output=True, text=True, check=False, timeout=timeout)
        if done.returncode != 0:
            raise RunFailed(done.returncode, done.stderr.strip())
        summary = json.loads((out / "summary.json").read_text())
        return Run(summary, {name: Table.read(out / f"{name}.csv") for name in tables})
