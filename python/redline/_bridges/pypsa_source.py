"""A PyPSA network as the parts of the converter see it. They only read it."""

from typing import Any

import numpy as np

from . import pypsa_audit
from .elements import Element, Flags, Values, elements_of
from .findings import Findings, Unfit
from .grid import Grid
from .pypsa_time import clock_of

BASE_MVA = 100  # PyPSA's own per-unit values are on 1 MVA
WITH_IDS = ("Line", "Transformer", "Generator", "Link", "StorageUnit", "Store")


class Source:
    def __init__(self, network: Any) -> None:
        self.network = network
        self.findings = findings = Findings()
        pypsa_audit.refuse_other_problems(network, findings)
        self.tables = {name: self._elements(name) for name in pypsa_audit.READ}
        self.buses = {bus.index: bus for bus in self.tables["Bus"]}
        stores = self.tables["StorageUnit"] + self.tables["Store"]
        self.clock = clock_of(network, any(store.in_service for store in stores), findings)

        self.grid = Grid(BASE_MVA, findings)
        named = [element for table in WITH_IDS for element in self.tables[table]]
        self.grid.ids.give(named, [element.index for element in named])
        self.grid.bus_ids.give(self.tables["Bus"], list(self.buses))

    def _elements(self, name: str) -> list[Element]:
        component = self.network.components[name]
        inputs = pypsa_audit.inputs_of(component).index
        profiles = {
            attribute: frame.reindex(self.network.snapshots)
            for attribute, frame in component.dynamic.items()
            if attribute in inputs and len(frame.columns)
        }
        elements = list(elements_of(name, component.static, profiles, self.findings).values())
        pypsa_audit.name_what_is_unread(component, elements, self.findings)
        return elements

    def capacity(self, element: Element, nominal: str, fixed: float | None = None) -> float:
        """`fixed` stands in for the element's own."""
        given = element.number(nominal) if fixed is None else fixed
        if not element.cell(f"{nominal}_extendable"):
            return given
        if element.cell(f"{nominal}_set") is not None:
            element.warn(f"Extendable capacity is fixed at {nominal}_set, and its capital cost is left out")
            return element.number(f"{nominal}_set")
        if self.network.is_solved:
            element.warn(f"Extendable capacity is fixed at {nominal}_opt, and its capital cost is left out")
            return element.number(f"{nominal}_opt")
        element.warn(
            f"Redline builds nothing, so extendable capacity is fixed at {nominal}. Optimise the network "
            f"first to fix it at {nominal}_opt"
        )
        return min(max(given, element.number(f"{nominal}_min")), element.number(f"{nominal}_max"))


def active(element: Element) -> Flags:
    return np.array([element.in_service])


def times_capacity(shares: Values, capacity: float) -> Values:
    """As in PyPSA, no share of an infinite capacity is 0."""
    return np.multiply(shares, capacity, out=np.zeros(len(shares)), where=shares != 0)


def power_limits(element: Element, capacity: float) -> tuple[Values, Values]:
    """Of a generator or a link. A p_set fixes the power at the snapshots for which it is given."""
    lower, upper = (times_capacity(element.over_time(name), capacity) for name in ("p_min_pu", "p_max_pu"))
    fixed = element.over_time("p_set")
    if ((fixed < lower) & ~np.isclose(fixed, lower) | (fixed > upper) & ~np.isclose(fixed, upper)).any():
        raise Unfit("A p_set lies outside its limits, so PyPSA has no solution either")
    return np.where(np.isnan(fixed), lower, fixed), np.where(np.isnan(fixed), upper, fixed)
