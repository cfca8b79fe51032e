"""From Python values to the text that the command line's options take."""

import datetime
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from . import _contingencies, _core, _fleet_tables, _inputs, _uncertainty
from ._bridges.grid import Grid
from ._core import InputError

FilePath: TypeAlias = str | os.PathLike[str]

# They turn 0.30000000000000004 back into the 0.3 that a range meant.
AXIS_DIGITS = 15
# A range within this is passed on as it is, without listing its values.
LARGEST_RANGE_END = 2**30


def options() -> pd.DataFrame:
    """The keywords of run, compare and sweep, with their defaults and meanings."""
    defaults = _core.Request()
    rows = [
        (
            option.key,
            " ".join(defaults.get(option.key)),
            " ".join(task.name for task in _core.Task if option.serves(task)),
            option.help,
        )
        for option in _core.option_table()
    ]
    return pd.DataFrame(rows, columns=["option", "default", "commands", "meaning"]).set_index("option")


def set_option(request: _core.Request, name: str, value: object) -> None:
    request.set(name, _option_text(request, _core.find_option(name), value))


def set_axis(request: _core.Request, name: str, values: object) -> None:
    option = _core.find_option(name)
    if isinstance(values, range) and values and max(abs(values.start), abs(values.stop)) < LARGEST_RANGE_END:
        request.set_range_axis(name, values.start, values.step, len(values))
        return
    choices = [
        f"{choice:.{AXIS_DIGITS}g}" if isinstance(choice, float) else choice for choice in _items_of(values)
    ]
    request.set_axis(name, [_option_text(request, option, choice) for choice in choices])


def _items_of(value: Any) -> list[object]:
    single = isinstance(value, str | bytes | Mapping | pd.DataFrame) or _inputs.is_timed_series(value)
    if single or not isinstance(value, Iterable):
        return [value]
    # A set's order changes from one process to the next, and with it the numbers of a sweep's runs.
    return sorted(value, key=str) if isinstance(value, set | frozenset) else list(value)


def _option_text(request: _core.Request, option: _core.Option, value: object) -> list[str]:
    if value is None:
        return []
    if option.key == "security" and not isinstance(value, str | os.PathLike):
        return [_contingencies.option_text(request, value)]
    items = [_item_text(request, option, item) for item in _items_of(value)]
    return [",".join(items)] if option.is_list else items


def _item_text(request: _core.Request, option: _core.Option, item: object) -> str:
    match item:
        case str():
            return str(item)
        case os.PathLike():
            return os.fsdecode(item)
        case bool() | np.bool_():
            return "true" if item else "false"
        case datetime.timedelta() | np.timedelta64():
            return f"{pd.Timedelta(item).total_seconds():.{AXIS_DIGITS}g}s"
        case datetime.date() | np.datetime64():
            return str(pd.Timestamp(item).isoformat())
        case numbers.Integral():
            return str(int(item))
        case numbers.Real():
            return repr(float(item))
        case Grid():
            return _inputs.hold_grid(request, item)
        case Mapping() if option.key == "case":
            return _inputs.hold_case(request, item)
        case Mapping() if option.key == "uncertainty":
            return request.hold_text(_uncertainty.toml_text(item))
    if option.key in ("series", "forecast") and isinstance(item, pd.DataFrame | pd.Series):
        return _inputs.hold_series(request, item)
    if option.key in _fleet_tables.ID_COLUMNS and isinstance(item, pd.DataFrame):
        return request.hold_text(_fleet_tables.csv_text(item, option.key))
    raise InputError(f"--{option.key.replace('_', '-')}: it does not take a {type(item).__name__}")
