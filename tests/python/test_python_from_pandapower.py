"""Runs pandapower_checks.py in a process of its own, with the pandas that pandapower needs."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

APART = Path(sys.prefix) / "pandapower"  # scripts/requirements.txt says why


def test_from_pandapower(tmp_path):
    if not APART.is_dir() and importlib.util.find_spec("pandapower") is None:
        pytest.skip("there is no pandapower; scripts/setup test adds it")
    checks = Path(__file__).with_name("pandapower_checks.py")
    done = subprocess.run(
        [sys.executable, "-m", "pytest", checks, "-p", "no:cacheprovider", f"--basetemp={tmp_path}"],
        env=os.environ | {"PYTHONPATH": str(APART)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
