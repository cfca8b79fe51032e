"""Runs PGLib-UC's cases on `redline commit` and on HiGHS, and prints a Markdown table.

    python3 bench/pglib_uc.py [FILE...] [--highs-seconds 240]

Redline's word is not taken: HiGHS dispatches each of its schedules again, and the costs must agree.
"""

import argparse
import json
import math
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from peers.commitment import Commitment, read_case
from peers.program import Table, data_folder, program_path

GAP = 1e-3
AGREEMENT = 1e-5


def measure(path: Path, highs_seconds: float) -> list[str]:
    peer = Commitment(read_case(path))
    with TemporaryDirectory() as folder:
        out = Path(folder) / "out"
        command = [str(program_path()), "commit", str(path), "--out", str(out), "--commit-gap", str(GAP)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        summary, table = json.loads((out / "summary.json").read_text()), Table.read(out / "commitment.csv")
    cost, bound, seconds = summary["total_cost"], summary["bound"], summary["seconds"]["simulate"]
    priced = peer.price({name: table[name] for name in peer.status})
    if not math.isclose(cost, priced, rel_tol=AGREEMENT):
        raise SystemExit(f"{path}: Redline reports {cost} for a schedule that costs {priced}")
    cells = [
        path.name.split(".")[0],
        f"{cost:,.0f}",
        f"{bound:,.0f}",
        f"{summary['gap']:.2%}",
        f"{seconds:.2f}",
    ]
    if highs_seconds == 0:
        return [*cells, "", "", ""]
    answer = peer.solve(GAP, highs_seconds)
    if bound > answer.cost * (1 + AGREEMENT):
        raise SystemExit(f"{path}: Redline's bound of {bound} is above HiGHS's cost of {answer.cost}")
    return [*cells, f"{answer.cost:,.0f}", f"{answer.bound:,.0f}", f"{answer.cpu_seconds:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="by default, all that scripts/fetch-data fetched")
    parser.add_argument("--highs-seconds", type=float, default=240, help="0 leaves HiGHS's own search out")
    arguments = parser.parse_args()
    files = arguments.files or sorted((data_folder() / "pglib-uc").glob("*.json.gz"))
    if not files:
        parser.error("there is no case to run; scripts/fetch-data pglib-uc fetches them")
    print("| Case | Cost, $ | Bound, $ | Gap | Seconds | HiGHS's cost | Its bound | Its seconds |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for path in files:
        print("|", " | ".join(measure(path, arguments.highs_seconds)), "|", flush=True)


if __name__ == "__main__":
    main()
