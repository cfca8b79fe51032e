"""CMake refuses an #include that crosses the layers' boundaries."""

import shutil
import subprocess

import pytest
from program import ROOT


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    copy = tmp_path_factory.mktemp("checkout")
    for folder in ("cmake", "docs", "include", "src", "third_party"):
        shutil.copytree(ROOT / folder, copy / folder)
    shutil.copy(ROOT / "CMakeLists.txt", copy)
    assert complaint(copy) == ""
    return copy


def complaint(checkout):
    options = ("-GNinja", "-DREDLINE_TESTS=OFF", "-DREDLINE_BENCHMARKS=OFF")
    done = subprocess.run(["cmake", *options, "-B", "build"], cwd=checkout, capture_output=True, text=True)
    return " ".join(done.stderr.split()) if done.returncode else ""


@pytest.mark.parametrize(
    ("folder", "header", "said"),
    [
        ("src/formats", "results/summary.hpp", "formats may not include results/summary.hpp"),
        ("src/model", "redline/simulation/simulator.hpp", "model may not include redline/simulation"),
        ("src/verify", "model/window.hpp", "verify may not include model/window.hpp"),
        ("src/verify", "grid/dc/power_flow.hpp", "verify may not include grid/dc"),
        ("src/dispatch/zones", "dispatch/engines/plain_engine.hpp", "zones may not include dispatch/engines"),
        ("src/dispatch/pricing", "model/formulations/dc_angles.hpp", "pricing may not include model/form"),
        ("src/simulation", "model/formulations/dc_angles.hpp", "simulation may not include grid/dc"),
        ("include/redline/solver", "solver/ipm/iterate.hpp", "which is not installed"),
        ("include/redline", "redline/error.hpp", "has no owner"),
    ],
)
def test_a_breach_stops_the_configuration(checkout, folder, header, said):
    breach = checkout / folder / "breach.hpp"
    breach.write_text(f'#include "{header}"\n')
    try:
        assert said in complaint(checkout)
    finally:
        breach.unlink()
