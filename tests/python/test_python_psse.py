"""RAW files in Python, beside pypowsybl's reading of them and RTS-GMLC's own tables."""

import numpy as np
import pandas as pd
import pytest
from peers.program import data_folder
from program import redline as command
from test_psse import GRID, UNITS, public

import redline

pytestmark = pytest.mark.filterwarnings("ignore::redline.RedlineWarning")


def study_of(case):
    return redline.Study(case, units=redline.info(case).units_template.assign(linear_cost=1.0))


def test_info_gives_the_commands_figures_and_a_table_to_fill_in():
    info = redline.info(GRID, load_scale=2)
    assert str(info) == command("info", GRID, "--load-scale", 2).stdout
    assert (info.counts["lines"], info.counts["units_without_cost"], info.demand) == (10, 4, 1580)
    assert info.islands.loc["101"].tolist() == [9, 1580, 1180] and info.start is None
    with pytest.raises(redline.InputError, match="has no costs"):
        redline.run(GRID)
    with pytest.raises(redline.InputError, match="not an option of info"):
        redline.info(GRID, model="strict")
    units = info.units_template.assign(linear_cost=[1, 2, 3, 4])
    assert redline.run(GRID, units=units, ratings=(4, 4, 4)).generation["203-2"].item() < 1e-4
    assert redline.flow(GRID).losses == redline.flow(redline.Study(GRID, units=UNITS)).losses > 0


def test_info_takes_a_study_with_series_in_memory():
    load = pd.Series([1, 1.5], pd.date_range("2030-01-01", periods=2, freq="h"), name="load")
    info = redline.info(redline.Study(GRID, units=UNITS, series=load))
    assert (info.end, info.peak_demand, info.least_margin) == (pd.Timestamp("2030-01-01 02:00"), 1185, -5)


def test_an_edit_cannot_start_a_unit_that_has_no_cost():
    units = pd.read_csv(UNITS, index_col="unit").assign(in_service=[1, 1, 1, 0])
    units.loc["203-2", "linear_cost"] = None
    simulation = redline.Simulation(GRID, units=units)
    simulation.unit_on[3] = True
    with pytest.raises(redline.InputError, match="unit 203-2 has no cost"):
        simulation.step()


UNIT_COLUMNS = {
    "min_p": "minimum",
    "max_p": "maximum",
    "min_q": "qmin",
    "max_q": "qmax",
    "connected": "in_service",
}


def peer_branches(network):
    """As our table of lines has them, by our ids."""
    found = {}
    for name, line in network.get_lines().iterrows():
        found[name[2:].strip()] = (line.r, line.x, 1, line.connected1)
    for name, two in network.get_2_windings_transformers(all_attributes=True).iterrows():
        found[name[2:].strip()] = (two.r, two.x / two.rho, 1 / two.rho, two.connected1)
    for name, three in network.get_3_windings_transformers(all_attributes=True).iterrows():
        for k in "123":
            r, x, rho, connected = (three[column + k] for column in ("r", "x", "rho", "connected"))
            found[f"{name[2:].strip()}/{k}"] = (r, x / rho, 1 / rho, connected)
    return pd.DataFrame.from_dict(found, "index", columns=["resistance", "reactance", "tap", "in_service"])


def assert_same(ours, theirs, rtol=1e-9, atol=1e-12):
    assert set(ours.index) == set(theirs.index)
    np.testing.assert_allclose(
        ours.loc[theirs.index, theirs.columns].astype(float), theirs.astype(float), rtol=rtol, atol=atol
    )


# It refuses the other four. One test has them all, so that only one process imports it.
READ_BY_PEER = """11BUS_KUNDUR.raw 240busWECC_2018_PSS33.raw RTS-GMLC.RAW case14.raw case24.raw
case4_3wtf_vnom0_cw2.raw case73.raw case7_tplgy.raw frankenstein_00.raw frankenstein_70.raw
three_winding_test.raw two-terminal-hvdc_test.raw vsc-hvdc_test.raw"""

SOLVED_BY_PEER = ("RTS-GMLC.RAW", "case14.raw", "frankenstein_00.raw", "three_winding_test.raw")


def assert_same_voltages(ours, peer, network):
    settings = peer.loadflow.Parameters(
        distributed_slack=False,
        use_reactive_limits=False,
        provider_parameters={"newtonRaphsonConvEpsPerEq": "1e-9"},
    )
    peer.loadflow.run_ac(network, settings)
    buses = network.get_bus_breaker_view_buses().rename(index=lambda name: name[1:])
    np.testing.assert_allclose(ours.voltages.iloc[0][buses.index], buses.v_mag, atol=1e-8, rtol=0)
    assert np.ptp(ours.angles.iloc[0][buses.index] - np.degrees(buses.v_angle)) < 1e-6


def test_pypowsybl_reads_the_same_grids():
    cases = [public(name) for name in READ_BY_PEER.split()]
    peer = pytest.importorskip("pypowsybl")
    for case in cases:
        ours, theirs = study_of(case), peer.network.load(case)
        machines = theirs.get_generators(attributes=list(UNIT_COLUMNS)).rename(
            index=lambda name: name[1:].replace("-G", "-", 1).strip()
        )
        machines["min_p"] = machines.min_p.replace(-9999, 0)
        assert_same(ours.units, machines.rename(columns=UNIT_COLUMNS))

        loads = theirs.get_loads(all_attributes=True).query("connected")
        demand = loads.groupby(loads.bus_breaker_bus_id.str[1:])[["p0", "q0"]].sum()
        demand.columns = ["demand", "reactive_demand"]
        if "WECC" not in case.name:  # it takes loads of constant current at a voltage of 1
            assert_same(ours.buses, demand.reindex(ours.buses.index, fill_value=0))

        theirs.per_unit = True
        branches = peer_branches(theirs)
        if case.name == "case7_tplgy.raw":  # it leaves the lines to an isolated bus in service
            branches.loc[["3-6-1", "5-6-1"], "in_service"] = False
        assert_same(ours.lines, branches, rtol=1e-5)  # it moves a tap to the nearest step
        limits = theirs.get_loading_limits().query("side == 'ONE' and element_type == 'LINE'").reset_index()
        for name, limit in zip(limits.element_id, limits.value, strict=True):
            assert ours.lines.normal[name[2:].strip()] == pytest.approx(100 * limit)
        if case.name in SOLVED_BY_PEER:
            assert_same_voltages(redline.flow(case), peer, theirs)


def test_rts_gmlc_has_the_same_grid_in_its_raw_file_and_its_tables():
    raw = study_of(public("RTS-GMLC.RAW"))
    if not (folder := data_folder() / "rts-gmlc").is_dir():
        pytest.skip("no RTS-GMLC; scripts/fetch-data rts-gmlc downloads it")
    tables = redline.Study(folder)
    assert_same(raw.buses, tables.buses[["area", "demand", "reactive_demand", "reactive_shunt", "reference"]])
    units = pd.read_csv(folder / "SourceData/gen.csv", dtype={"Bus ID": str})
    assert raw.units.groupby("bus").maximum.sum().to_dict() == pytest.approx(
        units.groupby("Bus ID")["PMax MW"].sum().to_dict()
    )
    lines = tables.lines
    circuit = lines.groupby(["from", "to"]).cumcount() + 1
    lines.index = lines["from"] + "-" + lines["to"] + "-" + circuit.astype(str)
    assert_same(
        raw.lines, lines[["resistance", "reactance", "charging", "tap", "normal"]], atol=2e-7
    )  # the RAW file writes 1e-7 for no resistance
