"""A pandapower net as the parts of the converter see it, and what of it they do not read."""

from typing import Any

import numpy as np
import pandas as pd

from .elements import Element, Flags, elements_of, text_of
from .findings import Findings
from .grid import Grid
from .pandapower_profiles import Profiles

_EVERY = "name in_service type std_type geo "
_DISPATCHED = "bus p_mw q_mvar scaling controllable min_p_mw max_p_mw min_q_mvar max_q_mvar sn_mva "
_CAPABILITY = "id_q_capability_characteristic reactive_capability_curve curve_style "
# The columns that are read, or that bear only on short circuits, unbalanced flows and the like. None stands
# for a table whose columns pandapower itself works out.
KNOWN_COLUMNS = {
    "bus": "vn_kv zone min_vm_pu max_vm_pu",
    "line": None,
    "trafo": None,
    "trafo3w": None,
    "impedance": None,
    "shunt": None,
    "ward": None,
    "xward": None,
    "switch": "bus element et closed z_ohm in_ka",
    "load": _DISPATCHED + "const_z_p_percent const_i_p_percent const_z_q_percent const_i_q_percent",
    "motor": "bus pn_mech_mw loading_percent cos_phi cos_phi_n efficiency_percent efficiency_n_percent "
    "lrc_pu vn_kv scaling rx",
    "ext_grid": _DISPATCHED + "vm_pu va_degree slack_weight s_sc_max_mva s_sc_min_mva rx_min rx_max r0x0_max "
    "x0x_max r0x0_min x0x_min",
    "gen": _DISPATCHED + _CAPABILITY + "vm_pu min_vm_pu max_vm_pu slack slack_weight vn_kv xdss_pu rdss_ohm "
    "cos_phi pg_percent power_station_trafo",
    "sgen": _DISPATCHED + _CAPABILITY + "k rx current_source generator_type lrc_pu max_ik_ka kappa",
    "storage": _DISPATCHED + "soc_percent min_e_mwh max_e_mwh",
    "dcline": "from_bus to_bus p_mw loss_percent loss_mw vm_from_pu vm_to_pu max_p_mw min_q_from_mvar "
    "min_q_to_mvar max_q_from_mvar max_q_to_mvar",
    "poly_cost": "element et cp0_eur cp1_eur_per_mw cp2_eur_per_mw2 cq0_eur cq1_eur_per_mvar "
    "cq2_eur_per_mvar2",
    "pwl_cost": "element et power_type points",
}
WITH_IDS = ("line", "trafo", "trafo3w", "impedance", "xward", "ext_grid", "gen", "sgen", "storage", "dcline")
REFUSED = (
    "tcsc",
    "bus_dc",
    "line_dc",
    "vsc",
    "vsc_stacked",
    "vsc_bipolar",
    "b2b_vsc",
    "load_dc",
    "source_dc",
)
REACTIVE_ONLY = ("svc", "ssc")
UNBALANCED = ("asymmetric_load", "asymmetric_sgen")


class Source:
    def __init__(self, net: Any, profiles: Profiles, findings: Findings) -> None:
        self.net, self.findings = net, findings
        self.grid = Grid(float(net.sn_mva), findings)
        self.tables = {name: self._elements(name, profiles) for name in KNOWN_COLUMNS}
        for table, column in profiles:
            if table not in KNOWN_COLUMNS:
                findings.warn("Profiles of other tables are not carried over", f"{table}.{column}")
        self.live: list[bool] = []  # by bus of the grid
        self._name_other_tables()
        self._give_ids()

    def _elements(self, name: str, profiles: Profiles) -> list[Element]:
        table = self.net[name]
        if (known := KNOWN_COLUMNS[name]) is not None:
            for column in table.columns.difference((_EVERY + known).split()):
                if table[column].notna().any():
                    self.findings.warn(
                        "Columns that are not pandapower's own are not read", f"{name}.{column}"
                    )
        own = {column: frame for (of, column), frame in profiles.items() if of == name}
        return list(elements_of(name, table, own, self.findings).values())

    def _name_other_tables(self) -> None:
        for name, table in self.net.items():
            is_elements = isinstance(table, pd.DataFrame) and "in_service" in table
            if not is_elements or name in (*KNOWN_COLUMNS, "controller") or name.startswith(("_", "res_")):
                continue
            used = [f"{name} {index}" for index in table.index[table["in_service"].astype(bool)]]
            if not used:
                continue
            self.grid.beyond_ac_model = f"the net has {used[0]}, which Redline's AC model lacks"
            if name in REFUSED:
                self.findings.refuse("Redline has no DC grids, converters or controlled reactances", *used)
            elif name in UNBALANCED:
                self.findings.warn("As in pandapower's OPF, asymmetric elements are left out", *used)
            elif name not in REACTIVE_ONLY:
                self.findings.warn("Elements of a table that Redline does not know are left out", *used)

    def _give_ids(self) -> None:
        buses = self.tables["bus"]
        names = [bus.cell("name") for bus in buses]
        has_names = any(map(text_of, names))
        self.grid.bus_ids.give(buses, names if has_names else [bus.index for bus in buses])
        named = [element for table in WITH_IDS for element in self.tables[table]]
        named += [switch for switch in self.tables["switch"] if switch.cell("et") == "b"]
        named += [load for load in self.tables["load"] if load.cell("controllable")]
        self.grid.ids.give(named, [element.cell("name") for element in named])

    def on(self, element: Element, *buses: int) -> Flags:
        """When it is in service, at buses that are."""
        return np.logical_and(element.over_time("in_service", 1), all(self.live[bus] for bus in buses))

    def name_unread_profiles(self) -> None:
        for elements in self.tables.values():
            for element in elements:
                for column in sorted(element.profiles.keys() - element.profiles_read):
                    element.warn(f"A profile of {column} is not carried over, so the table's value holds")
