"""Times `redline run` beside the Python programs of peers/pypsa_day.py, each from its start to its exit."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import pandas as pd
from peers import pypsa_day
from peers.program import ROOT, command
from peers.scenario import Scenario
from peers.study import Study

from .timing import typical


@dataclass
class Outcome:
    seconds: float
    cost: float


def _seconds_of(words: list[str]) -> float:
    paths = os.pathsep.join(str(ROOT / folder) for folder in ("bench", "build/python"))
    start = perf_counter()
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": paths})
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(words)} failed:\n{done.stderr}")
    return perf_counter() - start


def race(scenario: Scenario) -> dict[str, Outcome]:
    """By program: `command`, and the three of pypsa_day."""
    study, outcomes = Study(scenario), {}
    with TemporaryDirectory() as scratch:
        network, out = Path(scratch, "day.nc"), Path(scratch, "command")
        pypsa_day.network_of(study).export_to_netcdf(network)
        seconds = typical(lambda: _seconds_of(command(scenario, out, "--force")))
        rates = pd.read_csv(out / "periods.csv")["operating_cost"]
        outcomes["command"] = Outcome(seconds, rates.sum() * scenario.step / 60)
        for how in "redline", "rolling", "whole":
            out = Path(scratch, how)
            arguments = [how, str(network), str(scenario.lookahead), str(out)]
            seconds = _seconds_of([sys.executable, "-m", "peers.pypsa_day", *arguments])
            generation = pd.read_csv(out / "generation.csv", index_col=0)
            outcomes[how] = Outcome(seconds, pypsa_day.cost_of(study, generation))
    return outcomes
