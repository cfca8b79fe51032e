"""Commitment, reserves and storage from Python."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import redline

CASE, SERIES = redline.EXAMPLE / "case.m", redline.EXAMPLE / "day.csv"
FILES = {name: redline.EXAMPLE / f"{name}.csv" for name in ("units", "storage", "reserves")}
ROUNDING = {"atol": 1e-6, "rtol": 0}  # of the result files


@pytest.fixture(scope="module")
def study():
    return redline.Study(CASE, series=SERIES, commit="day-ahead", **FILES)


@pytest.fixture(scope="module")
def day(study):
    return redline.run(study)


def test_a_study_lists_its_fleet(study):
    coal = study.units.loc["G3"]
    assert (coal.fuel, coal.min_up, coal.start_costs) == ("Coal", 8, {0: 9000, 12: 14000})
    assert study.stores.loc["BATTERY", ["bus", "max_energy"]].tolist() == ["24", 160]
    assert study.reserves.loc["SPIN", ["direction", "response", "requirement"]].tolist() == ["up", 10, 90]
    assert study.offers.loc[("SPIN", "BATTERY")].tolist() == [True, 1, 20]
    plain = redline.Study(CASE)
    assert plain.stores.empty and plain.reserves.empty and plain.offers.empty and plain.interfaces.empty


@pytest.mark.parametrize("index_col", [None, 0])
def test_dataframes_stand_in_for_files(study, day, index_col):
    frames = {name: pd.read_csv(path, index_col=index_col) for name, path in FILES.items()}
    run = redline.run(study, **frames)
    assert run.totals.equals(day.totals)
    assert run.find_breach() is None


def test_cells_may_be_python_values_and_stores_can_be_given_back(study):
    spin = {"direction": "up", "response": pd.Timedelta(minutes=10), "requirement": 90}
    offers = [{**spin, "holders": ["G1", "G3", "G4", "G5", "G6"], "price": 3}]
    offers.append({"holders": "BATTERY", "price": 1, "limit": 20})
    again = study.replace(storage=study.stores, reserves=pd.DataFrame(offers, ["SPIN", "SPIN"]))
    for name in ("stores", "reserves", "offers"):
        pd.testing.assert_frame_equal(getattr(again, name), getattr(study, name))


@pytest.mark.parametrize(
    ("option", "table", "message"),
    [
        ("units", pd.DataFrame({"min_up": [2]}), "needs ids.*'unit'"),
        ("units", pd.DataFrame({"min_up": [2, -1]}, ["G1", "G2"]), "/<memory>/table-1.*3.*min_up.*negative"),
        ("units", pd.DataFrame({"min_upp": 2}, ["G1"]), "unknown column.*min_up"),
        ("storage", pd.DataFrame({"bus": 24}, ["B"]), "missing"),
        ("reserves", pd.DataFrame({"direction": "up", "holders": [[]]}, ["R"]), "holders is empty"),
        ("time_limits", pd.DataFrame(), "does not take a DataFrame"),
    ],
)
def test_a_bad_dataframe_is_refused(study, option, table, message):
    with pytest.raises(redline.InputError, match=message):
        study.replace(**{option: table})


def test_comparisons_and_sweeps(study, day):
    models = redline.compare(study, models=["strict", "cmp-dc"], storage=study.stores)
    assert models.table.loc["cmp-dc", "total_start_cost"] == day.total_start_cost > 0
    assert models["cmp-dc"].commitment.equals(day.commitment)
    assert models["strict"].find_breach() is None
    sizes = [study.stores, study.stores.assign(max_energy=80), "none"]
    grid = redline.sweep(study, {"storage": sizes}, reserves="none", keep_tables=True)
    first, second, third = grid.table.index
    assert [grid[run].storage["energy:BATTERY"].max() for run in (first, second)] == [160, 80]
    with pytest.raises(redline.InputError, match="needs the option `storage`"):
        _ = grid[third].storage


def test_stepping_gives_the_run(study, day):
    simulation = redline.Simulation(study)
    assert simulation.planned_on.empty and simulation.planned_energy.empty and simulation.hours_on.size == 0
    periods = list(simulation)

    def stepped(name):
        return np.array([getattr(period, name) for period in periods])

    for name in ("generation", "prices", "reserve_prices"):
        assert_allclose(stepped(name), getattr(day, name), **ROUNDING)
    for name in ("energy", "charge", "discharge"):
        assert_allclose(stepped(name)[:, 0], day.storage[f"{name}:BATTERY"], **ROUNDING)
    for name in ("start_cost", "starts", "quick_starts", "reserve_cost"):
        assert_allclose(stepped(name), day.periods[name], **ROUNDING)
    assert_allclose(stepped("reserve_held") @ study.offers["price"], stepped("reserve_cost"), **ROUNDING)
    assert_allclose(stepped("reserve_held").sum(axis=1) + stepped("reserve_shortage")[:, 0], 90, atol=1e-5)
    on = pd.DataFrame(stepped("unit_on"), day.commitment.index, simulation.units)[day.commitment.columns]
    assert on.equals(day.commitment == 1)
    assert day.totals["quick_starts"] == 0
    assert (simulation.planned_on.loc[on.index.floor("h"), on.columns].to_numpy() == on).all(axis=None)
    assert simulation.planned_energy["BATTERY"].between(15.999, 160.001).all()
    assert simulation.energy == periods[-1].energy
    hours_on = pd.Series(simulation.hours_on, simulation.units)
    assert (hours_on["G2"], hours_on["G6"]) == (np.inf, -on["G6"].to_numpy()[::-1].argmax() / 4)


def test_a_snapshot_and_a_state_file_keep_the_plan_and_the_energy(study, day, tmp_path):
    simulation = redline.Simulation(study)
    for _ in range(50):
        simulation.step()
    snapshot, time = simulation.snapshot(), simulation.time
    (tmp_path / "state.json").write_text(simulation.state_json())
    resumed = redline.Simulation(study, start=time, periods=46, initial_state=tmp_path / "state.json")
    list(simulation)
    simulation.reset()
    assert simulation.planned_on.empty and simulation.energy == 80
    simulation.restore(snapshot)
    for rest in (list(simulation), list(resumed)):
        assert_allclose([period.energy[0] for period in rest], day.storage["energy:BATTERY"][50:], atol=1e-3)
        assert [period.start_cost for period in rest] == list(day.periods["start_cost"][50:])


def test_changes_hold_for_one_period(study):
    simulation = redline.Simulation(study)
    simulation.set_requirement({"SPIN": 30})
    simulation.energy_value = 500
    period = simulation.step()
    assert (period.reserve_held.sum(), *period.charge) == pytest.approx((30, 40), abs=1e-4)
    assert simulation.requirement == 90 and simulation.energy_value < 500

    simulation.energy_value = 500
    simulation.set_inflow({"BATTERY": 8})
    assert simulation.step().energy == pytest.approx(period.energy + (0.93 * 40 + 8) / 4, abs=1e-4)
    before = simulation.energy
    simulation.energy_value = 500
    simulation.take_out("BATTERY")
    assert not simulation.store_on[0] and simulation.step().energy == pytest.approx(before)

    ahead = redline.Simulation(study, lookahead=2)
    ahead.energy_value = 500
    with pytest.raises(redline.InputError, match="with `lookahead`"):
        ahead.step()


def test_interfaces():
    bus = [[k, 3 if k == 1 else 1, 100 * (k - 1), 0, 0, 0, 1, 1, 0, 230, 1, 1.1, 0.9] for k in (1, 2)]
    case = {
        "baseMVA": 100,
        "bus": bus,
        "gen": [[k, 0, 0, 0, 0, 1, 100, 1, 200, 0] for k in (1, 2)],
        "branch": [[1, 2, 0, 0.1, 0, 200, 220, 240, 0, 0, 1, -360, 360]],
        "gencost": [[2, 0, 0, 2, cost, 0] for cost in (10, 50)],
        "if": {"map": [[1, -1]], "lims": [[1, -60, 60]]},
    }
    study = redline.Study(case, interfaces="case", periods=1, model="strict")
    assert study.interfaces.loc["I1"].tolist() == [-60, 60, {"L1": -1}]
    assert redline.run(study).interfaces["I1"].tolist() == [-60]
    assert redline.Simulation(study).step().interface_flows == pytest.approx([-60])
