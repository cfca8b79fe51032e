"""Cases in memory, among them what pandapower's to_ppc makes, and the advice that Python passes on."""

import numpy as np
import pytest
from program import EXAMPLE

import redline

pytestmark = pytest.mark.filterwarnings("error::redline.RedlineWarning")


def two_buses(ratings=(40, 50, 60), **fields):
    """200 MW of load, with power at 10 $/MWh beyond a line and at 50 $/MWh beside it."""
    gen = np.zeros((2, 21))
    gen[:, [0, 7, 8]] = [[0, 1, 300], [1, 1, 300]]
    return {
        "version": 2,
        "baseMVA": 1,
        "bus": [
            [0, 3, 0, 0, 0, 0, 1, 1, 0, 110, 1, 1.1, 0.9],
            [1, 2, 200, 0, 0, 0, 1, 1, 0, 110, 1, 1.1, 0.9],
        ],
        "gen": gen,
        "branch": np.array([[0, 1, 0, 0.001, 0, *ratings, 1, 0, 1, -360, 360]], dtype=float),
        "gencost": [[2, 0, 0, 2, 10, 0], [2, 0, 0, 2, 50, 0]],
    } | fields


def from_pandapower(ratings=(40, 250, 250), **fields):
    case = two_buses(ratings, internal={"ref_gens": np.array([0])}, tcsc=np.empty((0, 17)), **fields)
    case["branch"] = np.pad(case["branch"], [(0, 0), (0, 10)])
    case["gen"] = np.pad(case["gen"], [(0, 0), (0, 5)])
    case["gen"][:, 6] = np.nan
    case["gen"][:, 9] = -1e-10
    return case


def flow_and_warnings(case, **options):
    with pytest.warns(redline.RedlineWarning) as caught:
        run = redline.run(case, model="relaxed", **options)
    return round(run.flows["L1"].item(), 3), "\n".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("ratings", "options", "flow", "said"),
    [
        ((40, 250, 250), {}, 40, "250 that pandapower leaves"),
        ((40, 250, 250), {"emergency_factors": (1.2, 1.25)}, 50, "250 that pandapower leaves"),
        ((40, 45, 250), {}, 45, "250 that pandapower leaves"),
        ((np.nan, 250, 250), {}, 200, "unlimited, as in pandapower: L1."),
        ((250, 250, 250), {}, 200, "placeholder: L1."),
        ((40, 0, 0), {}, 40, "not given"),
        ((100, 0, 0), {}, 100, "mode='opf'"),
    ],
)
def test_placeholders_are_no_ratings(ratings, options, flow, said):
    case = from_pandapower(ratings)
    before = case["branch"].copy()
    found, warnings = flow_and_warnings(case, **options)
    assert found == flow
    assert said in warnings
    np.testing.assert_array_equal(case["branch"], before)


def test_another_dict_keeps_its_250():
    flow, warnings = flow_and_warnings(two_buses((40, 250, 250)))
    assert flow == 200
    assert "used as given" in warnings


def test_placeholders_for_limits_and_costs_are_named():
    case = from_pandapower((40, 50, 60), gencost=[[2, 0, 0, 2, 1, 0]] * 2)
    case["gen"][0, 8:10] = 1e9, -1e9
    assert redline.Study(case).units[["minimum", "maximum"]].to_numpy().tolist() == [
        [-np.inf, np.inf],
        [0, 300],
    ]
    _, warnings = flow_and_warnings(case)
    assert "no costs" in warnings
    assert "as in pandapower: G1." in warnings


def test_pandapowers_dcline_is_refused():
    with pytest.raises(redline.InputError, match="dcline is pandapower's"):
        redline.Study(from_pandapower(dcline=np.array([[1.0, 1.0]])))


def test_a_dict_has_the_fields_of_a_file():
    assert redline.run(
        two_buses(switch=[[0, 1, 0, 0, 1, 500, 1]], A=[]), step="15m"
    ).total_cost == pytest.approx(500)
    assert "reserve requirements" in flow_and_warnings(two_buses(reserves={"req": 10}))[1]
    assert list(redline.Study(two_buses(bus_name=np.array([["Ash", "Elm"]]))).buses.name) == ["Ash", "Elm"]
    with pytest.raises(redline.InputError, match="constraints of its own"):
        redline.Study(two_buses(A=np.ones((1, 4))))
    link = [[0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 20]]
    with pytest.raises(redline.InputError, match="costs on HVDC links"):
        redline.Study(two_buses(dcline=link, dclinecost=[[2, 0, 0, 2, 3, 0]]))


def test_a_short_gen_table_with_no_version_is_version_1():
    case = two_buses()
    case["gen"] = case["gen"][:, :10]
    case["branch"][0, 12] = np.degrees(0.02)
    assert redline.run(case, model="relaxed").flows["L1"].item() == pytest.approx(20)
    del case["version"]
    flow, warnings = flow_and_warnings(case)
    assert flow == 60
    assert "version 1" in warnings


def test_a_model_may_be_picked_from_a_study():
    study = redline.Study(EXAMPLE / "case.m", gamma_lte=2)
    redline.run(study, model="strict")
    with pytest.warns(redline.RedlineWarning, match="--epsilon has no effect"):
        redline.run(study, model="strict", epsilon=1)


def test_stepping_gets_the_advice_that_holds_for_it():
    redline.Simulation(two_buses(), emergency_use="after-outage", curtail_cost=5, renewables="G1")
    with pytest.warns(redline.RedlineWarning, match="no unit is renewable"):
        redline.Simulation(two_buses(), curtail_cost=5)


def test_a_dict_s_reserves_and_interfaces_are_read_on_request():
    fields = {
        "reserves": {"zones": [1, 1], "req": 30, "cost": [2, 3]},
        "if": {"map": [1, 1], "lims": [1, 0, 25]},
    }
    result = redline.run(two_buses(**fields), model="strict", step="1h", reserves="case", interfaces="case")
    assert result.summary["total_cost"] == pytest.approx(25 * 10 + 175 * 50 + 30 * 2)
