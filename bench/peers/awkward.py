"""Seeded small grids that are hard on a solver, with every model and feature mixed in."""

import csv
import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from math import inf
from pathlib import Path
from random import Random

from .matpower import PIECEWISE_LINEAR, POLYNOMIAL, REFERENCE_BUS, Tables, read_case, write_case
from .scenario import TIERS, Outage, Scenario

START = datetime(2030, 1, 1)
MODELS = ("strict", "relaxed", "cmp-dc", "cmp-mip")
COOLING_TIMES: list[int | str] = [60, 30, 20, 15, "once"]
LARGEST_MIP = 16  # buses; with N-1, HiGHS takes minutes on larger ones
Columns = dict[str, list[float]]


def write_series(path: Path, columns: Columns, step: int = 15) -> Path:
    with path.open("w", newline="") as file:
        rows = enumerate(zip(*columns.values(), strict=True))
        timed = ([(START + timedelta(minutes=step * k)).isoformat(), *row] for k, row in rows)
        csv.writer(file).writerows([["time", *columns], *timed])
    return path


def bus_row(number: int, demand: float, shunt: float = 0, voltage: float = 1) -> list[float]:
    return [number, 1, demand, 0, shunt, 0, 1, voltage, 0, 230, 1, 1.1, 0.9]


def unit_row(bus: float, least: float, most: float, ramp: float = 0, on: bool = True) -> list[float]:
    return [bus, 0, 0, 0, 0, 1, 100, on, most, least, 0, 0, 0, 0, 0, 0, ramp]


def line_row(source: float, target: float, reactance: float, ratings: Sequence[float]) -> list[float]:
    return [source, target, 0, reactance, 0, *ratings, 0, 0, 1, 0, 0]


class Generator(Random):
    """Each grid draws its own traits, so that some are awkward in one way and some in many."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.tables: Tables = {name: [] for name in ("bus", "gen", "branch", "gencost", "dcline")}
        self.round_numbers = self.chance(0.5)  # these make ties between vertices
        self.wild_reactances = self.chance(0.5)
        self.quadratic_share = self.choice([0, 0, 0, 0.3, 1])

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def amount(self, low: float, high: float) -> float:
        value = self.uniform(low, high)
        return max(low, round(value, -1)) if self.round_numbers else round(value, 3)

    def any_bus(self) -> float:
        return self.choice(self.tables["bus"])[0]

    def ids(self, prefix: str, table: str) -> list[str]:
        return [f"{prefix}{k + 1}" for k in range(len(self.tables[table]))]

    def grid(self, buses: int) -> Tables:
        shunts, split = self.choice([0, 0, 0, 0.3]), self.choice([0, 0, 0.2])
        for number in self.sample(range(1, 10 * buses), buses):
            demand = self.choices([0, self.amount(10, 100), -self.amount(10, 40)], [3, 6, 0.7])[0]
            shunt = self.choice([0.5, 0.5, 2, -0.5]) * self.chance(shunts)
            neighbour = self.any_bus() if self.tables["bus"] and not self.chance(split) else None
            self.tables["bus"].append(bus_row(number, demand, shunt, round(self.uniform(0.9, 1.1), 3)))
            if neighbour is not None:
                self.add_line(number, neighbour)
        self.choice(self.tables["bus"])[1] = REFERENCE_BUS
        for _ in range(self.randint(1, buses)):
            self.add_line(*(row[0] for row in self.sample(self.tables["bus"], 2)))
        for _ in range(self.randint(1, buses + 1)):
            self.add_unit()
        for _ in range(self.choice([0, 0, 0, 1, 2])):
            self.add_link()
        return self.tables

    def ratings(self) -> list[float]:
        normal = 0 if self.chance(0.15) else self.amount(10, 90)
        lte, ste = self.choice([(1, 1), (1.2, 1.5), (1.2, 1.5), (1.1, 1.1), (1, 1.3), (1.5, 2)])
        return [normal, round(normal * lte, 3), round(normal * ste, 3)]

    def add_line(self, source: float, target: float) -> None:
        exponent = self.uniform(-5, 1) if self.wild_reactances else self.uniform(-2, -0.5)
        reactance = 10.0 ** round(exponent) if self.round_numbers else float(f"{10**exponent:.4g}")
        row = line_row(source, target, 0 if self.chance(0.08) else reactance, self.ratings())
        lines = self.tables["branch"]
        lines.append(row)
        if self.chance(0.1):
            row[8] = self.choice([0.95, 1.05])
        if row[3] >= 0.05 and self.chance(0.15):
            row[9] = self.choice([-2, -0.5, 1])
        if self.chance(0.1):
            row[11:13] = self.choice([(-3, 3), (-2, 10), (-360, 4), (-30, 30)])
        if self.chance(0.15):
            lines.append(list(row))
        elif self.chance(0.04):
            row[10] = 0
        elif row[3] > 0 and self.chance(0.05):  # a series capacitor, at a bus of its own
            row[1] = middle = 1000 + len(lines)
            self.tables["bus"].append(bus_row(middle, 0))
            lines.append(line_row(middle, target, -0.4 * reactance, self.ratings()))

    def add_unit(self) -> None:
        most = self.amount(20, 250)
        least = self.choices([0, round(0.3 * most, 3), most, -self.amount(10, 40)], [6, 3, 0.5, 0.7])[0]
        if least < 0 and self.chance(0.5):
            most = 0  # a dispatchable load
        ramp = self.choice([0, 0, 0.2, 1, 2])
        self.tables["gen"].append(unit_row(self.any_bus(), least, most, ramp, not self.chance(0.04)))
        slope = self.choices([20, 0, -self.amount(10, 30), self.amount(10, 90), 1000], [3, 1, 1, 5, 0.2])[0]
        if self.chance(self.quadratic_share):
            cost = [POLYNOMIAL, 0, 0, 3, self.choice([1e-4, 0.01, 0.1, 1]), slope, self.amount(0, 100)]
        elif least < most and self.chance(0.3):
            cost, count = [PIECEWISE_LINEAR, 0, 0, 0, least, 100], self.choice([1, 2, 4])
            for _ in range(count):
                cost += [cost[-2] + (most - least) / count, cost[-1] + slope * (most - least) / count]
                slope += self.choice([0, 10, 25])
            cost[3] = count + 1
        else:
            cost = [POLYNOMIAL, 0, 0, 2, slope, self.amount(0, 100)]
        if slope > 0 and self.chance(0.05):
            self.tables["gen"][-1][8] = inf
        self.tables["gencost"].append(cost)

    def add_link(self) -> None:
        source, target = (row[0] for row in self.sample(self.tables["bus"], 2))
        most = self.amount(10, 60)
        least, losses = self.choice(
            [(-most, (0, 0)), (0, (0, 0.03)), (0, (0.5, 0.02)), (-most, (0, 0.01)), (5, (0, 0))]
        )
        self.tables["dcline"].append([source, target, 1, 0, 0, 0, 0, 1, 1, least, most, 0, 0, 0, 0, *losses])

    def wander(self, length: int, low: float, high: float) -> list[float]:
        """Mostly small steps, with stops and jumps."""
        values = [self.uniform(low, high)]
        while len(values) < length:
            near = min(high, max(low, values[-1] + self.gauss(0, 0.08 * (high - low))))
            values.append(self.choices([near, values[-1], self.uniform(low, high)], [7, 1, 2])[0])
        return [round(value, 1 if self.round_numbers else 4) for value in values]

    def series(self, length: int) -> Columns:
        load = self.wander(length, 0.2, self.choice([1, 1.5, 2.5]))
        columns = {"load": [self.choices([factor, 0, 50], [30, 1, 1])[0] for factor in load]}
        for unit, row in zip(self.ids("G", "gen"), self.tables["gen"], strict=True):
            if 0 < row[8] < inf and self.chance(0.2):
                columns[f"available:{unit}"] = [max(0, value) for value in self.wander(length, -20, row[8])]
        for line, row in zip(self.ids("L", "branch"), self.tables["branch"], strict=True):
            if row[7] > row[5] and self.chance(0.1):
                weather = self.wander(length, 0.7, 1.3)
                for tier, rating in zip(TIERS, row[5:8], strict=True):
                    columns[f"{tier}:{line}"] = [round(rating * factor, 4) for factor in weather]
        for element in self.some_elements():
            columns[f"status:{element}"] = [int(value > 0.35) for value in self.wander(length, 0, 1)]
        return columns

    def some_elements(self) -> list[str]:
        elements = self.ids("G", "gen") + self.ids("L", "branch") + self.ids("DC", "dcline")
        return self.sample(elements, self.choice([0, 0, 1, 2]))

    def options(self, scenario: Scenario) -> Scenario:
        gamma = self.choice([0.5, 0.5, 0, 50, 2000])
        return replace(
            scenario,
            emergency_factors=self.choice([None, None, (1.2, 1.25)]),
            shed_cost=self.choice([1000, 1000, 1000, 80, 10000]),
            curtail_cost=self.choice([300, 300, 0]),
            spill_cost=self.choice([1000, 1000, 1000, 5, 0]),
            gamma_lte=gamma,
            gamma_ste=self.choice([gamma, gamma, 0.5, 100]),
            epsilon=self.choice([0.1, 0.1, 0.01, 3]),
            proximal=self.choices([0, 0.01], [12, 1])[0],
            dca=self.choice(["paper", "refined"]),
            angle_limit=self.choices([None, 5.0, 30.0], [8, 1, 1])[0],
            use_voltages=self.chance(0.2),
            lte_limit=self.choice([240, 60, 40, 30, 0]),
            ste_limit=self.choice([15, 15, 30, 0]),
            cooling=self.choice(COOLING_TIMES),
            after_ste=self.choice(["lte", "lte", "cool"]),
            emergency_use="after-outage" if self.chance(0.1) else "always",
            security_tier=self.choice(["ste", *TIERS]),
            security_cost=self.choice([5000, 5000, 30]),
            no_warm_start=self.chance(0.1),
            no_screening=self.chance(0.1),
        )

    def outage(self, element: str, minutes: int) -> Outage:
        start = START + timedelta(minutes=self.randrange(0, minutes, 5))
        return Outage(element, start, start + timedelta(minutes=self.randrange(5, minutes, 5)))

    def side_files(self, scenario: Scenario, folder: Path) -> Scenario:
        lines = self.ids("L", "branch")
        if self.chance(0.25):
            scenario = replace(scenario, security="n-1")
        elif self.chance(0.1):
            listed = folder / "contingencies.csv"
            listed.write_text("\n".join(["line", *self.sample(lines, (len(lines) + 1) // 2)]) + "\n")
            scenario = replace(scenario, security=listed)
        if self.chance(0.2):
            limits = folder / "limits.csv"
            rows = [f"{line},{self.choice(['30m,30m,', ',0m,15m', '90m,,45m'])}" for line in lines[::2]]
            limits.write_text("\n".join(["line,lte_limit,ste_limit,cooling", *rows]) + "\n")
            scenario = replace(scenario, time_limits=limits)
        if self.chance(0.2):
            outputs = {unit: self.amount(0, 150) for unit in self.ids("G", "gen")}
            spent = f"{scenario.step}m"
            clocks = {lines[0]: {"beyond_normal": spent, "beyond_lte": spent, "rest": "0m"}}
            state = folder / "state.json"
            header = {"format": "redline-state", "format_version": 1}
            state.write_text(json.dumps({**header, "outputs": outputs, "clocks": clocks}))
            scenario = replace(scenario, initial_state=state)
        return scenario


def awkward_scenario(seed: int, folder: Path, periods: int = 12) -> Scenario:
    """Writes the files into `folder`. The models take turns by seed."""
    draw, model = Generator(seed), MODELS[seed % len(MODELS)]
    lookahead, step = draw.choice([0, 0, 0, 0, 0, 1, 2, 3, 4]), draw.choice([15, 15, 15, 5, 30])
    largest = 5 if model == "cmp-mip" and lookahead else draw.choice([5, 9, 9, 9, 9, 25, 40])
    if model == "cmp-mip":
        largest = min(largest, LARGEST_MIP)
    write_case(folder / "case.m", draw.grid(draw.randint(2, largest)))
    length = periods + draw.choice([0, lookahead])
    series = draw.series(length)
    scenario = Scenario(
        folder / "case.m",
        write_series(folder / "series.csv", series, step),
        periods=periods,
        step=step,
        model=model,
        lookahead=lookahead,
        outage=tuple(draw.outage(element, periods * step) for element in draw.some_elements()),
    )
    if lookahead and draw.chance(0.3):
        guess = {"load": [round(factor * draw.uniform(0.8, 1.2), 3) for factor in series["load"]]}
        scenario = replace(scenario, forecast=write_series(folder / "forecast.csv", guess, step))
    return draw.side_files(draw.options(scenario), folder)


def awkward_futures(seed: int, folder: Path, periods: int = 6) -> Scenario:
    """The same grids under random outages, ratings and load, with several futures."""
    scenario, draw = awkward_scenario(seed, folder, periods), Generator(seed)
    buses = json.dumps(read_case(scenario.case).buses.ids)
    sections = [
        "[outages.lines]\nforced_outage_rate = 0.03\nmttr_hours = 0.5",
        f"[ratings]\ndeviation = {draw.choice([0.05, 0.2])}\ntime_constant_hours = 0.5",
        f"[load]\ndeviation = {draw.choice([0.05, 0.3])}\ntime_constant_hours = 0.5\ncorrelation = 0.7",
        f"ids = {buses}",
    ]
    (folder / "uncertainty.toml").write_text("\n".join(sections) + "\n")
    exact = scenario.model == "cmp-mip"
    return replace(
        scenario,
        uncertainty=folder / "uncertainty.toml",
        sample=seed,
        lookahead=scenario.lookahead or (1 if exact else draw.randint(1, 3)),
        scenarios=draw.randint(2, 3 if exact else 6),
    )
