"""Input past a limit is refused by name, and within little memory."""

import gzip
import resource

import pytest
from program import EXAMPLE, redline

MEMORY_CAP = 400 << 20


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def refusal(*arguments):
    return redline("run", *arguments, "--threads", 1, status=2, preexec_fn=cap_memory).stderr


def test_file_size(tmp_path):
    with open(tmp_path / "case.m", "wb") as file:
        file.truncate(3 << 30)
    assert "larger than the limit of 2048 MiB" in refusal(tmp_path / "case.m")


def test_size_after_gunzip(tmp_path):
    (tmp_path / "case.m.gz").write_bytes(gzip.compress(b" " * (1 << 20)) * 2049)
    assert "after gunzip" in refusal(tmp_path / "case.m.gz")


@pytest.mark.parametrize(
    ("head", "repeated", "count", "tail", "message"),
    [
        (
            "mpc.baseMVA = 1; mpc.gen = []; mpc.branch = []; mpc.bus = [",
            "1;",
            2_000_001,
            "];",
            "2000000 rows",
        ),
        ("mpc.bus = ", "[", 100_000, "", "nested deeper"),
        ("", "if 1\n", 100_000, "", "nested deeper"),
        ("mpc.bus = 1;", "mpc.bus = [mpc.bus mpc.bus];", 60, "", "more numbers than the limit"),
    ],
)
def test_case(tmp_path, head, repeated, count, tail, message):
    (tmp_path / "case.m").write_text(head + repeated * count + tail)
    assert message in refusal(tmp_path / "case.m")


@pytest.mark.parametrize(
    ("head", "repeated", "count", "message"),
    [("time,load\n", "1,1\n", 12_000_001, "12000000 rows"), ("time", ",x", 4_000_000, "4000000 columns")],
)
def test_series(tmp_path, head, repeated, count, message):
    (tmp_path / "day.csv").write_text(head + repeated * count)
    assert message in refusal(EXAMPLE / "case.m", "--series", tmp_path / "day.csv")
