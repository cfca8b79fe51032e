"""The engine is a keyword like any other option."""

import pytest

import redline

CASE = redline.EXAMPLE / "case.m"


def test_the_plain_engine_steps_to_the_same_cost():
    fast, plain = (redline.Simulation(CASE, engine=engine).step() for engine in ("fast", "plain"))
    assert plain.operating_cost == pytest.approx(fast.operating_cost, rel=1e-7)
    assert plain.iterations != fast.iterations


def test_screening_is_idle_on_the_plain_engine():
    with pytest.warns(redline.RedlineWarning, match="--no-screening has no effect"):
        redline.run(CASE, engine="plain", screening=False)
