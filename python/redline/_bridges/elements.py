"""The rows of a network's tables, with their values over time and their ids."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .findings import Findings, Unfit

# One value for each time, or a single one for all times. NumPy broadcasts the one against the other.
Values: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]


def varies(values: Values | Flags) -> bool:
    return len(values) > 1 and bool((values != values[0]).any())


@dataclass
class Element:
    table: str
    index: Hashable
    cells: dict[str, Any]
    findings: Findings
    profiles: dict[str, Values] = field(default_factory=dict)  # by column; they replace its cell
    profiles_read: set[str] = field(default_factory=set)
    id: str = ""

    def __str__(self) -> str:
        return f"{self.table} {self.index!r}"

    def cell(self, column: str, default: Any = None) -> Any:
        """`default` stands in for an empty cell, and for a column that the table lacks."""
        value = self.cells.get(column)
        return default if pd.api.types.is_scalar(value) and pd.isna(value) else value

    def number(self, column: str, default: float = math.nan) -> float:
        try:
            return float(self.cell(column, default))
        except (TypeError, ValueError):
            raise Unfit(f"The {column} is not a number") from None

    def over_time(self, column: str, default: float = math.nan) -> Values:
        if column not in self.profiles:
            return np.array([self.number(column, default)])
        self.profiles_read.add(column)
        return np.where(np.isnan(self.profiles[column]), default, self.profiles[column])

    def constant(self, column: str, default: float = math.nan) -> float:
        """For a quantity that has no series in Redline."""
        values = self.over_time(column, default)
        if not varies(values):
            return float(values[0])
        self.warn(f"Redline has no series of {column}, so its mean holds throughout")
        return float(values.mean())

    @property
    def in_service(self) -> bool:
        return bool(self.cell("active", self.cell("in_service", True)))

    def warn(self, sentence: str) -> None:
        self.findings.warn(sentence, str(self))


def elements_of(
    name: str, table: pd.DataFrame, profiles: Mapping[str, pd.DataFrame], findings: Findings
) -> dict[Hashable, Element]:
    """By index. Each of `profiles` is for one column, and has a column for each element that varies."""
    if not table.index.is_unique:
        findings.refuse(f"The index of the table {name} has duplicates")
        findings.raise_refusals()
    rows = zip(table.index.tolist(), table.to_dict("records"), strict=True)
    elements = {index: Element(name, index, cells, findings) for index, cells in rows}
    for column, frame in profiles.items():
        for index, values in zip(frame.columns, frame.to_numpy(float).T, strict=True):
            if index in elements:
                elements[index].profiles[column] = values
            else:
                findings.warn(f"A series of {column} is for no element, and is not used", f"{name} {index!r}")
    return elements


def carry_each(elements: Iterable[Element], carry: Callable[[Element], None]) -> None:
    """As in a case file, a fault in what is out of service stops nothing."""
    for element in elements:
        try:
            carry(element)
        except Unfit as cause:
            if element.in_service:
                element.findings.refuse(str(cause), str(element))
            else:
                element.warn(f"{cause}. These are out of service, and so are left out")


class Ids:
    """Hands out ids that are unique among one set of elements."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self.renamed: list[str] = []  # a text for each element that is not called by its name

    def give(self, elements: list[Element], names: list[Any]) -> None:
        """A name is kept if no other element has it. Otherwise the id is the table and the index."""
        texts = [text_of(name) for name in names]
        uses = Counter(texts)
        self._taken |= {text for text in texts if text and uses[text] == 1}
        for element, name, text in zip(elements, names, texts, strict=True):
            is_own = text != "" and uses[text] == 1
            element.id = text if is_own else self.new(f"{element.table}_{text_of(element.index)}")
            if not is_own or (isinstance(name, str) and name != text):
                self.renamed.append(f"{element} is {element.id}")

    def new(self, wanted: str) -> str:
        while wanted in self._taken:
            wanted += "_"
        self._taken.add(wanted)
        return wanted


def text_of(name: Any) -> str:
    """Without what a table's cell would lose: line breaks, and spaces at either end."""
    if pd.api.types.is_scalar(name) and pd.isna(name):
        return ""
    if isinstance(name, float) and name.is_integer():
        name = int(name)
    return "".join(letter if letter.isprintable() else " " for letter in str(name)).strip()
