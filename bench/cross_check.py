#!/usr/bin/env python3
"""Holds build/redline (or $REDLINE) against HiGHS on seeded awkward grids, period by period."""

import argparse
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from itertools import count
from pathlib import Path
from tempfile import mkdtemp

from peers.audit import audit
from peers.awkward import awkward_futures, awkward_scenario
from peers.awkward_lists import awkward_contingencies
from peers.program import ROOT, RunFailed, command
from peers.scenario import Scenario

sys.path.append(str(ROOT / "build" / "python"))  # the peers take a sample's draws from the package


def check_seed(seed: int, checked: Counter[str], make: Callable[[int, Path], Scenario]) -> bool:
    """The files of a seed that fails are kept."""
    folder = Path(mkdtemp(prefix=f"redline-seed-{seed}-"))
    scenario = make(seed, folder)
    try:
        periods = audit(scenario, lazy=make is not awkward_contingencies)
    except (AssertionError, RuntimeError, RunFailed, subprocess.TimeoutExpired) as fault:
        print(f"seed {seed}: {fault}\n  {shlex.join(command(scenario, folder / 'out'))}", flush=True)
        return False
    checked[scenario.model] += periods
    shutil.rmtree(folder)
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--periods", type=int, default=10_000, help="stop when this many are checked")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--seeds", type=int, nargs="+", help="check just these")
    parser.add_argument("--most-faults", type=int, default=20, help="stop after this many")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--futures", action="store_true", help="the stochastic model")
    kind.add_argument("--contingencies", action="store_true", help="every kind, by copies of the network")
    arguments = parser.parse_args()
    usual = awkward_contingencies if arguments.contingencies else awkward_scenario

    checked: Counter[str] = Counter()
    faults = 0
    for seed in arguments.seeds or count(arguments.first_seed):
        faults += not check_seed(seed, checked, awkward_futures if arguments.futures else usual)
        if checked.total() >= arguments.periods or faults >= arguments.most_faults:
            break
    print(f"{faults} faults up to seed {seed}. Periods that agree: {dict(checked)}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
