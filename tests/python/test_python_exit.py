"""Python ends quietly while a daemon thread is at work in Redline."""

import subprocess
import sys

import pytest

PROGRAM = """
import os, sys, threading, time
import redline

study = redline.Study(redline.EXAMPLE / "case.m", series=redline.EXAMPLE / "day.csv")
out = sys.argv[1]
at_work = threading.Event()

def spin(*_):
    at_work.set()
    while True:
        pass

class SlowPath(os.PathLike):
    __fspath__ = spin

class SlowArray:
    def __array__(self, dtype=None, copy=None):
        spin()

class Lingers:
    # Holds the interpreter in its shutdown, for longer than a thread goes without asking for the GIL.
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

def step():
    simulation = redline.Simulation(study)
    while True:
        simulation.step()
        simulation.reset()
        at_work.set()

def solve():
    solver = redline.Solver.from_mps(redline.PROBLEMS / "commitment.mps")
    while True:
        solver.solve()
        at_work.set()

def sweep(progress=lambda done, total: done and at_work.set()):
    axes = {"load_scale": [1 + k / 1e5 for k in range(20000)]}
    redline.sweep(study, axes, threads=2, out=out, progress=progress)

def sweep_in_callback():
    sweep(spin)

def run_in_callback():
    redline.run(study, out=out, progress=spin)

def convert_path():
    redline.Solver.from_mps(SlowPath())

def convert_array():
    redline.Simulation(study).demand = SlowArray()

sys.modules["lingers"] = Lingers()
threading.Thread(target=globals()[sys.argv[2]], daemon=True).start()
assert at_work.wait(60)
sys.exit(7)
"""


@pytest.mark.parametrize(
    "work",
    ["step", "solve", "sweep", "sweep_in_callback", "run_in_callback", "convert_path", "convert_array"],
)
def test_a_daemon_thread_does_not_spoil_the_exit(tmp_path, work):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, tmp_path, work], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (7, "")
