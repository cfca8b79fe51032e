"""pandapower's buses, branches and switches.

pandapower works out the impedances, taps and shunts itself, from a copy of the net in which everything is in
service and no buses are fused. So every kind of tap changer comes out as it does there.
"""

import copy
import json
import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .elements import Element, Flags, Values, carry_each, text_of
from .grid import ALWAYS, Bus, Line, Reactive, Unit, islands_of
from .pandapower_source import REACTIVE_ONLY, REFUSED, UNBALANCED, Source

BR_R, BR_X, BR_B, TAP, SHIFT = 2, 3, 4, 8, 9
GS, BS = 4, 5
BRANCH_TABLES = ("line", "trafo", "trafo3w", "impedance")
WINDINGS = ("hv", "mv", "lv")
SWITCH_RX_RATIO = 0.5  # rundcopp's
UNLIMITED = np.array([math.inf])


def _worked_out(net: Any) -> tuple[Values, Values, dict[str, tuple[int, int]]]:
    """In MATPOWER's columns, a row for each bus and for each branch; and each table's span of branches."""
    from pandapower import create_ext_grid
    from pandapower.converter.pypower.to_ppc import to_ppc
    from pandapower.pd2ppc import _pd2ppc

    plain = copy.deepcopy(net)
    others = ("switch", "ext_grid", "gen", "sgen", "load", "storage", "dcline", "poly_cost", "pwl_cost")
    for name in (*others, *REFUSED, *REACTIVE_ONLY, *UNBALANCED):
        if name in plain:
            plain[name] = plain[name].iloc[:0].copy()
    for name in ("bus", *BRANCH_TABLES):
        plain[name]["in_service"] = True
    create_ext_grid(plain, plain.bus.index[0])
    # This sets the options, but gives only a part of the rows and columns.
    to_ppc(plain, check_connectivity=False, init="flat", mode="pf")
    whole, _ = _pd2ppc(plain)
    lookups = plain._pd2ppc_lookups
    return whole["bus"][lookups["bus"][net.bus.index]], whole["branch"].real, lookups["branch"]


class Branches:
    def __init__(self, source: Source) -> None:
        from pandapower.pypower import idx_brch

        self.source, self.grid = source, source.grid
        self.conductance_column = idx_brch.BR_G
        self.asymmetry_columns = [getattr(idx_brch, f"BR_{part}_ASYM") for part in "RXGB"]
        carry_each(source.tables["bus"], self._carry_bus)
        self._require_buses()
        shunts, self.rows, self.spans = _worked_out(source.net)
        for bus, row in zip(self.grid.buses, shunts, strict=True):
            bus.shunt, bus.reactive_shunt = row[GS], row[BS]

        self.closed: dict[tuple[str, Hashable, Hashable], Flags] = {}  # by et, element and bus
        self.positions = {id(each): k for table in source.tables.values() for k, each in enumerate(table)}
        carry_each([each for each in source.tables["switch"] if each.cell("et") != "b"], self._note_switch)
        carry_each(source.tables["line"], self._carry_line)
        carry_each(source.tables["trafo"], self._carry_trafo)
        carry_each(source.tables["trafo3w"], self._carry_trafo3w)
        carry_each(source.tables["impedance"], self._carry_impedance)
        carry_each(source.tables["xward"], self._carry_xward)
        carry_each([each for each in source.tables["switch"] if each.cell("et") == "b"], self._carry_coupler)
        self._take_out_islands_without_slack()

    def _carry_bus(self, element: Element) -> None:
        bus = Bus(element.id, text_of(element.cell("name")), text_of(element.cell("zone")), _place(element))
        bus.min_voltage, bus.max_voltage = (
            element.number("min_vm_pu", 0),
            element.number("max_vm_pu", math.inf),
        )
        self.grid.add_bus(element, bus)
        self.source.live.append(element.in_service)

    def _require_buses(self) -> None:
        """pandapower's own conversion would fail on a missing one, without saying where."""
        buses = self.source.net.bus.index
        for name in (*BRANCH_TABLES, "shunt", "ward", "xward", "motor"):
            table = self.source.net[name]
            for column in table.columns.intersection(
                ["bus", "from_bus", "to_bus", "hv_bus", "mv_bus", "lv_bus"]
            ):
                for index in table.index[~table[column].isin(buses)]:
                    self.source.findings.refuse(
                        f"The {column} is not among the network's buses", f"{name} {index}"
                    )
        self.source.findings.raise_refusals()

    def _note_switch(self, switch: Element) -> None:
        key = (switch.cell("et"), switch.cell("element"), switch.cell("bus"))
        self.closed[key] = np.logical_and(self.closed.get(key, ALWAYS), switch.over_time("closed"))

    def _on(self, element: Element, et: str, *columns: str) -> Flags:
        """A branch is out while a switch at either end is open."""
        on = self.source.on(element, *(self.grid.bus_of(element, column) for column in columns))
        for column in columns:
            on = on & self.closed.get((et, element.index, element.cell(column)), ALWAYS)
        return on

    def _add(self, element: Element, line: Line, rating: Values, on: Flags, winding: int = 0) -> None:
        """The rows of a table are in its order, and those of three windings one winding after the other."""
        first = self.spans[element.table][0] + winding * len(self.source.tables[element.table])
        row = self.rows[first + self.positions[id(element)]]
        line.tap, line.shift = row[TAP] or 1, math.radians(row[SHIFT])
        line.resistance, line.reactance = row[BR_R], row[BR_X] * line.tap
        line.charging, line.conductance = row[BR_B], row[self.conductance_column]
        if on.any() and not np.allclose(row[self.asymmetry_columns], 0):
            self.grid.beyond_ac_model = f"{element} differs by direction, which Redline's AC model lacks"
        if on.any() and element.cell("max_loading_percent_nminus1") is not None:
            element.warn("A max_loading_percent_nminus1 is not read; give emergency ratings in its place")
        # pandapower takes both 0 and NaN for no limit.
        self.grid.add_line(element, line, np.where(np.isnan(rating) | (rating == 0), math.inf, rating), on)

    def _add_between(self, element: Element, et: str, start: str, end: str, rating: Values) -> None:
        line = Line(element.id, self.grid.bus_of(element, start), self.grid.bus_of(element, end))
        self._add(element, line, rating, self._on(element, et, start, end))

    def _kilovolts(self, element: Element, column: str) -> float:
        return self.source.tables["bus"][self.grid.bus_of(element, column)].number("vn_kv")

    def _carry_line(self, line: Element) -> None:
        size = math.sqrt(3) * self._kilovolts(line, "from_bus") * line.over_time("max_i_ka")
        self._add_between(line, "l", "from_bus", "to_bus", size * _usable_share(line))

    def _carry_trafo(self, trafo: Element) -> None:
        self._add_between(trafo, "t", "hv_bus", "lv_bus", trafo.number("sn_mva") * _usable_share(trafo))

    def _carry_impedance(self, impedance: Element) -> None:
        self._add_between(impedance, "", "from_bus", "to_bus", np.array([impedance.number("sn_mva")]))

    def _inner_bus(self, element: Element, part: str) -> int:
        self.source.live.append(True)
        return self.grid.add_bus(element, Bus(self.grid.bus_ids.new(f"{element.id}_{part}")), inner=True)

    def _carry_trafo3w(self, trafo: Element) -> None:
        star = self._inner_bus(trafo, "star")
        for winding, side in enumerate(WINDINGS):
            outer = self.grid.bus_of(trafo, f"{side}_bus")
            ends = (outer, star) if side == "hv" else (star, outer)
            rating = trafo.number(f"sn_{side}_mva") * trafo.over_time("max_loading_percent") / 100
            line = Line(self.grid.ids.new(f"{trafo.id}_{side}"), *ends)
            self._add(trafo, line, rating, self._on(trafo, "t3", f"{side}_bus"), winding)

    def _carry_xward(self, xward: Element) -> None:
        """Its voltage source is a condenser behind an impedance, and so acts only in AC."""
        inner, on = self._inner_bus(xward, "source"), self._on(xward, "", "bus")
        self._add(xward, Line(xward.id, self.grid.bus_of(xward), inner), UNLIMITED, on)
        self.grid.buses[inner].regulated, self.grid.buses[inner].voltage = True, xward.number("vm_pu")
        unit = Unit(self.grid.ids.new(f"{xward.id}_source"), inner, reactive=Reactive(-math.inf, math.inf))
        self.grid.add_unit(xward, unit, np.zeros(1), np.zeros(1), on, np.ones(1))

    def _carry_coupler(self, switch: Element) -> None:
        """pandapower fuses the two buses. A tie does the same, and leaves each its name."""
        line = Line(switch.id, self.grid.bus_of(switch), self.grid.bus_of(switch, "element"))
        impedance = (
            max(switch.number("z_ohm", 0), 0) * self.grid.base_mva / self._kilovolts(switch, "bus") ** 2
        )
        line.reactance = impedance / math.hypot(1, SWITCH_RX_RATIO)
        line.resistance = SWITCH_RX_RATIO * line.reactance
        on = np.logical_and(self.source.on(switch, line.from_bus, line.to_bus), switch.over_time("closed"))
        self.grid.add_line(switch, line, UNLIMITED, on)

    def _take_out_islands_without_slack(self) -> None:
        grid, source = self.grid, self.source
        island, _ = islands_of(len(grid.buses), [line for line in grid.lines if line.in_service])
        slacks = source.tables["ext_grid"] + [gen for gen in source.tables["gen"] if gen.cell("slack")]
        fed = set()

        def feed(slack: Element) -> None:
            if source.on(slack, bus := grid.bus_of(slack)).any():
                fed.add(island[bus])

        carry_each(slacks, feed)
        if not fed:
            source.findings.refuse("There is no ext_grid in service, and no gen that is a slack")
        for number, element in enumerate(source.tables["bus"]):
            if source.live[number] and island[number] not in fed:
                element.warn("As in pandapower, buses with no path to a slack are left out, with all at them")
        for number, bus in enumerate(grid.buses):
            if not source.live[number] or island[number] not in fed:
                source.live[number], bus.shunt, bus.reactive_shunt = False, 0, 0


def _usable_share(branch: Element) -> Values:
    return (
        branch.over_time("max_loading_percent")
        / 100
        * branch.over_time("df", 1)
        * branch.number("parallel", 1)
    )


def _place(bus: Element) -> tuple[float, ...]:
    """From GeoJSON. It serves only the report's map, so anything else is passed over."""
    try:
        longitude, latitude = map(float, json.loads(bus.cell("geo"))["coordinates"])
    except (TypeError, ValueError, KeyError):
        return ()
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 360 else ()
