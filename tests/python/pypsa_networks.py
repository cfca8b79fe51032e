"""Networks for the tests of Study.from_pypsa. Each function takes the module `pypsa`."""

import numpy as np
import pandas as pd

HOURS = pd.date_range("2030-07-15 06:00", periods=6, freq="h")


def three_nodes(pypsa):
    """After the minimal example of PyPSA's documentation: a ring in which one line binds."""
    network = pypsa.Network()
    zones = ["zone_1", "zone_2", "zone_3"]
    network.add("Bus", zones)
    network.add("Load", ["load_1", "load_2", "load_3"], bus=zones, p_set=[50, 60, 300])
    network.add("Generator", ["gen_A", "gen_B", "gen_C", "gen_D"], bus=["zone_1", *zones],
                p_nom=[140, 285, 90, 85], marginal_cost=[7.5, 6, 14, 10])  # fmt: skip
    network.add("Line", ["line_1", "line_2", "line_3"], bus0=["zone_1", "zone_1", "zone_2"],
                bus1=["zone_2", "zone_3", "zone_3"], x=[0.02, 0.02, 0.01], s_nom=[126, 250, 130])  # fmt: skip
    return network


def add_commitment_examples(network):
    """After the documentation's examples of unit commitment, each on a bus of its own."""
    coal = {"committable": True, "p_min_pu": 0.3, "marginal_cost": 20, "p_nom": 10_000}
    gas = {"committable": True, "p_min_pu": 0.1, "marginal_cost": 70, "p_nom": 1000}
    examples = {
        "part load": ([4000, 6000, 5000, 800], {}, {}),
        "up time": (
            [4000, 800, 5000, 3000],
            {},
            {"stand_by_cost": 50, "up_time_before": 0, "min_up_time": 3},
        ),
        "down time": ([3000, 800, 3000, 8000], {"min_down_time": 2, "down_time_before": 1}, {"p_nom": 4000}),
        "start cost": (
            [3000, 800, 3000, 8000],
            {"min_down_time": 2, "start_up_cost": 5000},
            {"p_nom": 4000, "shut_down_cost": 25},
        ),
    }
    for bus, (load, of_coal, of_gas) in examples.items():
        network.add("Bus", bus)
        network.add("Load", bus, bus=bus, p_set=load)
        network.add("Generator", f"coal, {bus}", bus=bus, **coal | of_coal)
        network.add("Generator", f"gas, {bus}", bus=bus, **gas | of_gas)


def random_network(pypsa, seed, coupled=False, quadratic=False):
    """Two meshed AC grids and a DC one, joined by links. If `coupled`, with stores and ramps."""
    draw = np.random.default_rng(seed).uniform
    network = pypsa.Network(snapshots=HOURS)

    def over_time(low, high, names):
        return pd.DataFrame(draw(low, high, (len(HOURS), len(names))), HOURS, names)

    high, low, direct = ["0", "1", "2", "3"], ["Süd", "Nord, alt"], ["dc a", "dc b", "dc c"]
    network.add("Bus", high + low + direct, v_nom=[380] * 4 + [110] * 2 + [200] * 3,
                carrier=["AC"] * 6 + ["DC"] * 3)  # fmt: skip
    lines = ["0", "1", "2", "3", "4"]
    network.add("Line", lines, bus0=[*high, "0"], bus1=["1", "2", "3", "0", "2"], x=draw(20, 60, 5), r=2,
                s_nom=draw(90, 130, 5), s_max_pu=over_time(0.6, 1, lines),
                v_ang_max=[np.inf] * 4 + [0.6])  # fmt: skip
    network.add("Line", ["typed", "spare"], bus0=low[0], bus1=low[1], type="243-AL1/39-ST1A 110.0", length=30,
                num_parallel=2, s_nom=80, active=[True, False])  # fmt: skip
    network.add(
        "Line", ["ab", "bc", "ca"], bus0=direct, bus1=[*direct[1:], direct[0]], r=draw(1, 3, 3), s_nom=25
    )
    network.add("Transformer", ["0", "typed T"], bus0=["1", "3"], bus1=low, type=["", "160 MVA 380/110 kV"],
                x=[0.1, 0], s_nom=[120, 0], tap_ratio=[1.05, 1], tap_side=[1, 0], tap_position=[0, 3],
                phase_shift=[draw(1, 3), 0])  # fmt: skip
    network.add("Link", ["rectifier", "inverter", "both ways"], bus0=["0", "dc b", "0"],
                bus1=["dc a", low[0], low[1]], p_nom=[70, 50, 15], p_min_pu=[0, 0, -1],
                efficiency=[0.97, 0.95, 1])  # fmt: skip

    loaded = [*high[1:], *low, "dc c"]
    loads = [f"load {bus}" for bus in loaded]
    network.add("Load", loads, bus=loaded, p_set=over_time(30, 90, loads))
    network.add("Load", ["second", "idle"], bus="2", p_set=[15, 500], active=[True, False])
    peakers = [f"peaker {bus}" for bus in loaded]
    network.add("Generator", peakers, bus=loaded, p_nom=150, marginal_cost=over_time(60, 120, peakers))
    ramp = 0.06 if coupled else np.nan
    network.add("Generator", "coal", bus="0", p_nom=300, marginal_cost=draw(15, 25), carrier="coal",
                marginal_cost_quadratic=0.03 * quadratic, ramp_limit_up=ramp, ramp_limit_down=ramp,
                p_init=60)  # fmt: skip
    network.add("Generator", "wind", bus="3", p_nom=220, p_max_pu=draw(0, 1, 6), marginal_cost=0.5)
    network.add("Generator", "chp", bus="2", p_nom=40, p_min_pu=draw(0.2, 0.5, 6), marginal_cost=130)
    network.add("Generator", "kilowatts", bus="1", sign=1e-3, p_nom=9000, marginal_cost=0.04)
    network.add("Generator", "smelter", bus="0", sign=-1, p_nom=25, marginal_cost=-draw(30, 50))
    network.add("Generator", "scheduled", bus=low[0], p_nom=20, marginal_cost=200, p_set=[5, np.nan, 12] * 2)
    network.add("Generator", "import", bus=low[1], p_nom=10, marginal_cost=[-5, 40, 300, -20, 0, 8])
    if not quadratic:
        network.add("Generator", "stepped", bus="2", p_nom=60, marginal_cost={0: 0, 0.5: 30, 1: 75})
    if coupled:
        network.add("StorageUnit", "basin", bus="2", p_nom=30, p_min_pu=-0.7, max_hours=3, standing_loss=0.02,
                    efficiency_store=0.9, efficiency_dispatch=0.85, state_of_charge_initial=20,
                    marginal_cost=2, inflow=draw(0, 8, 6))  # fmt: skip
        network.add("Bus", "tank", carrier="H2")
        network.add("Store", "tank", bus="tank", e_nom=70, e_min_pu=0.1, e_initial=12)
        network.add("Link", ["electrolysis", "fuel cell"], bus0=["3", "tank"], bus1=["tank", "1"], p_nom=30,
                    efficiency=[0.8, 0.75])  # fmt: skip
    return network
