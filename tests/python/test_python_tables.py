"""Ids, labels and file names come back from a result as they went in."""

import os
import shutil

import pandas as pd
import pytest

import redline

CASE, SERIES = redline.EXAMPLE / "case.m", redline.EXAMPLE / "day.csv"
IDS = ["007", "1e3", "NA", "nan", "True", "None", "time", "=1"]


def write_grid(folder, ids):
    """An RTS-format ring with these ids for its lines, and as its buses' names."""
    tables = {
        "simulation_objects": ["Simulation_Parameters,DAY_AHEAD,REAL_TIME", "Period_Resolution,3600,300"],
        "timeseries_pointers": ["Simulation,Category,Object,Parameter,Data File"],
        "bus": [
            "Bus ID,Bus Name,Bus Type,MW Load,Area",
            *(f"{k + 1},{name},PQ,10,{name}" for k, name in enumerate(ids)),
        ],
        "branch": [
            "UID,From Bus,To Bus,X,Cont Rating,LTE Rating,STE Rating,Tr Ratio",
            *(f"{name},{k + 1},{(k + 1) % len(ids) + 1},0.1,99,99,99,0" for k, name in enumerate(ids)),
        ],
        "gen": [
            "GEN UID,Bus ID,Unit Type,PMax MW,PMin MW,Ramp Rate MW/Min,"
            "Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,HR_avg_0,HR_incr_1,VOM",
            "G,1,CT,200,0,99,1,0,1,9000,9000,0",
        ],
    }
    folder.mkdir()
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    return folder


@pytest.mark.filterwarnings("ignore::redline.RedlineWarning")
@pytest.mark.parametrize("ids", [IDS, ["007", "08", "1e3"], ["True", "False", "true"]])
def test_ids_stay_text(tmp_path, ids):
    grid = write_grid(tmp_path / "grid", ids)
    run = redline.run(grid)
    assert list(run.flows.columns) == list(run.zones.columns) == list(run.lines.index) == ids
    assert list(run.buses["name"]) == list(run.ratings["line"]) == ids
    assert list(redline.sweep(grid, {"outage": ids}).table["outage"]) == ids


def test_a_column_has_one_type_however_long(tmp_path):
    axes = {"angle_limit": ["none", 30], "load_scale": [0.5], "periods": [1], "warm_start": [False]}
    small = redline.sweep(CASE, axes, out=tmp_path).table
    assert small.iloc[1, :4].tolist() == ["30", 0.5, 1, False]
    header, first, second = (tmp_path / "sweep.csv").read_text().splitlines(keepends=True)
    (tmp_path / "sweep.csv").write_text(header + 40_000 * first + 40_000 * second)
    large = redline.open_result(tmp_path).table
    assert large["angle_limit"].value_counts().to_dict() == {"none": 40_000, "30": 40_000}
    pd.testing.assert_series_equal(large.dtypes, small.dtypes)


def test_file_names_that_are_not_utf8(tmp_path):
    folder = tmp_path / os.fsdecode(b"caf\xe9")
    folder.mkdir()
    case = shutil.copy(CASE, folder)
    series = [shutil.copy(SERIES, folder / os.fsdecode(name)) for name in (b"\xe8.csv", b"\xe9.csv")]
    run = redline.run(case, series=series[0], periods=2, out=folder / "run", report=True)
    assert run.path == folder / "run"
    assert run.find_breach() is redline.open_result(run.path).find_breach() is None
    for _ in range(2):
        sweep = redline.sweep(case, {"series": series}, periods=2, out=folder / "sweep", keep_tables=True)
    assert [label[-8:] for label in sweep.table["series"]] == [r"\xE8.csv", r"\xE9.csv"]
    assert sweep[1].find_breach() is None and sweep.report()
    with pytest.raises(redline.InputError, match=r"caf\\xe9"):
        redline.run(folder / "missing.m")
