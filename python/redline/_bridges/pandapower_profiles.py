"""What varies in a pandapower net: its ConstControls, and tables of profiles that are given beside it."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .._core import InputError
from .findings import Findings

# By table and column. Each has a row for each time step, and a column for each index that varies.
Profiles: TypeAlias = Mapping[tuple[str, str], pd.DataFrame]


def profiles_of(net: Any, given: Profiles, findings: Findings) -> dict[tuple[str, str], pd.DataFrame]:
    """They all have the same rows. Of two for one value, the later holds, and `given` comes last."""
    found = [*_of_controllers(net, findings), *given.items()]
    if not given and any(len(table) for table in net.get("profiles", {}).values()):
        findings.warn(
            "The relative profiles in net.profiles are not read. Give "
            "profiles=simbench.get_absolute_values(net, profiles_instead_of_study_cases=True)"
        )
    merged: dict[tuple[str, str], dict[Any, Any]] = {}
    steps = None
    for key, frame in found:
        if not (isinstance(key, tuple) and len(key) == 2 and isinstance(frame, pd.DataFrame)):
            raise InputError("`profiles` maps a table and a column, such as ('load', 'p_mw'), to a DataFrame")
        if frame.empty:
            continue
        name = ".".join(key)
        steps = frame.index if steps is None else steps
        if not frame.index.equals(steps):
            raise InputError(f"the profile of {name} has other time steps than those before it")
        try:
            values = frame.to_numpy(float)
        except (TypeError, ValueError):
            raise InputError(f"the profile of {name} is not of numbers") from None
        if np.isnan(values).any():
            raise InputError(f"the profile of {name} has gaps; fill them")
        merged.setdefault(key, {}).update(zip(frame.columns, values.T, strict=True))
    return {key: pd.DataFrame(columns, steps) for key, columns in merged.items()}


def _of_controllers(net: Any, findings: Findings) -> list[tuple[tuple[str, str], pd.DataFrame]]:
    found = []
    rows = net.controller[net.controller["in_service"].astype(bool)]
    # In the order in which pandapower runs them.
    for index in sorted(rows.index, key=lambda k: (np.max(rows.at[k, "level"]), np.max(rows.at[k, "order"]))):
        controller = rows.at[index, "object"]
        kind = type(controller).__name__  # a subclass may do anything
        if kind == "ConstControl" and controller.data_source is None:
            continue
        if kind != "ConstControl" or type(controller.data_source).__name__ != "DFData":
            findings.warn(
                "Only a ConstControl with a DFData is carried over, so these do not act", f"{kind} {index}"
            )
            continue
        elements, names = _listed(controller.element_index), _listed(controller.profile_name)
        names = names * len(elements) if len(names) == 1 else names
        table = controller.data_source.df
        if len(names) != len(elements) or not all(name in table for name in names):
            raise InputError(f"controller {index} needs a column of its data source for each of its elements")
        frame = table[names].set_axis(elements, axis=1)
        if all(dtype.kind in "iuf" for dtype in frame.dtypes):
            frame = frame * controller.scale_factor
        found.append(((controller.element, controller.variable), frame))
    return found


def _listed(value: Any) -> list[Any]:
    return list(value) if pd.api.types.is_list_like(value) else [value]
