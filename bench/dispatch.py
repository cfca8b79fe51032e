#!/usr/bin/env python3
"""Times Redline beside HiGHS, PIQP and Clarabel on public grids, and prints the tables of docs/benchmarks.md.

Exits with 1 if a peer finds another objective, and with 2 if data or a program is missing.
"""

import argparse
import os
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

# Libraries read these as they load.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

from comparison.sections import SECTIONS, Rows, Sections
from peers.program import ROOT, data_folder
from peers.workloads import Workloads

sys.path.append(str(ROOT / "build" / "python"))  # the peers take a sample's draws from the package

PAGE = ROOT / "docs" / "benchmarks.md"


def print_table(rows: Rows) -> str:
    """Prints each row as soon as it is measured, and returns the whole."""
    lines: list[str] = []
    for row in rows:
        line = "| " + " | ".join(row) + " |"
        lines.append(line if lines else line + "\n|---|" + "---:|" * (len(row) - 1))
        print(lines[-1], flush=True)
    return "\n".join(lines) + "\n"


def update_page(section: str, table: str) -> None:
    """Replaces the table that follows the section's marker."""
    marker = f"<!-- table: {section} -->\n"
    page, found = re.subn(re.escape(marker) + r"(\|.*\n)*", lambda _: marker + table, PAGE.read_text())
    if found != 1:
        raise ValueError(f"{PAGE} must hold {marker.strip()} once")
    PAGE.write_text(page)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; by default all but sampled-years"
    )
    parser.add_argument("--data", type=Path, default=data_folder(), help="holds rts-gmlc, and may hold pglib")
    parser.add_argument(
        "--only", nargs="+", default=[], metavar="TEXT", help="the days whose names hold this"
    )
    parser.add_argument("--full", action="store_true", help="time every peer on every period")
    parser.add_argument("--other", type=Path, help="a second build of redline, for the section processors")
    parser.add_argument("--update", action="store_true", help="also put the tables into docs/benchmarks.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {', '.join(unknown)}; choose from {', '.join(SECTIONS)}")
    if arguments.update and arguments.only:
        parser.error("--update writes whole tables, so it does not go with --only")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    with TemporaryDirectory() as scratch:
        sections = Sections(
            Workloads(arguments.data, Path(scratch)), arguments.only, arguments.full, arguments.other
        )
        usual = [
            name for name in SECTIONS if name != "sampled-years" and (name != "processors" or arguments.other)
        ]
        for name in arguments.sections or usual:
            print(f"\n## {name}\n")
            start, known = perf_counter(), len(sections.disagreements)
            try:
                table = print_table(SECTIONS[name](sections))
            except FileNotFoundError as missing:
                print(missing, file=sys.stderr)
                return 2
            print(f"({name} took {perf_counter() - start:.0f} s)", file=sys.stderr)
            if arguments.update and len(sections.disagreements) == known:
                update_page(name, table)
    for disagreement in sections.disagreements:
        print(disagreement, file=sys.stderr)
    return 1 if sections.disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
