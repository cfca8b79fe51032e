"""Sampled runs from the command line: their tables, and what verify makes of them."""

import json
import shutil

import pytest
from peers.program import data_folder
from program import DAY, EXAMPLE, FLEET, ROOT, redline, rows, summary, write_rows

OFTEN = """
outages.units = { ids = ["G4", "G5"], mttf_hours = 6, mttr_hours = 2 }
outages.lines = { ids = ["L35"], mttf_hours = 6, mttr_hours = 2 }
ratings = { deviation = 0.05, time_constant_hours = 2, correlation = 0.5 }
load = { deviation = 0.03, time_constant_hours = 4 }
renewables = { deviation = 0.3, time_constant_hours = 2 }
"""


@pytest.fixture(scope="module")
def sampled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sampled")
    (folder / "often.toml").write_text(OFTEN)
    redline("run", *DAY, "--uncertainty", folder / "often.toml", "--sample", 3, "--out", folder / "run")
    return folder / "run"


def test_the_tables_show_what_was_drawn(sampled):
    spells = rows(sampled / "forced_outages.csv")
    assert {spell["element"] for spell in spells} == {"G4", "G5", "L35"}
    for row in rows(sampled / "generation.csv"):
        out = any(s["element"] == "G4" and s["start"] <= row["time"] < s["end"] for s in spells)
        assert (float(row["G4"]) == 0) == out
    assert len({row["normal"] for row in rows(sampled / "ratings.csv") if row["line"] == "L33"}) == 96
    assert summary(sampled)["inputs"][-1]["path"].endswith("often.toml")
    assert "Verified 96 periods" in redline("verify", sampled, "--ac").stdout


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda spells: spells[1:], "out, but it does not"),
        (lambda spells: [spells[0] | {"element": "G1"}, *spells[1:]], "it has 'G1' out"),
        (lambda spells: [spells[0] | {"end": "2030-07-16T00:00:00"}, *spells[1:]], "but the sample does not"),
        (lambda spells: [spells[0] | {"end": spells[0]["start"]}, *spells[1:]], "whole periods"),
        (lambda spells: [spells[0], *spells], "two rows"),
        (lambda spells: [*spells, spells[0]], "out of order"),
    ],
)
def test_verify_catches_a_tampered_table_of_outages(sampled, tmp_path, change, said):
    copy = shutil.copytree(sampled, tmp_path / "copy")
    write_rows(copy / "forced_outages.csv", change(rows(copy / "forced_outages.csv")))
    assert said in redline("verify", copy, status=1).stdout


@pytest.mark.parametrize("section", [line for line in OFTEN.splitlines() if line])
def test_verify_catches_a_dispatch_for_another_sample(tmp_path, section):
    (tmp_path / "one.toml").write_text(section)
    out, tables = tmp_path / "out", "periods,generation,flows,zones,shed,spill"
    redline(
        "run", *DAY, "--uncertainty", tmp_path / "one.toml", "--sample", 3, "--out", out, "--tables", tables
    )
    redline("verify", out)
    claimed = summary(out)
    claimed["settings"]["sample"] = 4
    (out / "summary.json").write_text(json.dumps(claimed))
    assert "Breach" in redline("verify", out, status=1).stdout


def test_verify_needs_the_very_file(tmp_path):
    first = shutil.copy(EXAMPLE / "uncertainty.toml", tmp_path / "first.toml")
    redline("run", *DAY, *FLEET, "--uncertainty", first, "--periods", 4, "--out", tmp_path / "out")
    moved = first.rename(tmp_path / "moved.toml")
    assert "first.toml" in redline("verify", tmp_path / "out", status=2).stderr
    redline("verify", tmp_path / "out", "--uncertainty", moved)
    moved.write_text(moved.read_text().replace("seed = 1", "seed = 2"))
    assert "has changed" in redline("verify", tmp_path / "out", "--uncertainty", moved, status=2).stderr


def test_a_sweep_gives_a_sample_as_a_run_does(sampled, tmp_path):
    files = json.dumps(["none", str(sampled.parent / "often.toml")])
    (tmp_path / "study.toml").write_text(f"sample = 3\n[sweep]\nuncertainty = {files}\n")
    redline("sweep", tmp_path / "study.toml", "--case", *DAY, "--out", tmp_path / "out", "--keep-tables")
    costs = [float(row["total_cost"]) for row in rows(tmp_path / "out" / "sweep.csv")]
    assert costs[0] != costs[1] == pytest.approx(summary(sampled)["total_cost"])
    assert [(tmp_path / f"out/runs/{run}/forced_outages.csv").exists() for run in (0, 1)] == [False, True]
    redline("verify", tmp_path / "out")


def test_a_matpower_case_has_no_rates_of_its_own():
    assert (
        "case.m: the case has no outage rates"
        in redline("run", *DAY, "--uncertainty", "case", status=2).stderr
    )


def test_rts_gmlc_has_the_same_outages_with_factors_as_without(tmp_path):
    case = data_folder() / "rts-gmlc"
    if not case.exists():
        pytest.skip("set REDLINE_DATA to a folder that holds rts-gmlc")
    days = (case, "--start", "2020-07-15", "--periods", 48, "--step", "1h", "--storage", "case")
    for name, source in [("case", "case"), ("file", ROOT / "data/studies/rts-uncertainty.toml")]:
        redline("run", *days, "--uncertainty", source, "--out", tmp_path / name)
    redline("verify", tmp_path / "file")
    assert rows(tmp_path / "case/forced_outages.csv") == rows(tmp_path / "file/forced_outages.csv") != []
