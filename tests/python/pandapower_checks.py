"""Study.from_pandapower, beside pandapower's own DC OPF. test_python_from_pandapower.py runs these."""

import copy
import re
import warnings

import numpy as np
import pandapower as pp
import pandapower.control
import pandapower.networks
import pandapower.timeseries
import pandapower.toolbox
import pandas as pd
import pytest
from program import ROOT

import redline

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(scope="module")
def substation():
    """One of everything, in a mesh that binds."""
    net = pp.create_empty_network(sn_mva=1)
    names = ["Grid", "A", "B", "B'", "C", "MV", "LV", "Town", "Dead", "Adrift"]
    pp.create_buses(net, 10, [110] * 5 + [20, 10, 20, 110, 110], name=names, index=range(10, 20))
    grid, a, b, b2, c, mv, lv, town, dead, adrift = net.bus.index
    net.bus.loc[dead, "in_service"] = False
    pp.create_lines(net, [grid, grid, a, b2, a, c], [a, b, b, c, c, dead], [20, 30, 25, 10, 15, 5],
                    "149-AL1/24-ST1A 110.0", name=["north", "south", "twin", "twin", "open", None],
                    max_loading_percent=[30, 60] + [100] * 4, parallel=[1, 2, 1, 1, 1, 1])  # fmt: skip
    pp.create_line(net, mv, town, 2, "NA2XS2Y 1x240 RM/25 12/20 kV", name="cable", max_loading_percent=70)
    pp.create_switch(net, b, b2, "b", name="coupler")
    pp.create_switch(net, a, c, "b", z_ohm=40, name="reactor")
    pp.create_switch(net, c, adrift, "b", closed=False, name="isolator")
    pp.create_switch(net, c, 4, "l", closed=False)
    pp.create_transformer3w(net, a, mv, lv, "63/25/38 MVA 110/20/10 kV", tap_pos=3, name="T3",
                            max_loading_percent=60)  # fmt: skip
    pp.create_transformer_from_parameters(net, c, town, 40, 110, 20, 0.3, 12, 20, 0.05, tap_side="hv",
                                          tap_neutral=0, tap_pos=2, tap_step_degree=0.5, name="shifter",
                                          tap_changer_type="Ideal", max_loading_percent=80)  # fmt: skip
    pp.create_impedance(net, grid, c, 0.01, 0.3, 50, name="equivalent")
    pp.create_loads(net, [a, b2, lv, town, dead, adrift], [30, 25, 8, 22, 5, 5], 2, scaling=1.1)
    pp.create_motor(net, lv, 2, 0.9, efficiency_percent=90, loading_percent=80)
    pp.create_shunt(net, b, -5, p_mw=0.4)
    pp.create_ward(net, c, 3, 1, 0.5, 0.2)
    pp.create_xward(net, a, 2, 0, 0.3, 0, 1, 30, 1.0, name="neighbour")
    pp.create_dcline(net, grid, town, 3, 2, 0.1, 1.0, 1.0, max_p_mw=4, name="hvdc")
    free = {"controllable": True, "min_p_mw": 0}
    pp.create_ext_grid(net, grid, name="import")
    pp.create_gen(net, c, 10, max_p_mw=60, name="gas", **free)
    pp.create_gen(net, b, 6, controllable=False, name="chp")
    pp.create_sgen(net, town, 5, max_p_mw=12, name="wind", **free)
    pp.create_sgen(net, lv, 3, scaling=0.5, controllable=False, name="roofs")
    pp.create_sgen(net, mv, 1, max_p_mw=40, name="diesel", **free)
    pump = pp.create_load(net, b, 4, max_p_mw=9, name="pump", **free)
    pp.create_storage(
        net, a, 0, 10, soc_percent=50, min_p_mw=-3, max_p_mw=4, controllable=True, name="battery"
    )
    for table, index, price in [("ext_grid", 0, 20), ("gen", 0, 55), ("gen", 1, 7), ("sgen", 0, 1),
                                ("sgen", 2, 90), ("load", pump, -45), ("storage", 0, -30)]:  # fmt: skip
        pp.create_poly_cost(net, index, table, price)
    return net


@pytest.fixture
def net(substation):
    return copy.deepcopy(substation)


def converted(net, **options):
    """The study, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        study = redline.Study.from_pandapower(net, model="strict", **options)
    return study, "\n".join(str(each.message) for each in caught if each.category is redline.RedlineWarning)


def by_index(study, kind, table, values):
    """The values of one of pandapower's tables, by its own index."""
    origins = study.origins.loc[kind].query("table == @table")
    return values[origins.index].set_axis(origins["index"])


def assert_same_optimum(net, study, run, period=0):
    pp.rundcopp(net)
    assert run.periods["operating_cost"].iloc[period] == pytest.approx(net.res_cost, rel=1e-6)
    live = net.res_bus["va_degree"].notna() & net.bus["in_service"]
    prices = by_index(study, "bus", "bus", run.prices.iloc[period])
    np.testing.assert_allclose(prices[live.index[live]], net.res_bus["lam_p"][live], atol=0.01)


@pytest.mark.parametrize("name", ["case5", "case30"])
def test_its_own_networks_have_its_cost_and_prices(name):
    net = getattr(pp.networks, name)()
    study, _ = converted(net)
    run = redline.run(study)
    assert_same_optimum(net, study, run)
    assert run.total_cost == pytest.approx(net.res_cost, rel=1e-6)
    assert run.find_breach() is None


@pytest.mark.parametrize("costs", ["linear", "quadratic", "piecewise"])
def test_one_of_everything_has_its_cost_prices_and_flows(net, costs):
    if costs == "quadratic":
        net.poly_cost.loc[1, ["cp0_eur", "cp2_eur_per_mw2"]] = 100, 0.2
        net.switch.loc[0, "closed"] = False
    if costs == "piecewise":
        net.poly_cost = net.poly_cost.drop([0, 1, 2])
        pp.create_pwl_cost(net, 0, "ext_grid", [[-100, 30, 15], [30, 200, 25]])
        pp.create_pwl_cost(net, 0, "gen", [[2, 10, 35], [10, 60, 58]])
        pp.create_switch(net, 15, 0, "t3", closed=False)
    study, _ = converted(net)
    run = redline.run(study)
    assert_same_optimum(net, study, run)
    for table, column in ("line", "p_from_mw"), ("trafo", "p_hv_mw"), ("impedance", "p_from_mw"):
        ours = by_index(study, "line", table, run.flows.iloc[0])
        np.testing.assert_allclose(ours, net[f"res_{table}"][column].fillna(0), atol=0.01)
    assert run.congestion_prices.abs().max(axis=None) > 1
    assert run.find_breach() is None


def test_names_are_kept_and_the_net_is_left_alone(net, substation):
    study, said = converted(net)
    assert pp.toolbox.nets_equal(net, substation)
    assert list(study.lines.index) == [
        *["north", "south", "line_2", "line_3", "open", "line_5", "cable", "shifter"],
        *["T3_hv", "T3_mv", "T3_lv", "equivalent", "neighbour", "coupler", "reactor", "isolator"],
    ]
    assert list(study.lines.query("not in_service").index) == ["open", "line_5", "isolator"]
    assert "line 2 is line_2, line 3 is line_3, line 5 is line_5." in said
    assert "no path to a slack are left out, with all at them: bus 19." in said
    assert redline.run(study, outage="wind").generation.iloc[0][["wind", "roofs"]].tolist() == [0, 1.5]


def test_the_ac_power_flow_is_pandapowers(net):
    net.dcline = net.dcline.iloc[:0]
    net.line = net.line.drop([4, 5])  # pandapower still charges a line that is open at one end
    net.switch = net.switch.drop(3)
    study, _ = converted(net)
    voltages = by_index(study, "bus", "bus", redline.flow(study).voltages.iloc[0])
    pp.runpp(net, numba=False, switch_rx_ratio=0.5)
    theirs = net.res_bus["vm_pu"].dropna()
    np.testing.assert_allclose(voltages[theirs.index], theirs, atol=2e-6)


def test_controllers_and_profiles_become_series(net):
    data = pp.timeseries.DFData(pd.DataFrame({"homes": [10.0, 16, 13], "wind": [6.0, 0, 2]}))
    pp.control.ConstControl(net, "load", "p_mw", [0, 1], ["homes", "homes"], data, scale_factor=1.5)
    pp.control.ConstControl(net, "sgen", "max_p_mw", 0, "wind", data)
    pp.control.ConstControl(net, "trafo", "tap_pos", 0, "wind", data)
    pp.control.DiscreteTapControl(net, 0, 0.99, 1.01)
    profiles = {
        ("line", "in_service"): pd.DataFrame({3: [True, False, True]}),
        ("poly_cost", "cp1_eur_per_mw"): pd.DataFrame({0: [20, 35, 60]}),
    }
    study, said = converted(net, profiles=profiles, profile_start="2030-07-15 12:00", profile_step="15m")
    run = redline.run(study)
    assert list(run.prices.index) == list(pd.date_range("2030-07-15 12:00", periods=3, freq="15min"))
    assert "tap_pos is not carried over, so the table's value holds: trafo 0." in said
    assert "do not act: DiscreteTapControl 3." in said
    assert "no limit on its energy" in said
    for step in range(3):
        for controller in net.controller["object"][:2]:
            controller.time_step(net, step)
        for (table, column), frame in profiles.items():
            net[table].loc[frame.columns, column] = frame.loc[step]
        assert_same_optimum(net, study, run, step)


def test_a_storage_may_keep_to_its_energy(net):
    net.storage["bus"] = net.ext_grid.at[0, "bus"]
    dear = {("poly_cost", "cp1_eur_per_mw"): pd.DataFrame({0: [20, 21, 80, 81, 82, 83]})}
    run = redline.run(converted(net, profiles=dear, track_energy=True)[0])
    assert run.storage["energy:battery"].iloc[[1, -1]].tolist() == pytest.approx([10, 0], abs=1e-4)


def test_a_profile_may_be_by_periods_and_gives_the_first_set_points(net):
    quarters = pd.period_range("2030-07-15", periods=2, freq="15min")
    roofs = pd.DataFrame({1: [8.0, 2]}, quarters)
    study, _ = converted(net, profiles={("sgen", "p_mw"): roofs})
    assert list(redline.run(study).prices.index) == list(quarters.to_timestamp())
    assert redline.flow(study).generation["roofs"].tolist() == [4]
    with pytest.raises(redline.InputError, match="must rise"):
        converted(net, profiles={("sgen", "p_mw"): roofs[::-1]})


def test_a_piecewise_cost_counts_a_draw_as_negative(net):
    pump = net.load.index[-1]
    net.poly_cost = net.poly_cost.query("et != 'load'")
    pp.create_pwl_cost(net, pump, "load", [[-9, -4, -5], [-4, 0, -200]])
    study, said = converted(net)
    assert redline.run(study).generation["pump"].tolist() == pytest.approx([-4], abs=1e-4)
    assert "a draw is negative" not in said
    net.pwl_cost.at[0, "points"] = [[0, 4, -5], [4, 9, -200]]
    assert "their first slope: load 6." in converted(net)[1]
    net.pwl_cost.at[0, "points"] = [[0, 4, -200], [4, 9, -5]]
    with pytest.raises(redline.InputError, match="a draw is negative"):
        converted(net)


def test_what_pandapower_reads_elsewhere_is_carried_over_or_named(net):
    net.gen.loc[0, ["min_vm_pu", "max_vm_pu", "reactive_capability_curve"]] = 0.98, 1.03, True
    net.line.loc[1, "max_loading_percent_nminus1"] = 120
    study, said = converted(net, profiles={("ward", "in_service"): pd.DataFrame({0: [True, False]})})
    assert study.buses.loc["C", ["min_voltage", "max_voltage"]].tolist() == [0.98, 1.03]
    for ending in "max_q_mvar hold: gen 0.", "in its place: line 1.", "not its profile: ward 0.":
        assert ending in said


def test_the_code_in_the_manual():
    names = {}
    for block in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/pypsa-and-pandapower.md").read_text(), re.S
    ):
        exec(block, names)
    assert redline.run(names["day"]).periods["demand"].is_monotonic_increasing


def test_what_is_not_carried_over_is_named(net):
    net.gen["ramp"] = 5
    pp.create_asymmetric_load(net, 11, p_a_mw=1)
    pp.create_poly_cost(net, 0, "dcline", 3)
    study, said = converted(net)
    for name in "gen.ramp", "asymmetric_load 0", "dcline 0":
        assert f": {name}." in said
    with pytest.raises(redline.InputError, match="asymmetric_load 0"):
        redline.flow(study)

    net.poly_cost.loc[1, "cp2_eur_per_mw2"] = -1
    net.sgen.loc[0, "min_p_mw"] = 50
    net.load.loc[0, "p_mw"] = np.nan
    with pytest.raises(redline.InputError, match=r"(?s)not convex: gen 0.*: sgen 0.*: load 0"):
        redline.Study.from_pandapower(net)
    pp.create_tcsc(net, 11, 12, 1, -10, 5, 140)
    with pytest.raises(redline.InputError, match="tcsc 0"):
        redline.Study.from_pandapower(net)
