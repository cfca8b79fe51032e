"""MATPOWER cases in MAT-files."""

import gzip
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from program import redline, rows, summary

CASE = {
    "version": "2",
    "baseMVA": 100.0,
    "bus": np.array(
        [[k, 1 + 2 * (k == 1), 150 * (k == 3), 0, 0, 0, 1, 1, 0, 230, 1, 2, 0] for k in (1, 2, 3)]
    ),
    "gen": np.array([[k, 0, 0, 99, -99, 1, 100, 1, 200, 0] for k in (1, 2)], dtype=np.int16),
    "branch": np.array(
        [[*ends, 0, 0.1, 0, 80, 90, 99, 0, 0, 1, -360, 360] for ends in [(1, 2), (1, 3), (2, 3)]]
    ),
    "gencost": np.array([[2, 0, 0, 2, price, 0] for price in (10, 30)], dtype=np.float32),
}
# Line 1-3 carries 50 MW and a third of the cheap unit's output, so that unit gives 90.
COST = 90 * 10 + 60 * 30
NAMES = ["Nord", "Süd €", "West 🔌"]


def run(case, *options, status=0):
    out = Path(case).with_name("out")
    done = redline(
        "run", case, "--model=strict", "--step=1h", "--force", "--out", out, *options, status=status
    )
    return done.stderr if status else out


def saved(folder, variables, **how):
    scipy.io.savemat(folder / "case.mat", variables, **how)
    return folder / "case.mat"


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("variables", [{"mpc": CASE, "old": {"bus": 1}}, {"ppc": CASE, "note": "x"}, CASE])
def test_what_scipy_writes_is_read(tmp_path, variables, compressed):
    out = run(saved(tmp_path, variables, do_compression=compressed))
    assert summary(out)["total_cost"] == pytest.approx(COST)
    redline("verify", out)


@pytest.mark.parametrize("names", [np.array(NAMES, dtype=object), np.array(NAMES)])
def test_names_and_inner_structs_are_read(tmp_path, names):
    reserves = {"zones": scipy.sparse.csc_array([[0.0, 1]]), "req": 20, "cost": [[4], [5]]}
    case = saved(tmp_path, {"mpc": CASE | {"bus_name": names, "reserves": reserves}})
    out = run(case, "--reserves=case")
    assert summary(out)["total_cost"] == pytest.approx(COST + 20 * 5)
    assert [row["name"] for row in rows(out / "buses.csv")] == NAMES


def as_matlab_writes(order, value, name=""):
    """Unlike SciPy, it stores text in 16 bits, doubles in the smallest type, and in its own byte order."""

    def element(kind, data):
        if 0 < len(data) <= 4:
            return struct.pack(f"{order}I", len(data) << 16 | kind) + data.ljust(4, b"\0")
        return struct.pack(f"{order}II", kind, len(data)) + data + bytes(-len(data) % 8)

    def matrix(kind, shape, content):
        flags, sizes = struct.pack(f"{order}II", kind, 0), struct.pack(f"{order}ii", *shape)
        return element(14, element(6, flags) + element(5, sizes) + element(1, name.encode()) + content)

    if isinstance(value, dict):
        fields = element(5, struct.pack(f"{order}i", 32))
        fields += element(1, b"".join(field.encode().ljust(32, b"\0") for field in value))
        return matrix(2, (1, 1), fields + b"".join(as_matlab_writes(order, each) for each in value.values()))
    if isinstance(value, list):
        return matrix(1, (len(value), 1), b"".join(as_matlab_writes(order, each) for each in value))
    if isinstance(value, str):
        text = value.encode("utf-16-le" if order == "<" else "utf-16-be")
        return matrix(4, (1, len(text) // 2), element(4, text))
    table = np.array(value, dtype=float, ndmin=2)
    kind, stored = (2, "u1") if np.isin(table, range(256)).all() else (9, "f8")
    return matrix(6, table.shape, element(kind, table.astype(order + stored).tobytes("F")))


@pytest.mark.parametrize("order", "<>")
def test_matlabs_own_layout_is_read_under_any_name(tmp_path, order):
    packed = zlib.compress(as_matlab_writes(order, CASE | {"bus_name": NAMES}, "mpc"))
    header = b"MATLAB 5.0 MAT-file".ljust(124) + struct.pack(f"{order}HH", 0x100, 0x4D49)
    (tmp_path / "grid").write_bytes(
        gzip.compress(header + struct.pack(f"{order}II", 15, len(packed)) + packed)
    )
    out = run(tmp_path / "grid")
    assert summary(out)["total_cost"] == pytest.approx(COST)
    assert [row["name"] for row in rows(out / "buses.csv")] == NAMES
    redline("flow", tmp_path / "grid")


def test_files_that_matlab_itself_wrote_are_read_to_their_ends():
    """SciPy ships them: cells, structs, objects, functions and sparse matrices, from several releases."""
    samples = Path(scipy.io.__file__).parent / "matlab" / "tests" / "data"
    files = [*samples.glob("test*_[67].[1-5]*_*.mat"), *samples.glob("*_endian.mat"), *samples.glob("s*.mat")]
    if not files:
        pytest.skip("this SciPy comes without its test data")
    for file in files:
        cause = "version 7.3" if "hdf5" in file.name else "holds no MATPOWER case"
        assert cause in redline("run", file, status=2).stderr


@pytest.mark.parametrize(
    ("variables", "how", "cause"),
    [
        ({"a": CASE, "b": CASE}, {}, "several cases (a, b)"),
        ({"mpc": CASE | {"branch": CASE["branch"] + 1j}}, {}, "mpc.branch is not a table of real numbers"),
        ({"mpc": CASE | {"gen": np.zeros((2, 10, 2))}}, {}, "mpc.gen is not a table of real numbers"),
        ({"mpc": CASE | {"A": scipy.sparse.eye(2000)}}, {}, "constraints of its own"),
        ({"mpc": CASE | {"gen": CASE["gen"] * 4}}, {}, "GEN_BUS is 4"),
        (CASE, {"format": "4"}, "version 4"),
    ],
)
def test_a_refusal_names_its_cause(tmp_path, variables, how, cause):
    assert cause in run(saved(tmp_path, variables, **how), status=2)


@pytest.mark.parametrize("compressed", [False, True])
def test_a_file_that_is_cut_short_is_refused(tmp_path, compressed):
    case = saved(tmp_path, {"mpc": CASE}, do_compression=compressed)
    whole = case.read_bytes()
    for size in 100, 131, 200, len(whole) - 9:
        case.write_bytes(whole[:size])
        assert "cut short" in run(case, status=2)
