"""Prints what each way of looking ahead saves, from a sweep of data/studies/rts-stochastic.toml.

python scripts/foresight_table.py FOLDER

A saving is over look-ahead on the mean forecast in the same sample, and comes with Student's 95% interval.
"""

import sys
from pathlib import Path

import pandas as pd
from scipy import stats

# lookahead, foresight and scenarios
MEAN_FORECAST = (4, "mean", 0)
OTHERS = {
    "No look-ahead": (0, "mean", 0),
    "8 scenarios": (4, "mean", 8),
    "32 scenarios": (4, "mean", 32),
    "Perfect foresight": (4, "perfect", 0),
}


def with_interval(savings: pd.Series) -> str:
    margin = stats.t.ppf(0.975, len(savings) - 1) * savings.sem()
    return f"{savings.mean():,.0f} ± {margin:,.0f}"


def main(folder: Path) -> None:
    runs = pd.read_csv(folder / "sweep.csv")
    if (failed := (runs["status"] != "ok").sum()) > 0:
        sys.exit(f"{folder}: {failed} runs have no answer, and the savings would leave them out")
    print("| Load | Model | Mean forecast, $ | " + " | ".join(OTHERS) + " |")
    print("|---|---|" + "--:|" * (1 + len(OTHERS)))
    for (scale, model), setting in runs.groupby(["load_scale", "model"], sort=False):
        costs = setting.pivot(
            index="sample", columns=["lookahead", "foresight", "scenarios"], values="total_cost"
        )
        usual = costs[MEAN_FORECAST]
        savings = [with_interval(usual - costs[other]) for other in OTHERS.values()]
        print(f"| {scale:g}x | `{model}` | {usual.mean():,.0f} | " + " | ".join(savings) + " |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
