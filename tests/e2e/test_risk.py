"""Sweeps over `sample`: their estimates, where they stop, and reruns."""

import itertools
import json
import shutil

import numpy as np
import pytest
from program import EXAMPLE, ROOT, files, redline, rows, start, summary, write_rows
from scipy import stats

RISK_FILES = ("risk.csv", "risk_lines.csv", "risk_outages.csv", "risk_samples.csv")

# Capacity in MW, and forced outage rate.
FLEET = {"G1": (60, 0.1), "G2": (40, 0.05), "G3": (30, 0.1), "G4": (20, 0.2)}
HOURS = 3


def one_bus_study(folder, text):
    """FLEET serves 100 MW."""
    units = "".join(f"1 0 0 0 0 1 100 1 {size} 0;\n" for size, _ in FLEET.values())
    costs = "".join(f"2 0 0 2 {10 * (k + 1)} 0;\n" for k in range(len(FLEET)))
    (folder / "fleet.m").write_text(
        "function mpc = fleet\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
        "mpc.bus = [1 3 100 0 0 0 1 1 0 230 1 1.1 0.9];\n"
        f"mpc.gen = [\n{units}];\nmpc.branch = [];\nmpc.gencost = [\n{costs}];\n"
    )
    (folder / "outages.toml").write_text(
        "".join(
            f'[[outages.units]]\nids = ["{unit}"]\nforced_outage_rate = {rate}\nmttr_hours = 3\n'
            for unit, (_, rate) in FLEET.items()
        )
    )
    study = f'case = "fleet.m"\nuncertainty = "outages.toml"\nstep = "1h"\nperiods = {HOURS}\n{text}\n'
    (folder / "study.toml").write_text(study)
    return folder / "study.toml"


def convolved(load, out=None):
    """The exact means of a run. With `out`, only of the time in which that unit is out."""
    means = {"shed_hours": 0.0, "shed_mwh": 0.0}
    for up in itertools.product([False, True], repeat=len(FLEET)):
        states = list(zip(up, FLEET.values(), strict=True))
        chance = np.prod([1 - rate if is_up else rate for is_up, (_, rate) in states])
        short = load - sum(size for is_up, (size, _) in states if is_up)
        if short > 0 and not (out and up[list(FLEET).index(out)]):
            means["shed_hours"] += HOURS * chance
            means["shed_mwh"] += HOURS * chance * short
    return means


def column(table, name):
    return np.array([float(row[name] or "nan") for row in table])


def results(folder):
    """All that a sweep found, without its timings."""
    table = [row | {"seconds": ""} for row in rows(folder / "sweep.csv")]
    return table, summary(folder).get("target_met"), [(folder / name).read_bytes() for name in RISK_FILES]


def test_intervals_cover_the_exact_convolution(tmp_path):
    seeds = 120
    axes = f"load-scale = [0.65, 1.15]\nseed = {{ from = 1, to = {seeds}, step = 1 }}"
    study = one_bus_study(tmp_path, f"[sweep]\nsample = {{ from = 0, to = 79 }}\n{axes}")
    redline("sweep", study, "--out", tmp_path / "out")
    risk = rows(tmp_path / "out/risk.csv")
    for load, measure in itertools.product([65, 115], ["shed_hours", "shed_mwh"]):
        table = [row for row in risk if (float(row["load_scale"]), row["measure"]) == (load / 100, measure)]
        exact, means = convolved(load)[measure], column(table, "mean")
        assert len(table) == seeds
        assert means.mean() == pytest.approx(exact, abs=3 * stats.sem(means))
        low, high = column(table, "low"), column(table, "high")
        assert np.mean((low <= exact) & (exact <= high)) >= 0.92
        if load == 115:  # and they are less than twice as wide as the true spread calls for
            assert np.median(high - low) < 2 * 2 * 1.96 * means.std()

    # At the light load most samples shed nothing, and Student's interval fails.
    light = [row for row in rows(tmp_path / "out/sweep.csv") if row["load_scale"] == "0.65"]
    shed = column(light, "shed_mwh").reshape(-1, seeds)
    assert np.mean(shed > 0) < 0.05
    assert np.mean(np.abs(shed.mean(axis=0) - convolved(65)["shed_mwh"]) <= 1.99 * stats.sem(shed)) < 0.88


def test_outages_have_their_exact_shares_of_the_time_and_the_shedding(tmp_path):
    study = one_bus_study(tmp_path, "load-scale = 1.05\n[sweep]\nsample = { from = 0, to = 39 }")
    redline("sweep", study, "--periods", 1000, "--out", tmp_path / "out")
    table = rows(tmp_path / "out/risk_outages.csv")
    assert table[0]["element"] == "G1"
    for row in table:
        share = convolved(105, row["element"])["shed_mwh"] / convolved(105)["shed_mwh"]
        assert float(row["time_share"]) == pytest.approx(FLEET[row["element"]][1], abs=0.015)
        assert float(row["shed_share"]) == pytest.approx(share, abs=0.04)


@pytest.fixture(scope="module")
def evening(tmp_path_factory):
    """The example's peak, with the strict twin not next to its setting, and `sample` not listed first."""
    folder = tmp_path_factory.mktemp("evening")
    for name in ("case.m", "day.csv", "uncertainty.toml"):
        shutil.copy(EXAMPLE / name, folder)
    (folder / "study.toml").write_text("""case = "case.m"
start = 2030-07-15T18:00:00
periods = 6
[sweep]
model = ["cmp-dc", "strict"]
sample = { from = 5, to = 54 }
load-scale = [0.5, 1]
series = ["day.csv"]
uncertainty = ["uncertainty.toml"]
""")
    done = redline("sweep", "study.toml", "--out", "out", "--keep-tables", "--tables", "none", cwd=folder)
    assert "Saving over strict" in done.stdout and "none seen" in done.stdout
    assert "  cmp-dc, load-scale 0.5, series day.csv, uncertainty uncertainty.toml\n" in done.stdout
    return folder


def interval(values, floor):
    """As docs/risk.md defines it, but with the gamma distribution's own quantiles."""
    mean, off = values.mean(), values - values.mean()
    ends = []
    for side, share in ((-1, 0.025), (1, 0.975)):
        own, other = max(side * off), max(-side * off)
        unseen = mean + side * max(other, own * (1 + 4 * own**2 / np.sum(off**2)))
        points = np.append(values, max(unseen, floor))
        m = len(points)
        skew = 2 * stats.skew(points) * np.sqrt(m + 1) / (m + 2)
        ends.append(max(floor, stats.pearson3.ppf(share, skew, points.mean(), points.std() / np.sqrt(m + 1))))
    return pytest.approx(ends, abs=0.01 * (ends[1] - ends[0]))


def test_risk_follows_from_the_rows(evening):
    runs, risk = rows(evening / "out/sweep.csv"), rows(evening / "out/risk.csv")
    assert len(risk) == 4 * 5
    for row in risk:
        name = row["measure"].replace("cost", "total_cost")
        own, strict = (
            column(
                [run for run in runs if (run["model"], run["load_scale"]) == (model, row["load_scale"])], name
            )
            for model in (row["model"], "strict")
        )
        worst = np.sort(own)[::-1][:3] @ [1, 1, 0.5] / 2.5
        assert (row["samples"], row["failed"], int(row["nonzero"])) == ("50", "0", np.sum(own > 0.001))
        assert [float(row["mean"]), float(row["worst_5_percent"])] == pytest.approx(
            [own.mean(), worst], abs=1e-6
        )
        ends = [float(row["low"]), float(row["high"])]
        if np.ptp(own) > 0.001:
            assert ends == interval(own, -np.inf if row["measure"] == "cost" else 0)
        else:
            assert ends == [0, 0 if row["model"] == "strict" and "line" in name else np.inf]
        if row["model"] == "strict":
            assert (row["pairs"], row["saving"]) == ("0", "")
            continue
        assert float(row["saving"]) == pytest.approx(np.mean(strict - own), abs=1e-6)
        if np.ptp(strict - own) > 1:
            assert [float(row["saving_low"]), float(row["saving_high"])] == interval(strict - own, -np.inf)


def test_the_lines_and_the_worst_samples_are_those_of_the_runs(evening):
    runs = rows(evening / "out/sweep.csv")[1::4]
    uses = [use for run in runs for use in summary(evening / "out/runs" / run["run"])["emergency_lines"]]
    lines = [row for row in rows(evening / "out/risk_lines.csv") if row["setting"] == "1"]
    assert {row["line"] for row in lines} == {use["line"] for use in uses} != set()
    for row in lines:
        own = [use for use in uses if use["line"] == row["line"]]
        expected = [sum(use["lte_hours"] for use in own), sum(use["ste_hours"] for use in own), len(own)]
        assert [50 * float(row[key]) for key in ("lte_hours", "ste_hours", "sample_share")] == pytest.approx(
            expected
        )
    runs.sort(key=lambda run: (-round(float(run["shed_mwh"]), 2), -float(run["total_cost"])))
    worst = [row for row in rows(evening / "out/risk_samples.csv") if row["setting"] == "1"]
    assert [(row["run"], row["sample"]) for row in worst] == [
        (run["run"], run["sample"]) for run in runs[:20]
    ]


def test_a_rerun_has_the_totals_and_the_worst_period_of_its_row(evening, tmp_path):
    moved = shutil.copytree(evening, tmp_path / "moved", ignore=shutil.ignore_patterns("runs"))
    worst = next(row for row in rows(moved / "out/risk_samples.csv") if row["setting"] == "3")
    done = redline("rerun", moved / "out", worst["run"], "--out", tmp_path / "one", cwd=ROOT)
    assert "strict on" in done.stdout and "come out the same" not in done.stderr
    row, totals = rows(moved / "out/sweep.csv")[int(worst["run"])], summary(tmp_path / "one")
    for name in ("total_cost", "shed_mwh", "shed_hours", "iterations"):
        assert totals[name] == pytest.approx(float(row[name]), abs=1e-6)
    redline("verify", tmp_path / "one")
    peak = max(rows(tmp_path / "one/periods.csv"), key=lambda period: float(period["shed"]))
    assert (worst["time"], worst["shed_mw"]) == (peak["time"], peak["shed"])
    spells = rows(tmp_path / "one/forced_outages.csv")
    out = {spell["element"] for spell in spells if spell["start"] <= peak["time"] < spell["end"]}
    assert set(worst["out"].split()) == out != set()

    table = rows(moved / "out/sweep.csv")
    table[0]["total_cost"] = "1"
    write_rows(moved / "out/sweep.csv", table)
    assert "was 1 in the sweep" in redline("rerun", moved / "out", 0).stderr


def test_a_rerun_needs_the_inputs_that_the_sweep_read(tmp_path):
    (tmp_path / "a").mkdir()
    study = one_bus_study(tmp_path / "a", "[sweep]\nsample = [7, 3]")
    redline("sweep", study, "--out", tmp_path / "a/out")
    home = (tmp_path / "a").rename(tmp_path / "b")
    rerun, before = ("rerun", home / "out", 1), files(home / "out")
    assert "Run 1 (3)" in redline(*rerun).stdout

    assert "own folder" in redline(*rerun, "--out", home / "out", "--force", status=2).stderr
    assert files(home / "out") == before
    assert "no run 2" in redline("rerun", home / "out", 2, status=2).stderr
    assert "have moved" in redline(*rerun, "--uncertainty", "none", status=2).stderr
    case = (home / "fleet.m").rename(tmp_path / "elsewhere.m")
    assert "--case" in redline(*rerun, status=2).stderr
    redline(*rerun, "--case", case)
    case.write_text(case.read_text().replace("1 3 100", "1 3 101"))
    assert "has not the content" in redline(*rerun, "--case", case, status=2).stderr
    assert "repeats no run" in redline("rerun", ROOT / "tests/samples/v1/sweep", 0, status=2).stderr


@pytest.mark.parametrize("cell", ["failed", "mean", "high", "worst_5_percent", "saving", "saving_low"])
def test_verify_works_the_table_out_again(evening, tmp_path, cell):
    out = shutil.copytree(evening / "out", tmp_path / "out", ignore=shutil.ignore_patterns("runs"))
    heading = summary(out)
    heading["settings"]["keep_tables"] = False
    (out / "summary.json").write_text(json.dumps(heading))
    assert "Verified risk.csv" in redline("verify", out).stdout
    table = rows(out / "risk.csv")
    table[5][cell] = float(table[5][cell]) + 0.01
    write_rows(out / "risk.csv", table)
    assert f"cost of setting 1: {cell} is written" in redline("verify", out, status=1).stdout


def test_samples_without_an_answer_are_counted_and_shown(tmp_path):
    study = one_bus_study(tmp_path, '[sweep]\nsample = { from = 0, to = 59 }\nshed-cost = [1000, "none"]')
    done = redline("sweep", study, "--out", tmp_path / "out")
    runs, risk = rows(tmp_path / "out/sweep.csv"), rows(tmp_path / "out/risk.csv")
    sheds = column(runs[::2], "shed_mwh") > 0.001
    assert 0 < sheds.sum() < 60
    assert [int(row["failed"]) for row in risk] == 5 * [0] + 5 * [sheds.sum()]
    assert float(risk[5]["mean"]) == pytest.approx(column(runs[::2], "total_cost")[~sheds].mean())
    assert f"({sheds.sum()} failed)" in done.stdout
    assert f"{sheds.sum()} of the 120 sampled runs have no answer" in done.stderr
    redline("verify", tmp_path / "out")

    redline("sweep", study, "--shed-cost", "none", "--load-scale", 2, "--out", tmp_path / "none", status=3)
    assert {(row["failed"], row["mean"]) for row in rows(tmp_path / "none/risk.csv")} == {("60", "")}
    redline("verify", tmp_path / "none")


def test_a_run_that_is_not_sampled_does_not_claim_to_shed_for_no_hours(tmp_path):
    study = one_bus_study(tmp_path, 'load-scale = 2\n[sweep]\nuncertainty = ["none", "outages.toml"]')
    redline("sweep", study, "--out", tmp_path / "out", "--keep-tables", "--report")
    runs = rows(tmp_path / "out/sweep.csv")
    assert all(column(runs, "shed_mwh") > 0)
    assert [run["shed_hours"] for run in runs] == ["", str(HOURS)]
    redline("verify", tmp_path / "out")
    assert "come out the same" not in redline("rerun", tmp_path / "out", 0).stderr


STOPPED = 'stop-when = "shed_mwh=45%"\n[sweep]\nsample = { from = 0, to = 999 }\nload-scale = [1, 1.2]'


@pytest.fixture(scope="module")
def stopped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stopped")
    done = redline("sweep", one_bus_study(folder, STOPPED), "--threads", 1, "--out", folder / "out")
    assert "shed_mwh=45% was met after" in done.stdout
    return folder


def test_a_sweep_ends_at_the_first_checkpoint_that_meets_its_target(stopped):
    shed = column(rows(stopped / "out/sweep.csv"), "shed_mwh").reshape(-1, 2)
    checkpoints = [count for count in (100, 125, 160, 200, 250, 320, 400, 500) if count <= len(shed)]

    def reach(values):
        return np.max(np.abs(np.array(interval(values, 0).expected) / values.mean() - 1))

    met = [max(map(reach, shed[:count].T)) <= 0.45 for count in checkpoints]
    assert checkpoints[-1] == len(shed) > 100
    assert met[-1] and not any(met[:-1])


def test_threads_shards_and_resuming_change_nothing(stopped, tmp_path):
    sweep, expected = ("sweep", stopped / "study.toml", "--out"), results(stopped / "out")
    redline(*sweep, tmp_path / "threads", "--threads", 5)
    assert results(tmp_path / "threads") == expected

    for shard in ("3/3", "1/3", "2/3"):
        assert not (tmp_path / "in turn/summary.json").exists()
        redline(*sweep, tmp_path / "in turn", "--shard", shard)
    assert results(tmp_path / "in turn") == expected
    assert (tmp_path / "in turn/journal-2-of-3.jsonl").read_text().count("\n") < 400  # the last ended early

    shards = [start(*sweep, tmp_path / "at once", "--shard", f"{number}/2") for number in (1, 2)]
    for shard in shards:
        shard.communicate()
        assert shard.returncode == 0
    assert results(tmp_path / "at once") == expected

    journal = tmp_path / "threads/journal-1-of-1.jsonl"
    heading, *lines = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join([heading, "damaged\n", *lines[::-2], lines[0][:50]]))
    redline(*sweep, tmp_path / "threads")
    assert results(tmp_path / "threads") == expected


def test_another_target_or_more_samples_reuse_the_finished_runs(stopped, tmp_path):
    short = one_bus_study(tmp_path, STOPPED.replace("999", "109"))
    done = redline("sweep", short, "--out", tmp_path / "out", "--report")
    assert "not met after 110 of 110" in done.stdout
    assert "is not met for load-scale 1: the interval" in done.stderr
    assert summary(tmp_path / "out")["target_met"] is False

    sweep = ("sweep", one_bus_study(tmp_path, STOPPED), "--out", tmp_path / "out")
    redline(*sweep, "--shard", "1/9")
    assert not (tmp_path / "out/summary.json").exists() and not (tmp_path / "out/report.html").exists()
    redline(*sweep)
    assert results(tmp_path / "out") == results(stopped / "out")
    done = [
        json.loads(line)
        for path in (tmp_path / "out").glob("*.jsonl")
        for line in path.read_text().splitlines()[1:]
    ]
    assert len({row["run"] for row in done}) == len(done)
    assert "200 of 200 runs done, 0 of them now" in redline(*sweep, "--stop-when", "shed_mwh=1e6").stdout

    one_bus_study(tmp_path, STOPPED.replace("from = 0", "from = 1"))
    assert "sample from 0" in redline(*sweep, status=2).stderr


def test_samples_that_shed_nothing_meet_no_target(tmp_path):
    study = one_bus_study(tmp_path, "load-scale = 0.01\n[sweep]\nsample = { from = 0, to = 129 }")
    done = redline("sweep", study, "--out", tmp_path / "out", "--stop-when", "shed_mwh=1000")
    assert "not met after 130" in done.stdout and "not 0, and has 0" in done.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('stop-when = "shed_mwh"', "study.toml:5: --stop-when: 'shed_mwh' is not MEASURE=MARGIN"),
        ('stop-when = "shed_mw=1"', "did you mean 'shed_mwh'"),
        ('stop-when = "cost=0%"', "is not above 0"),
        ('stop-when = "cost=1"', "needs a sweep over `sample`"),
        ('stop-when = "cost_saving=1"\n[sweep]\nsample = [0]', "with strict and another"),
        ("[sweep]\nsample = [1, 2, 1]", "lists 1 twice"),
        ("[sweep]\nsample = { from = 0, to = 9, step = 0.5 }", "not a whole number"),
        ('[sweep]\nsample = [1]\nuncertainty = ["none"]', "needs something random"),
    ],
)
def test_a_bad_study_is_refused_before_anything_is_written(tmp_path, text, message):
    assert (
        message in redline("sweep", one_bus_study(tmp_path, text), "--out", tmp_path / "out", status=2).stderr
    )
    assert not (tmp_path / "out").exists()
