"""--engine chooses how a problem is solved, and not what its answer is."""

import pytest
from program import DAY, EXAMPLE, redline, rows, summary

SHORT = (*DAY, "--periods", 2)


def test_the_example_day_costs_the_same_on_both_engines(tmp_path):
    for engine in ("fast", "plain"):
        assert redline("compare", *DAY, "--engine", engine, "--out", tmp_path / engine).stderr == ""
        assert summary(tmp_path / engine / "cmp-dc")["settings"]["engine"] == engine
    redline("verify", tmp_path / "plain")
    fast, plain = (rows(tmp_path / engine / "comparison.csv") for engine in ("fast", "plain"))
    assert [row["model"] for row in plain] == ["strict", "relaxed", "cmp-dc", "cmp-mip"]
    for one, other in zip(fast, plain, strict=True):
        assert float(other["total_cost"]) == pytest.approx(float(one["total_cost"]), rel=1e-7), one["model"]
        assert other["iterations"] != one["iterations"]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--no-screening", "--no-screening has no effect with --engine plain"),
        ("--no-warm-start", "--no-warm-start has no effect with --engine plain"),
        ("--no-screening --no-warm-start", "--no-warm-start, --no-screening have no effect"),
    ],
)
def test_the_fast_engines_switches_are_idle_on_the_plain_one(flags, said):
    assert redline("run", *SHORT, *flags.split(), "--engine", "plain").stderr.count(said) == 1
    assert redline("run", *SHORT, *flags.split()).stderr == ""


def test_a_study_file_may_sweep_the_engine(tmp_path):
    study = tmp_path / "study.toml"
    study.write_text(
        f'case = "{EXAMPLE / "case.m"}"\nscreening = false\n[sweep]\nengine = ["fast", "plain"]\n'
    )
    assert "no effect" not in redline("sweep", study, "--out", tmp_path / "out").stderr
    fast, plain = rows(tmp_path / "out" / "sweep.csv")
    assert (fast["engine"], plain["engine"]) == ("fast", "plain")
    assert float(plain["total_cost"]) == pytest.approx(float(fast["total_cost"]), rel=1e-7)

    refused = redline("sweep", study, "--out", tmp_path / "other", "--engine", "slow", status=2)
    assert "--engine" in refused.stderr and "plain" in refused.stderr


def test_work_is_resumed_only_on_its_own_engine(tmp_path):
    sweep = ("sweep", EXAMPLE / "outages.toml", "--periods", 1, "--out", tmp_path)
    redline(*sweep, "--shard", "1/2")
    assert "--engine was left out" in redline(*sweep, "--resume", "--engine", "plain", status=2).stderr
    redline(*sweep, "--resume", "--engine", "fast")
