"""Units' limits and costs from DataFrames, and while stepping."""

import io

import numpy as np
import pandas as pd
import pytest
from program import EXAMPLE

import redline

CASE = EXAMPLE / "case.m"
HOUR = pd.DatetimeIndex(["2030-07-15"])
CHANGES = pd.DataFrame({"pmax:G2": 250.0, "pmin:G8": 12.0, "cost:G3": 1.5}, index=HOUR)


def test_stepping_and_a_data_frame_set_the_same():
    planned = redline.Simulation(CASE, series=CHANGES).step()
    simulation = redline.Simulation(CASE, periods=2)
    assert (simulation.minimum[1], simulation.maximum[1], simulation.cost_factor[1]) == (240, 300, 1)
    simulation.set_maximum({"G2": 250})
    simulation.set_minimum({"G8": 12})
    simulation.set_cost_factor({"G3": 1.5})
    edited = simulation.step()
    assert edited.generation[1] <= 250 + 1e-6 and edited.generation[7] == pytest.approx(12)
    assert edited.operating_cost == pytest.approx(planned.operating_cost)
    assert simulation.maximum[1] == 300 and np.all(simulation.cost_factor == 1)


def test_a_factor_on_every_price_multiplies_the_cost():
    plain = redline.Simulation(CASE, model="strict").step()
    simulation = redline.Simulation(CASE, model="strict", shed_cost=2000, spill_cost=2000)
    simulation.cost_factor = 2
    assert simulation.step().operating_cost == pytest.approx(2 * plain.operating_cost)


def test_a_bad_factor_can_be_mended():
    simulation = redline.Simulation(CASE)
    simulation.cost_factor[0] = -1
    with pytest.raises(redline.InputError, match="G1: its cost factor"):
        simulation.step()
    simulation.cost_factor[0] = 1
    assert simulation.step().index == 0


def test_remarks_are_skipped_and_unknown_numbers_refused():
    with pytest.warns(redline.RedlineWarning, match="skipped: 'Remarks'"):
        assert redline.Simulation(CASE, series=CHANGES.assign(Remarks="checked")).maximum[1] == 250
    with pytest.raises(redline.InputError, match="unknown column"):
        redline.Simulation(CASE, series=CHANGES.assign(Temperature=20))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "table",
    [
        CHANGES.reset_index(),
        CHANGES.reset_index(names="Timestamp"),
        pd.read_csv(io.StringIO(CHANGES.to_csv())),
        pd.read_csv(io.StringIO(CHANGES.reset_index(names="time").to_csv())),
    ],
)
def test_times_may_be_in_a_column_that_pandas_named(table):
    assert redline.Simulation(CASE, series=table).maximum[1] == 250


def test_must_take_is_a_keyword():
    with pytest.warns(redline.RedlineWarning, match="must-take has no effect"):
        redline.Simulation(CASE, must_take=True)
