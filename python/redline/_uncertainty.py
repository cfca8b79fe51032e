"""A dict of what is random as TOML, so that the library checks it as it does a file."""

import json
import numbers
from collections.abc import Iterable, Mapping

import numpy as np

from ._core import InputError


def toml_text(uncertainty: Mapping[str, object]) -> str:
    """Each key of the top level has a line, which is the one that a message names."""
    return "".join(f"{pair}\n" for pair in _pairs(uncertainty))


def _pairs(table: Mapping[str, object]) -> list[str]:
    return [f"{_value(str(key))} = {_value(value)}" for key, value in table.items() if value is not None]


def _value(value: object) -> str:
    match value:
        case str():
            return json.dumps(value, ensure_ascii=False)
        case bool() | np.bool_():
            return "true" if value else "false"
        case numbers.Integral() if not isinstance(value, np.timedelta64):
            return str(int(value))
        case numbers.Real() if not isinstance(value, np.timedelta64):
            return repr(float(value))
        case Mapping():
            return "{" + ", ".join(_pairs(value)) + "}"
        case set() | frozenset():  # whose order would change the checksum from one process to the next
            return _value(sorted(value, key=str))
        case Iterable() if not isinstance(value, bytes):
            return "[" + ", ".join(map(_value, value)) + "]"
    raise InputError(f"--uncertainty: it takes numbers, texts, lists and dicts, not a {type(value).__name__}")
