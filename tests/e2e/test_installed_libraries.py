"""Programs of other people build against what `cmake --install` puts in place."""

import re
import subprocess

import pytest
from program import DAY, EXAMPLE, PROGRAM, ROOT, redline, summary

WITHOUT_ZLIB = "-DCMAKE_DISABLE_FIND_PACKAGE_ZLIB=ON"


def run(*command, status=0):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    cache = PROGRAM.parent / "CMakeCache.txt"
    if not cache.exists() or re.search(r"^REDLINE_SANITIZE:STRING=.", cache.read_text(), re.M):
        pytest.skip("needs a build folder without sanitizers")
    folder = tmp_path_factory.mktemp("prefix")
    for component in ("library", "simulation"):
        run("cmake", "--install", PROGRAM.parent, "--prefix", folder, "--component", component)
    return folder


def configure(example, build, prefix, *options, status=0):
    where = ("-S", ROOT / "docs" / example, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    return run("cmake", "-GNinja", *where, *options, status=status)


def test_every_public_header_is_installed(prefix):
    ours, installed = (
        {path.relative_to(root) for path in (root / "include").rglob("*.hpp")} for root in (ROOT, prefix)
    )
    assert installed == ours


def test_the_simulation_example_steps_the_day_that_the_program_runs(prefix, tmp_path):
    configure("simulation-example", tmp_path, prefix)
    run("cmake", "--build", tmp_path)
    *periods, total = run(
        tmp_path / "step_a_day", EXAMPLE / "case.m", EXAMPLE / "day.csv", "L34"
    ).splitlines()
    redline("run", *DAY, "--outage", "L34@17:00/19:00", "--out", tmp_path / "day")
    assert len(periods) == 96
    assert float(total.split()[-1]) == pytest.approx(summary(tmp_path / "day")["operating_cost"], abs=0.01)


def test_the_solver_needs_none_of_the_simulators_libraries(prefix, tmp_path):
    configure("solver-example", tmp_path, prefix, WITHOUT_ZLIB)
    run("cmake", "--build", tmp_path)
    assert run(tmp_path / "two_plants").startswith("a = 100.00, b = 50.00")


def test_a_library_that_the_simulator_lacks_is_named(prefix, tmp_path):
    assert "zlib" in configure("simulation-example", tmp_path, prefix, WITHOUT_ZLIB, status=1)
