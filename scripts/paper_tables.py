"""Prints the results of scripts/paper or of the look-ahead sweep as Markdown, or a load shape as CSV."""

import argparse
import csv
import itertools
import json
from collections.abc import Callable, Iterable
from pathlib import Path

Row = dict[str, str]

SYSTEMS = {"day": "RTS-GMLC", "ieee118": "IEEE 118", "ieee300": "IEEE 300"}
PRICED_BUS = "309"  # the 57th in the order of the data
PRICE_TOLERANCE = 1e-3  # $/MWh
HOURS_PER_PERIOD = 0.25


def read_rows(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        if row.get("error"):
            raise SystemExit(f"{path}: run {row['run']} failed: {row['error']}")
    return rows


def by_model(rows: Iterable[Row]) -> dict[str, Row]:
    return {row["model"]: row for row in rows}


def cost(row: Row) -> float:
    return float(row["total_cost"])


def in_emergency(row: Row) -> float:
    return float(row["mean_lines_lte"]) + float(row["mean_lines_ste"])


def fall(total: str, row: Row, baseline: Row) -> str:
    """How far a total lies below the baseline's."""
    before = float(baseline[total])
    return f"{1 - float(row[total]) / before:z.2%}" if before else "-"


def print_table(title: str, header: str, rows: Iterable[list[str]]) -> None:
    print(f"\n### {title}\n\n| {header} |\n|{'---|' * len(header.split('|'))}")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def day_cells(runs: dict[str, Row]) -> list[str]:
    strict, relaxed, dc, mip = (runs[model] for model in ("strict", "relaxed", "cmp-dc", "cmp-mip"))
    return [
        strict["start"][:10],
        f"{cost(strict) / 1e6:.3f}",
        *(fall("total_cost", run, strict) for run in (dc, mip, relaxed)),
        f"{float(strict['shed_mwh']):,.0f}",
        *(fall("shed_mwh", run, strict) for run in (dc, mip, relaxed)),
        *(f"{float(run['mean_lines_normal']):.2f}" for run in (dc, mip, relaxed)),
        *(f"{float(run['scarcity_hours']):.2f}" for run in (strict, dc)),
    ]


def print_days(folder: Path) -> None:
    header = (
        "Day | Cost of strict, M$ | Saving: cmp-dc | cmp-mip | relaxed | Shed by strict, MWh | "
        "Less shed: cmp-dc | cmp-mip | relaxed | Lines normal: cmp-dc | cmp-mip | relaxed | "
        "Scarcity, h: strict | cmp-dc"
    )
    for scale, runs in itertools.groupby(read_rows(folder / "days/sweep.csv"), lambda row: row["load_scale"]):
        days = itertools.groupby(runs, lambda row: row["start"])
        print_table(
            f"Eight days at load factor {scale}", header, (day_cells(by_model(day)) for _, day in days)
        )


def system_cells(folder: Path, name: str) -> list[str]:
    runs = by_model(read_rows(folder / "comparison.csv"))
    dc, mip = runs["cmp-dc"], runs["cmp-mip"]
    return [
        name,
        *(f"{cost(runs[model]):,.0f}" for model in ("strict", "relaxed", "cmp-dc", "cmp-mip")),
        *(f"{1e3 * float(run['seconds']):,.1f}" for run in (dc, mip)),
        mip["unproved_periods"],
    ]


def print_systems(folder: Path) -> None:
    header = "System | Cost, $: strict | relaxed | cmp-dc | cmp-mip | Time, ms: cmp-dc | cmp-mip | Unproved"
    print_table("Three systems", header, (system_cells(folder / key, name) for key, name in SYSTEMS.items()))


def price_cells(folder: Path, run: Row) -> list[str]:
    scarce = json.loads((folder / "summary.json").read_text())["settings"]["shed_cost"] - PRICE_TOLERANCE
    periods = read_rows(folder / run["model"] / "prices.csv")
    hours = {
        bus: HOURS_PER_PERIOD * sum(float(period[bus]) >= scarce for period in periods)
        for bus in periods[0].keys() - {"time"}
    }
    mean = sum(hours.values()) / len(hours)
    return [run["model"], f"{hours[PRICED_BUS]:.2f}", f"{mean:.2f}", f"{float(run['scarcity_hours']):.2f}"]


def print_prices(folder: Path) -> None:
    header = f"Model | Hours at scarcity price at bus {PRICED_BUS} | Mean over the buses | At one bus or more"
    runs = read_rows(folder / "day/comparison.csv")
    print_table("Scarcity prices", header, (price_cells(folder / "day", run) for run in runs))


def print_cooling(folder: Path) -> None:
    rows = (
        [run["after_ste"], run["cooling"], f"{cost(run):,.0f}", f"{in_emergency(run):.2f}"]
        for run in read_rows(folder / "cooling/sweep.csv")
    )
    print_table("Cooling", "`--after-ste` | `--cooling` | Cost, $ | Lines in emergency", rows)


def epsilon_cells(runs: list[Row]) -> list[str]:
    costs, lines = [cost(run) for run in runs], [in_emergency(run) for run in runs]
    return [
        runs[0]["epsilon"],
        f"{min(costs):,.0f} to {max(costs):,.0f}",
        f"{min(lines):.2f} to {max(lines):.2f}",
    ]


def print_grid(folder: Path) -> None:
    groups = itertools.groupby(read_rows(folder / "grid/sweep.csv"), lambda row: row["epsilon"])
    header = "Epsilon, MW | Cost over the 100 pairs of gammas, $ | Lines in emergency"
    print_table("Hyperparameters", header, (epsilon_cells(list(runs)) for _, runs in groups))


def saving_cells(runs: list[Row], without: list[Row]) -> list[str]:
    savings = [1 - cost(run) / cost(plain) for run, plain in zip(runs, without, strict=True)]
    shares = sum(savings) / len(savings), max(savings), min(savings)
    return [runs[0]["lookahead"], *(f"{share:z.3%}" for share in shares)]


def print_lookahead(folder: Path) -> None:
    groups = itertools.groupby(read_rows(folder / "sweep.csv"), lambda row: row["lookahead"])
    without, *windows = (list(runs) for _, runs in groups)
    header = "Look-ahead | Mean saving | Best day | Worst day"
    print_table("Saving against window length", header, (saving_cells(runs, without) for runs in windows))


def print_shape(run: Path) -> None:
    periods = read_rows(run / "periods.csv")
    peak = max(float(period["demand"]) for period in periods)
    print("time,load")
    for period in periods:
        print(f"{period['time']},{float(period['demand']) / peak:.5f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["tables", "lookahead", "shape"])
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    printers: dict[str, list[Callable[[Path], None]]] = {
        "tables": [print_days, print_systems, print_prices, print_cooling, print_grid],
        "lookahead": [print_lookahead],
        "shape": [print_shape],
    }
    for show in printers[arguments.what]:
        show(arguments.folder)


if __name__ == "__main__":
    main()
