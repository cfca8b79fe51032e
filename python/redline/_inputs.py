"""Hands cases and series that are in memory to the library, which checks them as it does files."""

import contextlib
from collections.abc import Mapping, Sized
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core, _pandapower
from ._bridges.grid import Grid
from ._core import InputError
from ._warnings import warn

CASE_TABLES = ("bus", "gen", "branch", "gencost", "dcline", "dclinecost")
NEEDED_FIELDS = ("baseMVA", "bus", "gen", "branch")
TIME_COLUMNS = ("time", "timestamp", "datetime", "date", "snapshot")
INDEX_COLUMNS = ("index", "unnamed: 0")  # from reset_index() and read_csv()


def hold_case(request: _core.Request, case: Mapping[str, Any]) -> str:
    case = case.get("mpc", case)
    if missing := [field for field in NEEDED_FIELDS if field not in case]:
        raise InputError(
            f"the case has no {', '.join(missing)}; give a dict in MATPOWER's form, such as PYPOWER's "
            "case9() or pandapower's to_ppc(net, mode='opf')"
        )
    if str(np.squeeze(case.get("version", 2))) not in ("2", "2.0"):
        raise InputError("a case in memory must be in version 2 of MATPOWER's format")
    base = _case_table(case, "baseMVA")
    if base.size != 1:
        raise InputError("the case's baseMVA must be one number")
    bus, gen, branch, gencost, dcline, dclinecost = (_case_table(case, name) for name in CASE_TABLES)
    _pandapower.refuse_unmodelled(case, dcline)
    from_pandapower = _pandapower.made(case, branch)
    notes = _pandapower.clear_placeholders(gen, branch, gencost) if from_pandapower else []
    conductances, beyond_ac = _pandapower.ac_data(case, bus, gen, branch) if from_pandapower else ([], "")
    try:
        switches = _case_table(case, "switch")
    except InputError:
        switches = np.empty((0, 0))  # The library says that they are left out.
    market = _market_fields(case)
    market_tables = _tables_among(market)
    return request.hold_case(
        base.item(),
        bus,
        gen,
        branch,
        gencost,
        dcline,
        dclinecost,
        switches,
        _names(case, "bus_name"),
        2 if "version" in case else 0,
        [str(field) for field, value in {**case, **market}.items() if _holds_anything(value)],
        notes,
        _names(case, "genfuel"),
        list(market_tables),
        list(market_tables.values()),
        np.array(conductances, dtype=float, ndmin=2),
        beyond_ac,
    )


def hold_grid(request: _core.Request, grid: Grid) -> str:
    series = grid.series_table()
    return request.hold_grid(grid, "" if series is None else hold_series(request, series), grid.content())


def _names(case: Mapping[str, Any], field: str) -> list[str]:
    return [str(np.squeeze(name)) for name in np.ravel(np.array(case.get(field, ()), dtype=object))]


def _market_fields(case: Mapping[str, Any]) -> dict[str, Any]:
    """Those of reserves, interfaces and storage, by names such as `reserves.req`."""
    fields = {"storage": case.get("storage")}
    for outer in ("reserves", "if"):
        if isinstance(inner := case.get(outer), Mapping):
            fields |= {f"{outer}.{name}": value for name, value in inner.items()}
    return fields


def _tables_among(fields: Mapping[str, Any]) -> dict[str, NDArray[np.float64]]:
    """The library refuses the others, but only if the run needs them."""
    tables = {}
    for name in fields:
        with contextlib.suppress(InputError):
            tables[name] = _case_table(fields, name)
    return tables


def _holds_anything(value: Any) -> bool:
    if hasattr(value, "shape"):
        return 0 not in value.shape
    return len(value) > 0 if isinstance(value, Sized) else value is not None


def _case_table(case: Mapping[str, Any], name: str) -> NDArray[np.float64]:
    try:
        # pandapower keeps branches as complex numbers, though the columns of MATPOWER's format are real.
        table = np.array(np.real(np.asarray(case.get(name, ()))), dtype=float, order="C", ndmin=2)
    except (TypeError, ValueError) as error:
        raise InputError(f"the case's {name} is not a table of numbers: {error}") from None
    if table.ndim > 2:
        raise InputError(f"the case's {name} has {table.ndim} dimensions, not 2")
    return table if table.size else np.empty((0, 0))


def is_timed_series(value: Any) -> bool:
    return isinstance(value, pd.Series) and isinstance(value.index, pd.DatetimeIndex | pd.PeriodIndex)


def hold_series(request: _core.Request, table: pd.DataFrame | pd.Series) -> str:
    if isinstance(table, pd.Series):
        if table.name is None:
            raise InputError("a Series needs a name that says what it is, such as 'load'")
        table = table.to_frame()
    table = _indexed_by_time(table)
    times = _times_of(table.index)
    table = _without_remarks(table)
    local = _seconds(times.tz_localize(None))
    offsets = local[:0] if times.tz is None else local - _seconds(times.tz_convert(None))
    values = np.empty(table.shape[::-1])
    for row, (name, column) in zip(values, table.items(), strict=True):
        try:
            if column.dtype.kind in "mMc":
                raise TypeError(f"it holds {column.dtype}")
            row[:] = column.to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise InputError(f"the series' column {name!r} is not of numbers: {error}") from None
    return request.hold_series(local, offsets, [str(name) for name in table.columns], values)


def _indexed_by_time(table: pd.DataFrame) -> pd.DataFrame:
    """Finds the times under the names that a file may use, and drops row numbers that pandas left."""
    names = {str(name).strip().lower(): name for name in table.columns}
    candidates = TIME_COLUMNS + INDEX_COLUMNS if table.index.inferred_type == "integer" else ("time",)
    if found := next((key for key in candidates if key in names), None):
        table = table.set_index(names.pop(found))
    return table.drop(columns=[names[key] for key in INDEX_COLUMNS if key in names])


def _without_remarks(table: pd.DataFrame) -> pd.DataFrame:
    """As in a file, skips a column that names no series and holds more words than numbers, or nothing."""

    def holds_remarks(name: str, column: pd.Series) -> bool:
        if ":" in name or name.strip().lower() == "load":
            return False
        cells = column.dropna()
        numbers = pd.to_numeric(cells.astype(str), errors="coerce").count()
        return bool(numbers == 0 or 2 * numbers < len(cells))

    skipped = np.array([holds_remarks(str(name), column) for name, column in table.items()], dtype=bool)
    if skipped.all() or not skipped.any():
        return table
    warn(f"Columns that hold no series are skipped: {', '.join(map(repr, table.columns[skipped]))}.")
    return table.loc[:, ~skipped]


def _times_of(index: pd.Index) -> pd.DatetimeIndex:
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if index.inferred_type in ("string", "datetime", "date"):
        try:
            # Any other form may have the day or the month first.
            index = pd.to_datetime(index, format="ISO8601")
        except ValueError:
            raise InputError("the series' times must be like 2020-07-15 14:30, and in one zone") from None
    if not isinstance(index, pd.DatetimeIndex):
        raise InputError("a series needs times: give it a DatetimeIndex or a column 'time'")
    if index.hasnans or index.microsecond.any() or index.nanosecond.any():
        raise InputError("the series' times must be whole seconds, with none missing")
    return index


def _seconds(times: pd.DatetimeIndex) -> NDArray[np.int64]:
    return np.array(times.as_unit("s").asi8, dtype=np.int64)
