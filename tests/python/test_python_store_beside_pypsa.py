"""With a window over the whole run and no negative prices, a run with stores costs what PyPSA finds.

PyPSA takes seconds for each, so its answers are kept here. With REDLINE_ASK_PYPSA=1 the last test works them
out again.
"""

import os
import random
from dataclasses import dataclass

import pandas as pd
import pytest

import redline

PERIODS = 24
BUSES = [1, 2, 3, 4, 5]
LINES = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 1), (2, 4), (1, 3)]
# By seed and hours in a period, from PyPSA 1.4.0 with HiGHS 1.16.1.
PYPSA_COSTS = {
    (1, 1): 100000.531371,
    (2, 1): 121306.130206,
    (3, 0.5): 48551.244573,
    (4, 0.25): 17897.673043,
    (5, 2): 194504.41858,
}
CONGESTED_SEEDS = (1, 3)

pytestmark = pytest.mark.filterwarnings("ignore:Every line's three ratings are equal")


@dataclass
class Grid:
    lines: list[tuple[int, int, float, float]]  # from, to, reactance, rating
    units: list[tuple[int, float, float]]  # bus, maximum, cost
    stores: pd.DataFrame
    load: pd.DataFrame
    inflow: pd.Series  # into the store `basin`, at times more than it can use


def draw_grid(seed, hours):
    draw = random.Random(seed).uniform
    times = pd.date_range("2030-01-01", periods=PERIODS, freq=pd.Timedelta(hours=hours))
    lines = [(*ends, draw(0.05, 0.2), draw(70, 110)) for ends in LINES]
    units = [(1, 170, draw(10, 15)), (3, 80, draw(30, 40))] + [(bus, 120, draw(60, 90)) for bus in BUSES[1:]]
    stores = [
        {
            "store": name,
            "bus": bus,
            "charge_limit": draw(20, 40),
            "discharge_limit": draw(20, 40),
            "max_energy": draw(60, 120),
            "initial_energy": draw(10, 50),
            "charge_efficiency": draw(0.8, 0.95),
            "discharge_efficiency": draw(0.8, 0.95),
            "standing_loss": draw(0.005, 0.03),
            "cost": draw(1, 4),
        }
        for name, bus in [("battery", 4), ("basin", 2)]
    ]
    peaks = [1.6 if period % 12 >= 7 else 0.6 for period in range(PERIODS)]
    load = pd.DataFrame({bus: [peak * draw(35, 65) for peak in peaks] for bus in BUSES[1:]}, times)
    inflow = pd.Series([draw(40, 160) if 2 <= period < 6 else draw(0, 4) for period in range(PERIODS)], times)
    return Grid(lines, units, pd.DataFrame(stores).set_index("store"), load, inflow)


def run_redline(grid, hours, **options):
    case = {
        "baseMVA": 100,
        "bus": [[bus, 3 if bus == 1 else 1, 0, 0, 0, 0, 1, 1, 0, 230, 1, 1.1, 0.9] for bus in BUSES],
        "gen": [[bus, 0, 0, 0, 0, 1, 100, 1, most, 0] for bus, most, _ in grid.units],
        "branch": [[a, b, 0, x, 0, *[rating] * 3, 0, 0, 1, -360, 360] for a, b, x, rating in grid.lines],
        "gencost": [[2, 0, 0, 2, cost, 0] for *_, cost in grid.units],
    }
    series = grid.load.add_prefix("load:bus:").assign(**{"inflow:basin": grid.inflow})
    step = pd.Timedelta(hours=hours)
    return redline.run(case, series=series, storage=grid.stores, step=step, model="strict", **options)


def pypsa_cost(pypsa, grid, hours):
    network = pypsa.Network(snapshots=grid.load.index)
    network.snapshot_weightings *= hours
    network.add("Bus", list(map(str, BUSES)))
    for k, (a, b, reactance, rating) in enumerate(grid.lines):
        network.add("Line", f"L{k}", bus0=str(a), bus1=str(b), x=reactance, s_nom=rating)
    for k, (bus, most, cost) in enumerate(grid.units):
        network.add("Generator", f"G{k}", bus=str(bus), p_nom=most, marginal_cost=cost)
    for bus, load in grid.load.items():
        network.add("Load", f"D{bus}", bus=str(bus), p_set=load)
    for store in grid.stores.itertuples():
        network.add(
            "StorageUnit",
            store.Index,
            bus=str(store.bus),
            p_nom=store.discharge_limit,
            p_min_pu=-store.charge_limit / store.discharge_limit,
            max_hours=store.max_energy / store.discharge_limit,
            # PyPSA takes no standing loss from the initial energy.
            state_of_charge_initial=store.initial_energy * (1 - store.standing_loss) ** hours,
            efficiency_store=store.charge_efficiency,
            efficiency_dispatch=store.discharge_efficiency,
            standing_loss=store.standing_loss,
            marginal_cost=store.cost,
            inflow=grid.inflow if store.Index == "basin" else 0,
        )
    assert network.optimize(solver_name="highs", output_flag=False) == ("ok", "optimal")
    return network.objective


@pytest.mark.parametrize(("seed", "hours"), PYPSA_COSTS)
def test_a_window_over_the_whole_run_costs_what_pypsa_finds(seed, hours):
    run = run_redline(draw_grid(seed, hours), hours, lookahead=PERIODS - 1)
    assert run.total_cost == pytest.approx(PYPSA_COSTS[seed, hours], rel=1e-7)
    assert run.find_breach() is None
    assert run.prices.min(axis=None) > 0
    # The cases are worth comparing: in some the grid binds, and the battery goes both ways.
    assert (run.congestion_prices.abs().max(axis=None) > 1) == (seed in CONGESTED_SEEDS)
    assert run.storage[["charge:battery", "discharge:battery"]].max().min() > 10


def test_a_short_window_costs_more():
    run = run_redline(draw_grid(1, 1), 1, lookahead=1, storage_value=0)
    assert run.total_cost > 1.01 * PYPSA_COSTS[1, 1]


@pytest.mark.skipif("REDLINE_ASK_PYPSA" not in os.environ, reason="it is slow; REDLINE_ASK_PYPSA=1 runs it")
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("seed", "hours"), PYPSA_COSTS)
def test_the_kept_answers_are_pypsas(seed, hours):
    pypsa = pytest.importorskip("pypsa", reason="there is no PyPSA; `pip install pypsa` adds it")
    cost = pypsa_cost(pypsa, draw_grid(seed, hours), hours)
    assert cost == pytest.approx(PYPSA_COSTS[seed, hours], rel=1e-9)
