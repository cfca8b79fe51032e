"""MATPOWER cases that are plain tables of numbers, as PGLib writes them."""

import re
from pathlib import Path

import numpy as np

from .grid import Buses, Floats, Grid, Ints, Lines, Links, Offers, Units

Tables = dict[str, list[list[float]]]

WIDTHS = {"bus": 13, "gen": 21, "branch": 13, "gencost": 7, "dcline": 17}
REFERENCE_BUS = 3
PIECEWISE_LINEAR = 1
POLYNOMIAL = 2
FULL_TURN = 360


def write_case(path: Path, tables: Tables) -> None:
    text = ["function mpc = made_up", "mpc.version = '2';", "mpc.baseMVA = 100;"]
    for name, rows in tables.items():
        if rows:
            cells = [" ".join(f"{value:.12g}" for value in row) + ";" for row in _padded(name, rows)]
            text += [f"mpc.{name} = [", *cells, "];"]
    path.write_text("\n".join(text) + "\n")


def read_case(path: Path) -> Grid:
    text = re.sub(r"%.*", "", path.read_text())

    def table(name: str) -> Floats:
        found = re.search(rf"mpc\.{name}\s*=\s*\[(.*?)\]", text, re.DOTALL)
        rows = re.split(r"[;\n]", found.group(1)) if found else []
        return _padded(name, [[float(cell) for cell in row.split()] for row in rows if row.strip()])

    bus, gen, branch, cost, link = map(table, WIDTHS)
    place = {number: k for k, number in enumerate(bus[:, 0])}

    def at(numbers: Floats) -> Ints:
        return np.array([place[number] for number in numbers], dtype=np.int64)

    base = re.search(r"baseMVA\s*=\s*([\d.]+)", text)
    if base is None:
        raise ValueError(f"{path} has no baseMVA")
    constant, offers = _costs(cost[: len(gen)])
    return Grid(
        float(base.group(1)),
        Buses([f"{n:.0f}" for n in bus[:, 0]], bus[:, 2], bus[:, 4], bus[:, 7], bus[:, 1] == REFERENCE_BUS),
        _lines(branch, at(branch[:, 0]), at(branch[:, 1])),
        Units(
            ids=_ids("G", gen),
            bus=at(gen[:, 0]),
            minimum=gen[:, 9],
            maximum=gen[:, 8],
            ramp=np.where(gen[:, 16] > 0, gen[:, 16], np.inf),
            constant_cost=constant,
            renewable=np.zeros(len(gen), bool),
            on=gen[:, 7] > 0,
        ),
        offers,
        Links(
            ids=_ids("DC", link),
            source=at(link[:, 0]),
            target=at(link[:, 1]),
            minimum=link[:, 9],
            maximum=link[:, 10],
            fixed_loss=link[:, 15],
            loss_factor=link[:, 16],
            on=link[:, 2] > 0,
        ),
    )


def _padded(name: str, rows: list[list[float]]) -> Floats:
    table = np.zeros((len(rows), max([WIDTHS[name], *map(len, rows)])))
    for k, row in enumerate(rows):
        table[k, : len(row)] = row
    return table


def _ids(prefix: str, table: Floats) -> list[str]:
    return [f"{prefix}{k + 1}" for k in range(len(table))]


def _lines(branch: Floats, source: Ints, target: Ints) -> Lines:
    normal = np.where(branch[:, 5] > 0, branch[:, 5], np.inf)
    ste = np.maximum(normal, np.where(branch[:, 7] > 0, branch[:, 7], branch[:, 6]))
    degrees = branch[:, 11:13].T
    unlimited = (degrees == 0).all(axis=0) | (np.abs(degrees) >= FULL_TURN)
    return Lines(
        ids=_ids("L", branch),
        source=source,
        target=target,
        reactance=branch[:, 3] * np.where(branch[:, 8] == 0, 1, branch[:, 8]),
        shift=np.radians(branch[:, 9]),
        ratings=np.array([normal, np.clip(branch[:, 6], normal, ste), ste]),
        angle_range=np.where(unlimited, [[-np.inf], [np.inf]], np.radians(degrees)),
        on=branch[:, 10] > 0,
    )


def _costs(table: Floats) -> tuple[Floats, Offers]:
    constants, pieces = [], []
    for unit, row in enumerate(table):
        count, terms = int(row[3]), row[4:]
        if row[0] == PIECEWISE_LINEAR:
            output, cost = terms[: 2 * count].reshape(-1, 2).T
            slopes = np.diff(cost) / np.diff(output)
            edges = [-np.inf, *output[1:-1], np.inf]
            constants.append(cost[0] - slopes[0] * output[0])
            pieces += [(unit, edges[k], edges[k + 1], slope, 0.0) for k, slope in enumerate(slopes)]
        else:
            quadratic, linear, constant = [0.0, 0.0, 0.0, *terms[:count]][-3:]
            constants.append(constant)
            pieces.append((unit, -np.inf, np.inf, linear, quadratic))
    return np.array(constants), Offers.from_rows(pieces)
