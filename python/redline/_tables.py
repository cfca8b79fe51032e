"""Reads result tables.

Every column's type is given. Left to itself pandas guesses it anew for each chunk of rows, and takes ids such
as 007, 1e3, NA and True for numbers, gaps and flags.
"""

import contextlib
import csv
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from . import _core

TEXT_COLUMNS = ("line", "bus", "contingency", "from", "to", "name", "area", "kind", "status", "error")
RISK_TEXT_COLUMNS = ("measure", "line", "element", "out")
FORMULA_GUARD = "'"
NOT_A_NUMBER = ["", "nan", "-nan"]


def read_periods(path: Path, dtype: str) -> pd.DataFrame:
    """A table with a row a period and only numbers."""
    time, *ids = _header_of(path)
    # By position, since pandas would rename an element that is called `time`.
    types: dict[int, object] = {0: str} | dict.fromkeys(range(1, len(ids) + 1), "float64")
    table = pd.read_csv(path, header=0, names=list(types), dtype=types)
    times = pd.DatetimeIndex(pd.to_datetime(table.pop(0), format="ISO8601"), name=time)
    columns = [name.removeprefix(FORMULA_GUARD) for name in ids]
    return pd.DataFrame(table.to_numpy(dtype), index=times, columns=columns)


def read_list(path: Path) -> pd.DataFrame:
    """A table of both text and numbers, indexed by its first column."""
    header = _header_of(path)
    axes = header[1 : header.index("status")] if header[0] == "run" else []
    spells = header if header[0] == "element" else []
    return _read_mixed(path, header, axes, (*TEXT_COLUMNS, *spells)).set_index(header[0])


def read_risk(path: Path, key: str) -> pd.DataFrame:
    """A table of risk, indexed by the axes other than `sample` and then by the column `key`."""
    header = _header_of(path)
    axes = header[1 : header.index(key)]
    return _read_mixed(path, header, axes, RISK_TEXT_COLUMNS).set_index([*axes, key])


def failed_runs(path: Path) -> Iterator[tuple[int, str, str]]:
    """The number, status and error of each, from a table of runs that may be larger than memory."""
    with path.open(newline="", encoding="utf-8") as file:
        rows = csv.reader(file)
        status = next(rows).index("status")
        for row in rows:
            if row[status] != "ok":
                yield int(row[0]), row[status], row[-1].removeprefix(FORMULA_GUARD)


def _read_mixed(path: Path, header: list[str], axes: list[str], words: tuple[str, ...]) -> pd.DataFrame:
    texts = [name for name in header if name in (*words, *axes, "time")]
    table = pd.read_csv(
        path,
        dtype=dict.fromkeys(texts, str),
        keep_default_na=False,
        na_values={name: NOT_A_NUMBER for name in header if name not in texts},
        low_memory=False,  # whether a column of numbers is whole is decided on all of it
    )
    for name in texts:
        table[name] = table[name].str.removeprefix(FORMULA_GUARD)
        if name in ("time", "start", "end"):
            table[name] = pd.to_datetime(table[name].replace("none", None), format="ISO8601")
        elif name in axes:
            table[name] = _axis_values(name, table[name])
    return table


def _header_of(path: Path) -> list[str]:
    with path.open(newline="", encoding="utf-8") as file:
        if header := next(csv.reader(file), None):
            return header
    raise _core.InputError(f"{path}: it is empty")


def _axis_values(name: str, labels: pd.Series) -> pd.Series:
    """Numbers or flags if every label is one, and otherwise text. Ids and files are always text."""
    option = _core.find_option(name.removesuffix("_option"))
    if option.is_file or option.repeatable or option.is_list:
        return labels
    if labels.isin(["true", "false"]).all():
        return labels == "true"
    for dtype in ("int64", "float64"):
        with contextlib.suppress(ValueError, OverflowError):
            return labels.astype(dtype)
    return labels
