"""A run converts only the days of an RTS-GMLC folder that it can need, and nothing that it says shows it.

Each folder has a twin whose series have a title row, which only the full reader takes.
"""

import gzip
import shutil

import pytest
from program import files, redline, summary, write_rows

DAYS = 12
GAS = {"GEN UID": "GAS", "Bus ID": 1, "Unit Type": "CT", "PMax MW": 200, "PMin MW": 10}
GAS |= {
    "Fuel Price $/MMBTU": 2,
    "Output_pct_0": 0.05,
    "Output_pct_1": 1,
    "HR_avg_0": 12000,
    "HR_incr_1": 10000,
}
WIND = dict.fromkeys(GAS, "") | {"GEN UID": "WIND", "Bus ID": 2, "Unit Type": "WIND", "PMax MW": 90}
STORE = "store,bus,charge_limit,discharge_limit,max_energy,initial_energy\nS,2,20,20,80,40\n"


def series(name, value, first_day=1):
    rows = (f"2031,3,{d},{h},{value(d, h)}\n" for d in range(first_day, DAYS + 1) for h in range(1, 25))
    return f"Year,Month,Day,Period,{name}\n" + "".join(rows)


class Twins:
    def __init__(self, path):
        self.path, self.gen = path, [dict(GAS), dict(WIND)]
        self.series = {
            "A": series("A", lambda day, hour: 60 + 3 * day + hour / 4),
            "WIND": series("WIND", lambda day, hour: (day * 37 + hour * 11) % 90),
        }

    def write(self, title):
        grid = self.path / "grid"
        grid.mkdir(exist_ok=True)
        write_rows(grid / "bus.csv", [{"Bus ID": b, "MW Load": 50, "Area": "A"} for b in (1, 2)])
        write_rows(
            grid / "branch.csv", [{"UID": "L", "From Bus": 1, "To Bus": 2, "X": 0.1, "Cont Rating": 300}]
        )
        write_rows(grid / "gen.csv", self.gen)
        pointers = "Simulation,Category,Object,Parameter,Scaling Factor,Data File\n"
        for name, text in self.series.items():
            what = "Area,A,MW Load" if name == "A" else f"Generator,{name},PMax MW"
            pointers += f"REAL_TIME,{what},90,{name}.csv\nDAY_AHEAD,{what},90,{name}.csv\n"
            # The title takes the place of an empty line, so that messages name the same lines.
            data = ("Title\n" + text if title else text.replace("\n", "\n\n", 1)).encode()
            (grid / f"{name}.csv").write_bytes(gzip.compress(data) if name == "WIND" else data)
        (grid / "timeseries_pointers.csv").write_text(pointers)
        return grid

    def run(self, *options, status=0):
        """What both say on standard error."""
        outcomes, out = [], self.path / "out"
        for title in True, False:
            shutil.rmtree(out, ignore_errors=True)
            done = redline("run", self.write(title), "--step", "1h", *options, "--out", out, status=status)
            tables = {name: data for name, data in files(out).items() if name.endswith(".csv")}
            outcomes.append((done.stderr, tables))
        assert outcomes[0] == outcomes[1]
        if status == 0:
            redline("verify", out)
        return done.stderr


@pytest.fixture
def twins(tmp_path):
    return Twins(tmp_path)


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--start 2031-03-05T13:00",
        "--start 2031-03-02 --periods 24 --lookahead 100",
        "--start 2031-03-04T23:00 --periods 2 --commit day-ahead",
        "--start 2031-03-03 --periods 6 --lookahead 3 --forecast day-ahead",
        "--start 2031-03-12T20:00 --lookahead 8",
    ],
)
def test_results_are_those_of_the_whole_series(twins, options):
    (twins.path / "store.csv").write_text(STORE)
    twins.run(*options.split(), "--storage", twins.path / "store.csv")


def test_a_run_starts_with_the_latest_series(twins):
    twins.series["WIND"] = series("WIND", lambda day, hour: day + hour, first_day=8)
    twins.run()
    assert "2031-03-08" in str(summary(twins.path / "out"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--start 2031-02-28", "the data begin at 2031-03-01"),
        ("--start 2030-01-01", "the data begin at 2031-03-01"),
        ("--start 2031-03-12 --periods 25", "the data end at 2031-03-13"),
        ("--start 2032-01-01", "the data end at 2031-03-13"),
    ],
)
def test_the_ends_of_the_data_are_named(twins, options, message):
    assert message in twins.run(*options.split(), status=2)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("", "a gap"),
        ("2031,3,11,4,5\n", "duplicate time"),
        ("2031,3,11,5,1.2.3\n", "is not a number"),
        ("2031,3,11,5,\n", "the cell is empty"),
        ("2031,3,11,5,-4\n", "0 or more"),
        ("2031,3,11,5,1e999\n", "column 'WIND'"),
        ("2031,3,11,5,4,5\n", "the row has 6 cells"),
    ],
)
def test_a_fault_far_from_the_run_is_named(twins, row, message):
    twins.series["WIND"] = series("WIND", lambda *_: 7).replace("2031,3,11,5,7\n", row)
    assert message in twins.run(status=2)


@pytest.mark.parametrize(("late", "warned"), [(0.5, True), (40, False)])
def test_shares_are_told_by_the_whole_series(twins, late, warned):
    twins.series["WIND"] = series("WIND", lambda day, _: late if day == DAYS else 0)
    assert ("never pass 1" in twins.run()) == warned


def test_a_derate_far_from_the_run_is_warned_of(twins):
    twins.series["GAS"] = series("GAS", lambda day, _: 0 if day == DAYS else 200)
    assert "derated to 0 MW" in twins.run()


def test_a_missing_maximum_is_the_highest_of_the_whole_series(twins):
    twins.gen[1]["PMax MW"] = ""
    twins.series["WIND"] = series("WIND", lambda day, _: 80 if day == DAYS else 5)
    (twins.path / "more.csv").write_text("time,available:WIND\n2031-03-01 00:00,70\n")
    twins.run("--series", twins.path / "more.csv", "--start", "2031-03-01", "--periods", 1)
