"""Names whatever a PyPSA network holds that the converter does not read.

Every input attribute is either in READ, or in WITHOUT_BEARING, or is warned of where it differs from its
default. So an attribute that a later PyPSA adds is never dropped in silence.
"""

from typing import Any

import pandas as pd

from .elements import Element
from .findings import Findings


def _capacity(nominal: str) -> str:
    return " ".join(nominal + ending for ending in ("", "_extendable", "_min", "_max", "_set"))


_BRANCH = f"bus0 bus1 type x r g b s_max_pu num_parallel v_ang_max {_capacity('s_nom')}"
_POWER = f"p_min_pu p_max_pu {_capacity('p_nom')}"
_COMMITMENT = (
    "start_up_cost shut_down_cost stand_by_cost min_up_time min_down_time up_time_before down_time_before "
    "ramp_limit_start_up ramp_limit_shut_down p_init"
)
READ = {
    "Bus": "v_nom x y v_mag_pu_set v_mag_pu_min v_mag_pu_max",
    "Load": "bus p_set sign",
    "ShuntImpedance": "bus b sign",
    "Line": _BRANCH,
    "Transformer": f"{_BRANCH} tap_ratio tap_side tap_position phase_shift phase_shift_min phase_shift_max",
    "Generator": (
        f"bus {_POWER} p_set sign marginal_cost marginal_cost_quadratic committable {_COMMITMENT} "
        "ramp_limit_up ramp_limit_down"
    ),
    # A link's rules for starts matter only if it is committable, and that is warned of.
    "Link": f"bus0 bus1 {_POWER} p_set efficiency delay {_COMMITMENT}",
    "StorageUnit": (
        f"bus {_POWER} sign marginal_cost max_hours efficiency_store efficiency_dispatch standing_loss "
        "inflow state_of_charge_initial cyclic_state_of_charge"
    ),
    "Store": f"bus {_capacity('e_nom')} sign e_min_pu e_max_pu e_initial e_cyclic standing_loss",
}
WITHOUT_BEARING = " ".join(
    [
        # Labels, and what only a power flow reads or PyPSA itself ignores.
        "name type carrier active unit location control q_set model weight v_ang_min length terrain_factor",
        # Investment, which is warned of by the element that is extendable.
        "capital_cost overnight_cost discount_rate fom_cost p_nom_mod s_nom_mod e_nom_mod",
        # These act only through investment periods, global constraints, maintenance or delays.
        "build_year lifetime state_of_charge_initial_per_period cyclic_state_of_charge_per_period",
        "e_initial_per_period e_cyclic_per_period efficiency",
        "maintenance_duration maintenance_pu maintenance_events cyclic_delay",
    ]
).split()
PIECEWISE_WITHOUT_LOSS = {("Generator", "marginal_cost"), ("Generator", "efficiency")}
TABLES_WITHOUT_BEARING = ("Carrier", "LineType", "TransformerType", "Shape", "SubNetwork")
ADDED_BY_PYPSA = ("v_nom", "_i")  # columns that its own calculations leave behind


def refuse_other_problems(network: Any, findings: Findings) -> None:
    if isinstance(network.snapshots, pd.MultiIndex):
        findings.refuse("It has investment periods; convert a network with the snapshots of one of them")
    if network.has_scenarios:
        findings.refuse("It has scenarios; convert one of them, from network.get_scenario(name)")
    for component in network.components.values():
        if component.name in (*READ, *TABLES_WITHOUT_BEARING) or component.static.empty:
            continue
        table = component.static
        names = table.index[table["active"]] if "active" in table else table.index
        if component.name == "GlobalConstraint":
            findings.warn("Global constraints are not enforced", *map(repr, names))
        elif len(names):
            findings.refuse(f"Redline has nothing like a {component.name}", *map(repr, names))
    findings.raise_refusals()


def inputs_of(component: Any) -> pd.Series:
    """The defaults of its input attributes."""
    attributes = component.defaults
    return attributes["default"][attributes["status"].str.strip().str.startswith("Input")]


def name_what_is_unread(component: Any, elements: list[Element], findings: Findings) -> None:
    active = [element for element in elements if element.in_service]
    known = [*READ[component.name].split(), *WITHOUT_BEARING]
    for attribute, default in inputs_of(component).drop(known, errors="ignore").items():
        # The attributes of a link's further ports end in a digit. A link that uses such a port is refused.
        if component.name == "Link" and attribute[-1].isdigit():
            continue
        for element in active:
            if _differs(element, attribute, default):
                element.warn(f"The attribute {attribute} is not carried over, and counts as its default")
    for attribute, curves in getattr(component, "piecewise", {}).items():
        if attribute != "capital_cost" and (component.name, attribute) not in PIECEWISE_WITHOUT_LOSS:
            for name in curves.dropna(how="all", axis=1).columns.unique("name"):
                findings.warn(f"A piecewise {attribute} is not carried over", f"{component.name} {name!r}")
    own = component.static.columns.difference([*component.defaults.index, *ADDED_BY_PYPSA])
    own_series = [name for name, frame in component.dynamic.items() if not frame.empty]
    for column in [*own, *pd.Index(own_series).difference(component.defaults.index)] if active else []:
        findings.warn("Attributes that are not PyPSA's own are not read", f"{component.name}.{column}")


def _differs(element: Element, attribute: str, default: Any) -> bool:
    if attribute in element.profiles:
        values = pd.Series(element.profiles[attribute]).dropna()
        return bool((values != default).any())
    value = element.cell(attribute)
    return value is not None and bool(value != default)
