"""Study.from_pypsa, beside PyPSA's own optimum.

PyPSA takes seconds for each. REDLINE_ASK_PYPSA=1 adds more seeds, and works out the answer that is kept here.
"""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pypsa_networks import HOURS, add_commitment_examples, random_network, three_nodes

import redline

ASK_PYPSA = "REDLINE_ASK_PYPSA" in os.environ
COMMITMENT_COST = 1_639_175  # from PyPSA 1.4.0 with HiGHS 1.16.1

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(scope="module")
def pypsa():
    module = pytest.importorskip("pypsa", reason="there is no PyPSA; scripts/setup test adds it")
    module.options.general.allow_network_requests = False
    return module


def optimum(network):
    status = network.optimize(solver_name="highs", io_api="direct", log_to_console=False, mip_rel_gap=0)
    assert status == ("ok", "optimal")
    return network.objective


def strict(study, **options):
    run = redline.run(study, model="strict", **options)
    assert run.find_breach() is None
    return run


def converted(network, **options):
    """The study, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        study = redline.Study.from_pypsa(network, **options)
    return study, "\n".join(str(each.message) for each in caught if each.category is redline.RedlineWarning)


def assert_same_prices(run, network, rows=slice(None)):
    theirs = network.buses_t.marginal_price[rows]
    np.testing.assert_allclose(run.prices[theirs.columns][rows], theirs, atol=1e-3)


def test_the_ring_of_three_has_pypsas_dispatch_flows_and_prices(pypsa):
    network = three_nodes(pypsa)
    study, said = converted(network)
    run = strict(study)
    assert said == ""
    assert run.total_cost == pytest.approx(optimum(network), rel=1e-8)
    assert_same_prices(run, network)
    for ours, theirs in (run.generation, network.generators_t.p), (run.flows, network.lines_t.p0):
        np.testing.assert_allclose(ours[theirs.columns], theirs, atol=1e-4)
    assert run.prices.iloc[0].nunique() == 3


@pytest.mark.parametrize("seed", range(6 if ASK_PYPSA else 1))
def test_independent_snapshots_have_pypsas_cost_and_prices(pypsa, seed):
    network = random_network(pypsa, seed, quadratic=seed % 2 == 0)
    network.snapshot_weightings *= 0.25
    run = strict(converted(network)[0])
    assert run.total_cost == pytest.approx(optimum(network), rel=1e-7)
    assert_same_prices(run, network)
    assert run.congestion_prices.abs().max(axis=None) > 1


@pytest.fixture(scope="module")
def coupled(pypsa):
    network = random_network(pypsa, 3, coupled=True)
    return network, *converted(network)


def test_stores_and_ramps_cost_what_pypsa_finds(coupled):
    network, study, _ = coupled
    run = strict(study)
    assert run.total_cost == pytest.approx(optimum(network), rel=1e-7)
    assert_same_prices(run, network, slice(1))
    assert run.storage[["discharge:basin", "discharge:tank"]].max().min() > 1
    assert run.generation["coal"].iloc[0] == pytest.approx(60 + 0.06 * 300)


def test_names_and_snapshots_are_kept_and_shared_names_are_told_apart(coupled):
    _, study, said = coupled
    assert list(study.buses.index[:6]) == ["0", "1", "2", "3", "Süd", "Nord, alt"]
    assert {"Line_0", "Transformer_0", "1", "typed T"} < set(study.lines.index)
    assert "Line '0' is Line_0" in said
    assert study.replace(periods=1).origins.loc["line", "Transformer_0"].tolist() == ["Transformer", "0"]
    run = strict(study, outage="typed T@08:00/09:00")
    assert list(run.flows.index) == list(HOURS)
    assert list(run.flows["typed T"] == 0) == [False, False, True, False, False, False]


def test_a_series_is_laid_over_the_networks_own(coupled):
    _, study, _ = coupled
    calm = strict(study, series=pd.DataFrame({"available:wind": 0.0}, HOURS))
    assert calm.generation["wind"].max() == 0
    assert list(calm.periods["demand"]) == list(strict(study).periods["demand"])


def test_it_works_wherever_a_study_does(coupled, tmp_path):
    network, study, _ = coupled
    cost = strict(study).total_cost
    models = redline.compare(study, models=["strict", "relaxed"], emergency_factors=(1.2, 1.3))
    assert models["relaxed"].total_cost < models["strict"].total_cost == cost
    assert "Nord, alt" in models.report()
    simulation = redline.Simulation(study, model="strict")
    assert sum(period.operating_cost for period in simulation) == pytest.approx(cost)

    axes, options = {"load_scale": [0.9, 1]}, {"out": tmp_path / "sweep", "model": "strict"}
    assert redline.sweep(study, axes, **options).table["total_cost"].iloc[1] == pytest.approx(cost)
    # As in a later session, which converts the network anew and has lost the first one's state file.
    state = redline.open_result(tmp_path / "sweep").summary["settings"]["initial_state"]
    moved = redline.Study.from_pypsa(
        network, initial_state=Path(state).rename(tmp_path / "initial-state.json")
    )
    assert redline.open_result(tmp_path / "sweep").rerun(1, study=moved).total_cost == pytest.approx(cost)
    redline.sweep(redline.Study.from_pypsa(network), axes, **options)
    network.generators.loc["wind", "marginal_cost"] += 1
    with pytest.raises(redline.InputError, match="grid-1"):
        redline.sweep(redline.Study.from_pypsa(network), axes, **options)
    network.generators.loc["wind", "marginal_cost"] -= 1


def test_a_sweep_on_dask_gives_the_same_rows(coupled, tmp_path):
    distributed = pytest.importorskip("distributed")
    axes = {"outage": ["Line_0", "basin"]}
    study = coupled[1].replace(model="strict", shed_cost=1000)
    with (
        distributed.LocalCluster(
            n_workers=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            local_directory=tmp_path,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        spread = redline.sweep(study, axes, client=client)
    assert list(spread.table["total_cost"]) == list(redline.sweep(study, axes).table["total_cost"])


def test_committable_units_cost_what_pypsa_finds(pypsa):
    network = pypsa.Network(snapshots=range(4))
    add_commitment_examples(network)
    study, said = converted(network, commit_gap=0)
    run = strict(study)
    assert run.total_cost + run.total_start_cost == pytest.approx(COMMITMENT_COST, rel=1e-7)
    assert run.total_start_cost > 0
    assert "Redline's own search" in said
    if ASK_PYPSA:
        assert optimum(network) == pytest.approx(COMMITMENT_COST)
    network.add("StorageUnit", ["full", "empty"], bus="part load", p_nom=5, state_of_charge_initial=[5, 0])
    assert "which PyPSA may use up: full." in converted(network)[1]


def test_the_ac_power_flow_is_pypsas(pypsa):
    network = pypsa.Network()
    network.add("Bus", ["a", "b", "c"], v_nom=[380, 110, 110], v_mag_pu_set=[1.02, 1, 1])
    network.add("Transformer", ["near", "far"], bus0="a", bus1=["b", "c"], x=0.1, r=0.01, b=-0.02, s_nom=200,
                tap_ratio=1.04, tap_side=[0, 1], phase_shift=[0, 2], model="pi")  # fmt: skip
    network.add("Line", "bc", bus0="b", bus1="c", type="243-AL1/39-ST1A 110.0", length=30, s_nom=100)
    network.add("ShuntImpedance", "capacitor", bus="c", b=0.001)
    network.add("Generator", ["first", "fixed"], bus=["a", "b"], p_nom=200, p_set=[np.nan, 9], q_set=[0, 4])
    network.add("Load", "town", bus="c", p_set=90, q_set=30)
    voltages = redline.flow(converted(network)[0]).voltages
    network.generators.loc["first", "p_set"] = 0
    network.pf()
    np.testing.assert_allclose(voltages, network.buses_t.v_mag_pu[voltages.columns], atol=2e-6)


def test_a_long_snapshot_becomes_several_periods(pypsa):
    network = three_nodes(pypsa)
    network.set_snapshots(HOURS[[0, 3, 4]])
    network.snapshot_weightings = network.snapshot_weightings.mul([3, 1, 2], axis=0)
    network.loads_t.p_set["load_3"] = [150, 370, 200]
    network.add("StorageUnit", "battery", bus="zone_3", p_nom=30, max_hours=2, efficiency_store=0.9)
    study, said = converted(network)
    run = strict(study)
    assert said == ""
    assert list(run.prices.index) == list(HOURS)
    assert run.total_cost == pytest.approx(optimum(network), rel=1e-7)


def test_an_island_has_the_carrier_of_its_first_bus(pypsa):
    network = pypsa.Network()
    for island, carriers in {"1": ["AC", "MV", "MV"], "2": ["DC", "AC", "AC"]}.items():
        a, b, c = buses = [name + island for name in "abc"]
        network.add("Bus", buses, v_nom=110, carrier=carriers)
        network.add("Line", [a + b, b + c, a + c], bus0=[a, b, a], bus1=[b, c, c], x=10, r=[1, 5, 1],
                    s_nom=[100, 100, 50], carrier="overhead", v_ang_max=0.1)  # fmt: skip
        network.add("Transformer", f"T{island}", bus0=a, bus1=c, x=0.1, r=0.02, tap_ratio=1.1, s_nom=30)
        network.add("Generator", [f"G{a}", f"G{c}"], bus=[a, c], p_nom=200, marginal_cost=[10, 50])
        network.add("Load", c, bus=c, p_set=150)
    study, said = converted(network)
    run = strict(study)
    assert run.total_cost == pytest.approx(optimum(network), rel=1e-8)
    assert_same_prices(run, network)
    assert "v_ang_max is left out" in said


def test_a_reservoir_with_no_pump_may_have_no_efficiency_for_it(pypsa):
    network = three_nodes(pypsa)
    network.add("StorageUnit", "dam", bus="zone_3", p_nom=10, p_min_pu=0, efficiency_store=0, inflow=4)
    run = strict(converted(network)[0])
    assert run.storage["discharge:dam"].tolist() == pytest.approx([4])
    assert "--storage-value" not in str(run.summary["warnings"])


def test_what_has_a_stand_in_is_warned_of_by_name(pypsa):
    network = three_nodes(pypsa)
    network.set_snapshots(pd.date_range("2030-07-15", periods=2, freq="15min"))
    network.add("Generator", "new", bus="zone_1", p_nom=7, p_nom_extendable=True, e_sum_max=5, colour="red",
                ramp_limit_up=0.1)  # fmt: skip
    network.add("Generator", "retired", bus="zone_1", active=False, e_sum_max=5, p_min_pu=2, p_nom=1)
    network.add("Link", "tolled", bus0="zone_1", bus1="zone_2", p_nom=10, marginal_cost=1, p_max_pu=[1, 0.5],
                efficiency=[0.8, 1])  # fmt: skip
    network.add("StorageUnit", "round", bus="zone_1", p_nom=5, cyclic_state_of_charge=True, spill_cost=[0, 3])
    network.add("GlobalConstraint", "co2", constant=0)
    # As a later PyPSA might.
    attributes = network.components["Load"].defaults
    attributes.loc["elasticity"] = attributes.loc["sign"]
    network.loads["elasticity"] = [-1, -1, 0.2]
    try:
        study, said = converted(network)
    finally:
        attributes.drop("elasticity", inplace=True)
    for cause, element in {
        "fixed at p_nom.": "Generator 'new'",
        "e_sum_max": "Generator 'new'",
        "one ramp": "Generator 'new'",
        "not PyPSA's own": "Generator.colour",
        "out of service, and so": "Generator 'retired'",
        "attribute marginal_cost": "Link 'tolled'",
        "narrowest": "Link 'tolled'",
        "series of efficiency": "Link 'tolled'",
        "not cyclic": "StorageUnit 'round'",
        "spill_cost": "StorageUnit 'round'",
        "Global constraints": "'co2'",
        "elasticity": "Load 'load_3'",
    }.items():
        assert [line for line in said.splitlines() if cause in line and line.endswith(f": {element}.")], cause
    assert "not as far apart" in said
    assert study.links.loc["tolled", "maximum"] == 5
    assert set(said.splitlines()) <= set(strict(study).summary["warnings"])


def test_what_has_no_stand_in_is_refused_all_at_once(pypsa):
    network = three_nodes(pypsa)
    network.set_snapshots(range(2))
    network.add("Link", "chp", bus0="zone_1", bus1="zone_2", bus2="zone_3", p_nom=1)
    network.add("Link", "pipeline", bus0="zone_1", bus1="zone_2", delay=1, p_nom=1)
    network.add("Generator", "lost", bus="nowhere")
    network.add("Generator", "bent", bus="zone_1", p_nom=1, marginal_cost=[1, 2], marginal_cost_quadratic=1)
    network.add("Store", "endless", bus="zone_1", e_nom=np.inf)
    network.add("Line", "odd", bus0="zone_1", bus1="zone_2", type="string")
    with pytest.raises(redline.InputError) as refusal:
        redline.Study.from_pypsa(network)
    named = [line.rsplit("'", 2)[1] for line in str(refusal.value).splitlines()[1:]]
    assert sorted(named) == ["bent", "chp", "endless", "lost", "odd", "pipeline"]

    network.add("Process", "furnace", bus0="zone_1", bus1="zone_2")
    network.investment_periods = [2030, 2040]
    with pytest.raises(redline.InputError, match=r"(?s)investment periods.*Process: 'furnace'"):
        redline.Study.from_pypsa(network)
    with pytest.raises(redline.InputError, match="not a dict"):
        redline.Study.from_pypsa({})
