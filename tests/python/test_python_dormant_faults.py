"""Bad data that a case gets away with is an error once a step's inputs bring it into play."""

import pytest
from small_case import COST, write_case

import redline

pytestmark = pytest.mark.filterwarnings("ignore:Elements that are out of service")

FIXED_CUBIC = "mpc.gen(2, [PMIN PMAX]) = 50; mpc.gencost(2, 4:8) = [4 0.016 0 0 0];"


@pytest.mark.parametrize(
    ("statements", "array", "index", "value", "fault"),
    [
        ("mpc.gen(3, PMAX) = NaN;", "unit_on", 2, True, "PMAX is NaN"),
        ("mpc.branch(2, BR_X) = NaN;", "line_on", 1, True, "BR_X is NaN"),
        ("mpc.dcline = [1 2 0 0 0 0 0 1 1 30 20 0 0 0 0 0 0];", "link_on", 0, True, "PMIN is above"),
        (FIXED_CUBIC, "minimum", 1, 0, "cubic"),
        (FIXED_CUBIC, "maximum", 1, 80, "cubic"),
        (FIXED_CUBIC, "maximum", 1, 20, "cubic"),
    ],
)
def test_an_edit_that_wakes_a_fault_is_refused(tmp_path, statements, array, index, value, fault):
    simulation = redline.Simulation(write_case(tmp_path, statements), model="strict", step="1h")
    inputs = getattr(simulation, array)
    scheduled, inputs[index] = inputs[index], value
    with pytest.raises(redline.InputError, match=f"{fault}.*the change to `{array}`"):
        simulation.step()
    inputs[index] = scheduled
    assert simulation.step().operating_cost == pytest.approx(COST)


def test_a_unit_with_a_faulty_cost_cannot_be_made_renewable(tmp_path):
    with pytest.raises(redline.InputError, match=r"cubic.*`renewables`"):
        redline.Simulation(write_case(tmp_path, FIXED_CUBIC), renewables=["G2"])


@pytest.mark.filterwarnings("error")
def test_the_price_of_spill_may_matter_once_a_minimum_is_raised(tmp_path):
    simulation = redline.Simulation(write_case(tmp_path), model="strict", step="1h", spill_cost=7)
    simulation.set_minimum({"G2": 110})
    assert simulation.step().operating_cost == pytest.approx(110 * 40 + 10 * 7)
