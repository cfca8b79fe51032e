"""A day as a PyPSA network, and the programs that a user would write to simulate one.

python -m peers.pypsa_day rolling|whole|redline NETWORK.nc LOOKAHEAD OUT
"""

import logging
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from .grid import Floats
from .study import Study

pypsa.options.general.allow_network_requests = False
pypsa.options.api.legacy_string_dtype = False
logging.disable(logging.WARNING)
# The fastest way to HiGHS, with no file in between.
HIGHS = {"solver_name": "highs", "io_api": "direct", "log_to_console": False, "threads": 1}


def network_of(study: Study) -> Any:
    """`strict` in PyPSA's terms. Shedding is a generator at each load, and curtailment a negative cost."""
    scenario, grid = study.scenario, study.grid
    times = pd.date_range("2020-07-15", periods=study.periods, freq=f"{scenario.step}min")
    network = pypsa.Network(snapshots=times)
    network.snapshot_weightings *= scenario.step / 60
    buses = pd.Index(grid.buses.ids)
    network.add("Bus", buses)
    demand = pd.DataFrame([now.demand for now in study.actual[: study.periods]], times, buses)
    load = (demand + grid.buses.shunt).loc[:, lambda table: table.any()]
    network.add("Load", load.columns, bus=load.columns, p_set=load)
    shed = demand.loc[:, demand.max() > 0].clip(lower=0)
    size, price = shed.max(), scenario.shed_cost
    network.add(
        "Generator",
        size.index,
        " shed",
        bus=size.index,
        p_nom=size,
        p_max_pu=shed / size,
        marginal_cost=price,
    )
    _add_branches(network, study)
    for unit in np.flatnonzero(grid.units.on):
        _add_unit(network, study, int(unit))
    return network


def _add_branches(network: Any, study: Study) -> None:
    grid = study.grid
    lines, links, buses = grid.lines, grid.links, np.array(grid.buses.ids)
    table = pd.DataFrame(
        {
            "bus0": buses[lines.source],
            "bus1": buses[lines.target],
            "x": lines.reactance / grid.base_mva,
            "s_nom": study.actual[0].ratings[0],
        },
        lines.ids,
    )
    plain, shifting = table[lines.on & (lines.shift == 0)], table[lines.on & (lines.shift != 0)]
    network.add("Line", plain.index, **plain)
    degrees = np.degrees(lines.shift[lines.on & (lines.shift != 0)])
    network.add("Transformer", shifting.index, **shifting.eval("x = x * s_nom"), phase_shift=degrees)
    for k in np.flatnonzero(links.on):
        ends = {"bus0": buses[links.source[k]], "bus1": buses[links.target[k]]}
        share = links.minimum[k] / links.maximum[k]
        network.add("Link", links.ids[k], **ends, p_nom=links.maximum[k], p_min_pu=share)


def _add_unit(network: Any, study: Study, unit: int) -> None:
    units, offers, scenario = study.grid.units, study.grid.offers, study.scenario
    most = np.array([now.most_output(units)[unit] for now in study.actual[: study.periods]])
    least = study.actual[0].minimum[unit]
    if (size := max(most.max(), -least)) == 0:
        return
    pieces = (offers.unit == unit) & (offers.start < size)
    slopes = offers.slope[pieces] - scenario.curtail_cost * units.renewable[unit]
    ends = np.minimum(offers.end[pieces] / size, 1)
    ramp = units.ramp[unit] * scenario.step / size
    ramps = {} if units.renewable[unit] or ramp >= 1 else {"ramp_limit_up": ramp, "ramp_limit_down": ramp}
    network.add(
        "Generator",
        units.ids[unit],
        bus=study.grid.buses.ids[units.bus[unit]],
        p_nom=size,
        p_min_pu=least / size,
        p_max_pu=most / size if np.ptp(most) else most[0] / size,
        marginal_cost=slopes[0] if len(slopes) == 1 else {0: 0} | dict(zip(ends, slopes, strict=True)),
        **ramps,
    )


def cost_of(study: Study, generation: pd.DataFrame) -> float:
    """In dollars, as Redline counts them, from the generators' outputs."""
    scenario, units, offers = study.scenario, study.grid.units, study.grid.offers
    outputs: Floats = generation.reindex(columns=units.ids, fill_value=0).to_numpy()
    rate = scenario.shed_cost * generation.filter(like=" shed").to_numpy().sum()
    for now, output in zip(study.actual, outputs, strict=False):
        curtailed = (now.most_output(units) - output)[units.renewable & units.on].sum()
        running = offers.slope @ offers.filled(output) + units.constant_cost[units.on].sum()
        rate += running + scenario.curtail_cost * curtailed
    return float(rate * scenario.step / 60)


def main(how: str, file: str, lookahead: str, out: str) -> None:
    """Each way leaves the generators' outputs, the flows and the prices in `out`."""
    warnings.simplefilter("ignore")
    network, ahead = pypsa.Network(file), int(lookahead)
    if how == "redline":
        import redline

        study = redline.Study.from_pypsa(network, lookahead=ahead)
        redline.run(study, model="strict", out=out)
        return
    if how == "rolling":
        network.optimize.optimize_with_rolling_horizon(horizon=1 + ahead, overlap=ahead, **HIGHS)
    else:
        network.optimize(**HIGHS)
    Path(out).mkdir()
    network.generators_t.p.to_csv(Path(out, "generation.csv"))
    network.lines_t.p0.to_csv(Path(out, "flows.csv"))
    network.buses_t.marginal_price.to_csv(Path(out, "prices.csv"))


if __name__ == "__main__":
    main(*sys.argv[1:])
