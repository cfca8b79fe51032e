"""The data behind the report's figures of units, stores, reserves and prices are the result's tables."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from program import DAY, EXAMPLE, FLEET, redline
from test_report import data_of, report_of

CENTS = {"atol": 0.0051, "rtol": 0}


def table(folder, name):
    return pd.read_csv(folder / f"{name}.csv", index_col="time")


def by_name(items):
    return {item["name"]: item["runs"][0] for item in items}


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("day")
    redline("run", *DAY, *FLEET, "--out", folder)
    return folder


@pytest.mark.parametrize(("first", "count"), [(0, 96), (64, 24)])
def test_the_fleets_curves_are_the_tables(day, tmp_path, first, count):
    times = table(day, "periods").index[first : first + count]
    redline("report", day, "--start", times[0], "--periods", count, "--out", tmp_path / "page.html")
    data = data_of(tmp_path / "page.html")
    generation, storage, reserves, prices, demand = (
        table(day, name).loc[times]
        for name in ("generation", "storage", "reserve_prices", "prices", "demand")
    )
    fuels = pd.read_csv(EXAMPLE / "units.csv", index_col="unit")["fuel"]
    bands = by_name(data["generation"]["bands"])
    assert bands.keys() == set(fuels)
    for fuel, curve in bands.items():
        assert_allclose(curve, generation.loc[:, fuels == fuel].sum(axis=1), **CENTS)
    (run,) = data["runs"]
    for flow in ("charge", "discharge"):
        assert_allclose(run[flow], storage[f"{flow}:BATTERY"], **CENTS)
    assert_allclose(by_name(data["stores"])["BATTERY"], storage["energy:BATTERY"], **CENTS)
    assert_allclose(by_name(data["reserves"])["SPIN"], reserves["SPIN"], **CENTS)
    means = np.average(prices, weights=demand, axis=1)
    assert_allclose(run["price_duration"], sorted(means, reverse=True), **CENTS)

    on = table(day, "commitment")
    starts = (on.diff() > 0).loc[times].sum()
    assert starts.sum() > 0
    assert sorted(unit for row in data["commitment"] for unit in row["units"]) == sorted(on.columns)
    for row in data["commitment"]:
        (unit,), (history,) = row["units"], row["runs"]
        assert (row["name"], history["starts"]) == (fuels[unit], starts[unit])
        assert history["on"] == "".join("09"[status] for status in on.loc[times, unit])
        assert history["share_on"] == pytest.approx(on.loc[times, unit].mean(), abs=1e-4)


def test_without_fuels_the_largest_units_are_stacked_and_without_demand_the_mean_is_plain(tmp_path):
    data = report_of(tmp_path, *DAY, "--tables", "generation,prices")
    generation = table(tmp_path, "generation")
    largest = generation.sum().nlargest(9).index
    bands = by_name(data["generation"]["bands"])
    assert list(bands) == [*largest, "3 other units"]
    assert_allclose(bands["3 other units"], generation.drop(columns=largest).sum(axis=1), **CENTS)
    (run,) = data["runs"]
    assert not run["price_by_load"]
    assert_allclose(run["price_duration"], sorted(table(tmp_path, "prices").mean(axis=1))[::-1], **CENTS)


def test_many_units_share_rows_and_many_periods_share_bins(tmp_path):
    """The tables are made up."""
    redline("run", DAY[0], "--periods", 3000, "--tables", "periods", "--out", tmp_path)
    draw = np.random.default_rng(1)
    times = table(tmp_path, "periods").index
    on = pd.DataFrame(draw.random((3000, 450)) < np.linspace(0, 1, 450), times).astype(int).add_prefix("U")
    prices = pd.DataFrame({"1": draw.normal(30, 20, 3000)}, times)
    on.to_csv(tmp_path / "commitment.csv")
    prices.to_csv(tmp_path / "prices.csv")
    redline("report", tmp_path)
    data = data_of(tmp_path / "report.html")
    assert [row["count"] for row in data["commitment"]] == 150 * [3]
    for row in data["commitment"][::10]:
        (history,) = row["runs"]
        shares = on[row["units"]].to_numpy().reshape(len(history["on"]), -1).mean(axis=1)
        digits = np.array(list(history["on"]), dtype=int)
        assert_allclose(digits / 9, shares, atol=1 / 9)
        assert np.array_equal(digits % 9 == 0, shares % 1 == 0)
        assert history["starts"] == (on[row["units"]].diff() > 0).to_numpy().sum()
    evenly = np.quantile(prices["1"], np.linspace(1, 0, 1500), method="higher")
    assert_allclose(data["runs"][0]["price_duration"], evenly, **CENTS)
