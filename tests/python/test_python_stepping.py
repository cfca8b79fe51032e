"""A simulation that is stepped from Python."""

import gc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import redline

CASE, SERIES = redline.EXAMPLE / "case.m", redline.EXAMPLE / "day.csv"
ROUNDING = {"atol": 1e-6, "rtol": 0}  # of the result files


@pytest.fixture(scope="module")
def study():
    return redline.Study(CASE, series=SERIES)


def assert_same_day(periods, run):
    assert [period.time for period in periods] == list(run.periods.index)
    assert_allclose([period.operating_cost for period in periods], run.periods["operating_cost"], **ROUNDING)
    for name in ("generation", "flows", "prices", "zones", "allowed_zones", "shed"):
        assert_allclose([getattr(period, name) for period in periods], getattr(run, name), **ROUNDING)
    assert [period.iterations for period in periods] == list(run.periods["iterations"])


def test_stepping_gives_the_run(study):
    simulation = redline.Simulation(study)
    assert_same_day(list(simulation), redline.run(study))
    with pytest.raises(redline.InputError, match="no period left"):
        simulation.step()


def test_changes_between_steps_equal_series_and_outages_and_keep_the_warm_start(study):
    day = pd.read_csv(SERIES, index_col="time", parse_dates=True)
    simulation = redline.Simulation(
        CASE, start=day.index[0], periods=96, renewables=["G9", "G10", "G11", "G12"]
    )
    demand = simulation.demand  # taken once, and good for every period
    periods = []
    for time, row in day.iterrows():
        demand *= row["load"]
        simulation.set_available(row.drop("load").rename(lambda name: name.removeprefix("available:")))
        if time.hour == 17:
            simulation.take_out("L34")
        if time.hour == 19:
            simulation.put_back("L34")
        simulation.unit_on[simulation.units.get_loc("G3")] = time.hour != 3
        periods.append(simulation.step())
    assert_same_day(periods, redline.run(study, outage=["L34@17:00/19:00", "G3@03:00/04:00"]))
    cold = redline.run(study, outage=["L34@17:00/19:00", "G3@03:00/04:00"], warm_start=False)
    assert sum(period.iterations for period in periods) < cold.summary["iterations"]


def test_a_change_holds_for_one_period():
    simulation = redline.Simulation(CASE, periods=3, load_scale=0.5)
    usual = simulation.demand.sum()
    simulation.demand = 1.1 * simulation.demand
    assert simulation.step().total_demand == pytest.approx(1.1 * usual)
    simulation.set_demand({simulation.buses[4]: simulation.demand[4] + 7})
    assert simulation.step().total_demand == pytest.approx(usual + 7)
    assert simulation.step().total_demand == pytest.approx(usual)


def test_a_refused_step_can_be_mended(study):
    simulation = redline.Simulation(study)
    demand, available = simulation.demand.copy(), simulation.available.copy()
    simulation.demand[2] = np.nan
    with pytest.raises(redline.InputError, match="bus 3: its demand must be finite"):
        simulation.step()
    simulation.demand = demand
    simulation.set_available({"G1": 5})
    with pytest.raises(redline.InputError, match="G1 is not renewable"):
        simulation.step()
    simulation.available = available
    with pytest.raises(redline.InputError, match="'L99'"):
        simulation.take_out("L99")
    with pytest.raises(ValueError, match="broadcast"):
        simulation.demand = [1, 2]
    assert simulation.step().operating_cost == redline.Simulation(study).step().operating_cost


def test_reset_restore_and_the_state_file_go_on_alike(study, tmp_path):
    simulation = redline.Simulation(study)
    first = [simulation.step().operating_cost for _ in range(76)]
    snapshot, clocks, time = simulation.snapshot(), simulation.clocks, simulation.time
    (tmp_path / "state.json").write_text(simulation.state_json())
    assert clocks.any()
    simulation.take_out("L33")
    list(simulation)
    simulation.reset()
    assert [simulation.step().operating_cost for _ in range(76)] == first
    simulation.step()
    simulation.restore(snapshot)
    assert (simulation.clocks == clocks).all()
    assert_same_day(list(simulation), redline.run(study, start=time, initial_state=tmp_path / "state.json"))


def test_arrays_outlive_their_owners_and_results_are_read_only(study):
    simulation = redline.Simulation(study)
    prices, ratings = simulation.step().prices, simulation.ratings
    expected = prices.copy()
    del simulation
    gc.collect()
    list(redline.Simulation(study, load_scale=0.7))
    assert (prices == expected).all()
    assert (ratings == study.lines[["normal", "lte", "ste"]].to_numpy()).all()
    with pytest.raises(ValueError, match="read-only"):
        prices[0] = 0
