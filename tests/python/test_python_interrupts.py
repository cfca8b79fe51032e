"""Long work lets other threads run, and ends on Ctrl-C.

None of this work would end within the test's time. The signal comes from a Python thread, which cannot send
it unless the GIL is free.
"""

import subprocess
import sys

SCRIPT = """
import os, signal, threading
import numpy as np
import redline

signal.signal(signal.SIGINT, signal.default_int_handler)
case = redline.Study(redline.EXAMPLE / "case.m")
endless = {"periods": 100_000_000, "tables": "none"}
# A market-split problem, which defeats branch-and-bound.
weights = np.random.default_rng(0).integers(0, 100, (6, 50))
half = weights.sum(axis=1) // 2
solver = redline.Solver(np.zeros(50), weights, half, half, lower=0, upper=1, integers=True)
run, compare, sweep = redline.run, redline.compare, redline.sweep

for name, work in {
    "run": lambda: run(case, **endless),
    "compare": lambda: compare(case, **endless),
    "sweep": lambda: sweep(case, {"load_scale": [0.8, 0.9]}, **endless),
    "solve": solver.solve,
}.items():
    try:
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        work()
    except KeyboardInterrupt:
        print(name)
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
    assert done.stdout.split() == ["run", "compare", "sweep", "solve", "node_limit", "refused"], done.stderr
