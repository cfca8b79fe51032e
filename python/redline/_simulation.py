import datetime
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._core import InputError, Period
from ._study import Source, gather_for, grid_table
from ._warnings import warn


class Window(NamedTuple):
    """Inputs with a row for each period: the present, and then those of one future after another."""

    demand: NDArray[np.float64]
    available: NDArray[np.float64]
    ratings: NDArray[np.float64]
    unit_on: NDArray[np.bool_]
    line_on: NDArray[np.bool_]
    link_on: NDArray[np.bool_]


class Simulation(_core.Stepper):
    """A run that goes one period at a time, keeps its warm start, and lets the inputs change between steps.

    `study` and `options` are as for Study. `renewables` names more units whose availability may be set.

    The arrays `demand`, `available`, `minimum`, `maximum`, `cost_factor`, `ratings`, `unit_on`, `line_on` and
    `link_on` hold the next period's inputs, in the order of `buses`, `units`, `lines` and `links`. So do
    `requirement`, in the order of `reserves`, and `store_on`, `inflow`, `energy_value` and `energy_target`,
    in that of `stores`. Each step fills them in anew.
    """

    def __init__(self, study: Source, /, *, renewables: Iterable[str] = (), **options: object) -> None:
        for name in options.keys() - {"config"}:
            if not _core.find_option(name).shapes_result:
                raise InputError(f"'{name}' is not an option of a Simulation, which writes nothing")
        self._request = gather_for(_core.Task.run, study, options)
        self._request.load()
        super().__init__(self._request, [renewables] if isinstance(renewables, str) else list(renewables))
        for note in self._notes():
            warn(note)

    def __iter__(self) -> Iterator[Period]:
        """Steps to the end. Changes in the loop's body are for the period after the one that it has."""
        while not self.done:
            yield self.step()

    def set_demand(self, by_bus: Mapping[str, float] | Mapping[int, float] | pd.Series) -> None:
        """Sets the next period's MW at some buses, by id."""
        for bus, demand in by_bus.items():
            self.demand[self._index_of(f"load:bus:{bus}")] = demand

    def set_available(self, by_unit: Mapping[str, float] | pd.Series) -> None:
        """Sets the next period's available MW of some renewable units, by id."""
        for unit, available in by_unit.items():
            self.available[self._index_of(f"available:{unit}")] = available

    def set_minimum(self, by_unit: Mapping[str, float] | pd.Series) -> None:
        """Sets the next period's least MW of some units, by id."""
        for unit, minimum in by_unit.items():
            self.minimum[self._index_of(f"pmin:{unit}")] = minimum

    def set_maximum(self, by_unit: Mapping[str, float] | pd.Series) -> None:
        """Sets the next period's greatest MW of some units, by id."""
        for unit, maximum in by_unit.items():
            self.maximum[self._index_of(f"pmax:{unit}")] = maximum

    def set_cost_factor(self, by_unit: Mapping[str, float] | pd.Series) -> None:
        """Sets the next period's factor on the whole cost curve of some units, by id."""
        for unit, factor in by_unit.items():
            self.cost_factor[self._index_of(f"cost:{unit}")] = factor

    def set_requirement(self, by_reserve: Mapping[str, float] | pd.Series) -> None:
        """Sets the next period's required MW of some reserves, by id."""
        for reserve, requirement in by_reserve.items():
            self.requirement[self._index_of(f"reserve:{reserve}")] = requirement

    def set_inflow(self, by_store: Mapping[str, float] | pd.Series) -> None:
        """Sets the next period's MW on offer to some stores, by id."""
        for store, inflow in by_store.items():
            self.inflow[self._index_of(f"inflow:{store}")] = inflow

    @property
    def planned_on(self) -> pd.DataFrame:
        """The latest day-ahead plan, by hour and unit. It is empty until a step has made one."""
        start, on, _ = self._plan()
        return pd.DataFrame(on, _hours_from(start, len(on)), self.units) == 1

    @property
    def planned_energy(self) -> pd.DataFrame:
        """That plan's MWh in each store at the end of each hour."""
        start, _, energy = self._plan()
        return pd.DataFrame(energy, _hours_from(start, len(energy)), self.stores, dtype=float)

    def last_window(self) -> Window:
        """What the last step was solved for: its own period, and those that it looked ahead to."""
        demand, available, ratings, *status = map(np.array, zip(*self._window(), strict=True))
        return Window(demand, available, ratings, *(on.astype(bool) for on in status))

    def state_json(self) -> str:
        """What carries over to the next period, as a file for `initial_state` holds them."""
        return self._state_text()

    @cached_property
    def buses(self) -> pd.Index:
        return grid_table(self._request, "buses").index

    @cached_property
    def units(self) -> pd.Index:
        return grid_table(self._request, "units").index

    @cached_property
    def lines(self) -> pd.Index:
        return grid_table(self._request, "lines").index

    @cached_property
    def links(self) -> pd.Index:
        return grid_table(self._request, "links").index

    @cached_property
    def stores(self) -> pd.Index:
        return grid_table(self._request, "stores").index

    @cached_property
    def reserves(self) -> pd.Index:
        return grid_table(self._request, "reserves").index

    @cached_property
    def offers(self) -> pd.Index:
        return grid_table(self._request, "offers").index

    @cached_property
    def interfaces(self) -> pd.Index:
        return grid_table(self._request, "interfaces").index


def _hours_from(start: datetime.datetime, count: int) -> pd.DatetimeIndex:
    return pd.date_range(start, periods=count, freq="h", name="time")
