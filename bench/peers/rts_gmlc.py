"""RTS-GMLC from its SourceData tables and time series."""

from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from .grid import Buses, Conditions, Floats, Grid, Ints, Lines, Links, Offers, Units

FIRST_TIME = datetime(2020, 1, 1)
COMMITTED_TYPES = ["CT", "CC", "STEAM", "NUCLEAR"]
RENEWABLE_FILES = [("WIND", "wind"), ("PV", "pv"), ("RTPV", "rtpv"), ("Hydro", "hydro")]
MUST_TAKE_TYPES = ["RTPV", "HYDRO", "ROR"]  # whose PMin MW series are their PMax MW series
PIECES = 3
SAME_OUTPUT = 1e-6  # MW


def read_rts(
    root: Path, start: datetime, periods: int, step: int, must_take: bool = False
) -> tuple[Grid, list[Conditions]]:
    """`root` holds SourceData, and `step` is in minutes."""
    names = "bus", "branch", "gen", "dc_branch"
    bus, branch, gen, link = (pd.read_csv(root / "SourceData" / f"{name}.csv") for name in names)
    green = pd.concat([_series(root, *file, start, periods, step) for file in RENEWABLE_FILES], axis=1)
    gen = gen[gen["Unit Type"].isin(COMMITTED_TYPES) | gen["GEN UID"].isin(green.columns)]
    grid = _grid(bus, branch, gen.reset_index(drop=True), link)

    share = bus["MW Load"] / bus.groupby("Area")["MW Load"].transform("sum")
    demand = area_load(root, start, periods, step)[bus["Area"].astype(str)].to_numpy() * share.to_numpy()
    available = green.reindex(columns=grid.units.ids, fill_value=0.0).to_numpy()
    derated = np.isin(grid.units.ids, green.columns) & ~grid.units.renewable
    held = np.array(gen["Unit Type"].isin(MUST_TAKE_TYPES)) & must_take
    timeline = [Conditions.of_case(grid) for _ in demand]
    for period, conditions in enumerate(timeline):
        conditions.demand, conditions.available = demand[period], available[period]
        conditions.maximum[derated] = available[period, derated]
        conditions.minimum[held] = available[period, held]
    return grid, timeline


def area_load(root: Path, start: datetime, periods: int, step: int) -> pd.DataFrame:
    return _series(root, "Load", "regional_Load", start, periods, step)


@cache
def _year(folder: Path, name: str) -> tuple[pd.DataFrame, int]:
    """The real-time series, or else the day-ahead one, and its step in minutes."""
    real_time = folder / f"REAL_TIME_{name}.csv"
    path, minutes = (real_time, 5) if real_time.exists() else (folder / f"DAY_AHEAD_{name}.csv", 60)
    return pd.read_csv(path).drop(columns=["Year", "Month", "Day", "Period"]), minutes


def _series(root: Path, folder: str, name: str, start: datetime, periods: int, step: int) -> pd.DataFrame:
    year, minutes = _year(root / "timeseries_data_files" / folder, name)
    each_minute = (start - FIRST_TIME) // timedelta(minutes=1) + np.arange(periods * step)
    values = year.to_numpy()[each_minute // minutes].reshape(periods, step, -1)
    return pd.DataFrame(values.mean(axis=1), columns=year.columns)


def _numbers(column: pd.Series) -> Floats:
    return np.array(column, dtype=np.float64)


def _grid(bus: pd.DataFrame, branch: pd.DataFrame, gen: pd.DataFrame, link: pd.DataFrame) -> Grid:
    def at(column: pd.Series) -> Ints:
        return np.array(pd.Index(bus["Bus ID"]).get_indexer(column), dtype=np.int64)

    buses = Buses(
        ids=list(bus["Bus ID"].astype(str)),
        demand=_numbers(bus["MW Load"]),
        shunt=_numbers(bus["MW Shunt G"]),
        voltage=_numbers(bus["V Mag"]),
        reference=np.array(bus["Bus Type"] == "Ref"),
    )
    lines = Lines(
        ids=list(branch["UID"]),
        source=at(branch["From Bus"]),
        target=at(branch["To Bus"]),
        reactance=_numbers(branch["X"] * branch["Tr Ratio"].replace(0, 1)),
        shift=np.zeros(len(branch)),
        ratings=np.array([_numbers(branch[f"{tier} Rating"]) for tier in ("Cont", "LTE", "STE")]),
        angle_range=np.outer([-np.inf, np.inf], np.ones(len(branch))),
        on=np.ones(len(branch), bool),
    )
    constant, offers = _costs(gen)
    units = Units(
        ids=list(gen["GEN UID"]),
        bus=at(gen["Bus ID"]),
        minimum=_numbers(gen["PMin MW"]),
        maximum=_numbers(gen["PMax MW"]),
        ramp=_numbers(gen["Ramp Rate MW/Min"]),
        constant_cost=constant,
        renewable=np.array(~gen["Unit Type"].isin(COMMITTED_TYPES)),
        on=np.ones(len(gen), bool),
    )
    most, lossless = _numbers(link["MW Load"]), np.zeros(len(link))
    ends = at(link["From Bus"]), at(link["To Bus"])
    links = Links(list(link["UID"]), *ends, -most, most, lossless, lossless, np.ones(len(link), bool))
    return Grid(100.0, buses, lines, units, offers, links)


def _costs(gen: pd.DataFrame) -> tuple[Floats, Offers]:
    constants, pieces = np.zeros(len(gen)), []
    for unit, row in enumerate(gen.to_dict("records")):
        if row["Unit Type"] not in COMMITTED_TYPES:
            pieces.append((unit, -np.inf, np.inf, row["VOM"], 0.0))
            continue
        fuel = row["Fuel Price $/MMBTU"] / 1000
        slopes = [row[f"HR_incr_{k + 1}"] * fuel + row["VOM"] for k in range(PIECES)]
        edges = [-np.inf, *(row[f"Output_pct_{k}"] * row["PMax MW"] for k in range(1, PIECES)), np.inf]
        average, first = row["HR_avg_0"] * fuel + row["VOM"], row["Output_pct_0"] * row["PMax MW"]
        if average < slopes[0] and first > row["PMin MW"] + SAME_OUTPUT:
            slopes.insert(0, average)
            edges.insert(1, first)
        constants[unit] = first * (average - slopes[0])
        pieces += [(unit, edges[k], edges[k + 1], slope, 0.0) for k, slope in enumerate(slopes)]
    return constants, Offers.from_rows(pieces)
