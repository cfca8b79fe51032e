"""Long work lets other threads run, and ends on Ctrl-C.

None of this work would end within the test's time. The signal comes from a Python thread, which cannot send
it unless the GIL is free.
"""

import subprocess
import sys

SCRIPT = """
import os, signal, threading
import numpy as np
import pandas as pd
import redline

signal.signal(signal.SIGINT, signal.default_int_handler)
case = redline.Study(redline.EXAMPLE / "case.m")
endless = {"periods": 100_000_000, "tables": "none"}
# A market-split problem, which defeats branch-and-bound.
weights = np.random.default_rng(0).integers(0, 100, (6, 50))
half = weights.sum(axis=1) // 2
solver = redline.Solver(np.zeros(50), weights, half, half, lower=0, upper=1, integers=True)
# Many blocks of fixed output must add up to each hour's load.
sizes = np.random.default_rng(0).uniform(20, 100, 3000)
blocks = {
    "baseMVA": 100,
    "bus": [[1, 3, sizes.sum(), 0, 0, 0, 1, 1, 0, 230, 1, 1.1, 0.9]],
    "gen": [[1, 0, 0, 0, 0, 1, 100, 1, size, size] for size in sizes],
    "branch": [],
    "gencost": [[2, 1, 0, 2, 10, 0]] * len(sizes),
}
load = pd.Series(np.linspace(0.3, 0.7, 24), pd.date_range("2030-01-01", periods=24, freq="h"), name="load")
simulation = redline.Simulation(blocks, series=load, commit="day-ahead", commit_gap=0)
run, compare, sweep = redline.run, redline.compare, redline.sweep

for name, work in {
    "run": lambda: run(case, **endless),
    "compare": lambda: compare(case, **endless),
    "sweep": lambda: sweep(case, {"load_scale": [0.8, 0.9]}, **endless),
    "solve": solver.solve,
    "commit": simulation.step,
}.items():
    try:
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        work()
    except KeyboardInterrupt:
        print(name)
assert simulation.period == 0 and simulation.planned_on.empty
print(solver.solve(node_limit=2).status)

other = threading.Thread(target=solver.solve, kwargs={"time_limit": 1})
other.start()
try:
    while other.is_alive():
        solver.update(upper=1)
except RuntimeError:
    print("refused")
"""


def test_ctrl_c_ends_every_kind_of_work_and_a_busy_solver_is_not_shared():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=120)
    ended = ["run", "compare", "sweep", "solve", "commit"]
    assert done.stdout.split() == [*ended, "node_limit", "refused"], done.stderr
