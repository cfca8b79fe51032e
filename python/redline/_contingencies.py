"""Contingencies from Python values, as the text that `--security` takes."""

import csv
import io
import numbers
import os
import re
from collections.abc import Iterable, Mapping

import pandas as pd

from . import _core
from ._core import InputError

# No such id can be taken for a path, or for several ids.
PLAIN_ID = re.compile(r"[\w-]+")


def option_text(request: _core.Request, value: object) -> str:
    """Plain ids stay in the option, so that `redline verify` can check the result. All else is a table."""
    if isinstance(value, pd.DataFrame):
        raise InputError("--security: it does not take a DataFrame; give a list of ids, or a dict of them")
    if isinstance(value, Mapping | tuple) and not value:
        return "none"
    if isinstance(value, Mapping):
        return _held(request, [(str(name), _ids_in(lost)) for name, lost in value.items()])
    entries = [value] if isinstance(value, tuple) else _items_in(value)
    if not entries:
        return "none"
    if len(entries) == 1 and isinstance(entries[0], str | os.PathLike):
        return os.fsdecode(entries[0])
    groups = [_ids_in(entry) for entry in entries]
    if all(PLAIN_ID.fullmatch(id_) for ids in groups for id_ in ids):
        return ",".join("+".join(ids) for ids in groups)
    return _held(request, [("+".join(ids), ids) for ids in groups])


def _items_in(value: object) -> list[object]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [value]
    return sorted(value, key=str) if isinstance(value, set | frozenset) else list(value)


def _ids_in(lost: object) -> list[str]:
    items = _items_in(lost)
    if not items or any(
        isinstance(id_, bool) or not isinstance(id_, str | numbers.Integral) for id_ in items
    ):
        raise InputError(f"--security: a contingency is an id or a tuple of ids, and not {lost!r}")
    return [str(id_) for id_ in items]


def _held(request: _core.Request, named: list[tuple[str, list[str]]]) -> str:
    # The table's reader would make one contingency of two whose names differ only in case or padding.
    first_called: dict[bytes, tuple[str, list[str]]] = {}
    for name, ids in named:
        other, other_ids = first_called.setdefault(name.encode(errors="replace").strip().lower(), (name, ids))
        if other_ids != ids:
            raise InputError(f"--security: {other!r} and {name!r} count as one name; give each its own")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(["contingency", "element"])
    writer.writerows((name, id_) for name, ids in named for id_ in ids)
    return request.hold_text(text.getvalue())
