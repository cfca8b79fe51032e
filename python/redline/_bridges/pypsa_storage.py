"""PyPSA's storage units and stores."""

import numpy as np

from .elements import Element, carry_each, varies
from .findings import Unfit
from .grid import Store
from .pypsa_source import Source, active

# PyPSA's Store has no limit on its power. Here it may fill or empty this many times in a period, so that the
# limit neither binds nor sets a price, even if the study's step is made shorter.
FILLS_IN_A_PERIOD = 12


def carry_storage(source: Source) -> None:
    carry_each(source.tables["StorageUnit"], lambda unit: _carry_storage_unit(source, unit))
    carry_each(source.tables["Store"], lambda store: _carry_store(source, store))


def _carry_storage_unit(source: Source, element: Element) -> None:
    capacity = source.capacity(element, "p_nom")
    least, most = _narrowest(element, "p_min_pu", "p_max_pu")
    store = Store(
        element.id,
        source.grid.bus_of(element),
        charge_limit=-least * capacity,
        discharge_limit=most * capacity,
        max_energy=element.number("max_hours") * capacity,
        charge_efficiency=element.constant("efficiency_store"),
        discharge_efficiency=element.constant("efficiency_dispatch"),
        cost=element.constant("marginal_cost"),
    )
    # An efficiency of 0 is a common way to say that a reservoir has no pump.
    if store.charge_limit == 0 and store.charge_efficiency == 0:
        store.charge_efficiency = 1
    if store.cost < 0:
        element.warn("A store's marginal_cost cannot be negative, so it is 0")
        store.cost = 0
    _add(source, element, store, "state_of_charge_initial", "cyclic_state_of_charge")


def _carry_store(source: Source, element: Element) -> None:
    capacity = source.capacity(element, "e_nom")
    least, most = _narrowest(element, "e_min_pu", "e_max_pu")
    if least > most:
        raise Unfit("Redline's stores have a constant range, and no one energy keeps these at all times")
    power = FILLS_IN_A_PERIOD * most * capacity / source.clock.hours
    store = Store(element.id, source.grid.bus_of(element), power, power, most * capacity, least * capacity)
    _add(source, element, store, "e_initial", "e_cyclic")


def _narrowest(element: Element, lower: str, upper: str) -> tuple[float, float]:
    least, most = element.over_time(lower), element.over_time(upper)
    if varies(least) or varies(most):
        element.warn(f"Redline's stores have constant limits, so the narrowest {lower} and {upper} hold")
    return float(least.max()), float(most.min())


def _add(source: Source, element: Element, store: Store, initial: str, cyclic: str) -> None:
    if element.number("sign") != 1:
        raise Unfit("A store's sign must be 1")
    # PyPSA gives a Store with no carrier that of its bus.
    usual = source.buses[element.cell("bus")].cell("carrier") if element.table == "Store" else None
    store.fuel = element.cell("carrier") or usual or store.fuel
    store.standing_loss = element.constant("standing_loss")
    if not 0 <= store.standing_loss < 1:
        raise Unfit("A store's standing_loss must be from 0 to below 1")
    if store.standing_loss > 0 and store.min_energy > 0:
        element.warn("The standing loss may take a store below e_min_pu, which PyPSA would make up for")
    if store.standing_loss > 0 and not source.clock.is_even:
        element.warn("Within a snapshot of several periods, the standing loss is taken in each")
    if element.cell(cyclic):
        element.warn("Redline's stores are not cyclic. These start empty, and may end with any energy")
        store.initial_energy = store.min_energy
    else:
        # PyPSA takes no standing loss in the first snapshot, so the store starts with that much more.
        store.initial_energy = element.number(initial) / (1 - store.standing_loss) ** source.clock.hours
    inflow = element.over_time("inflow") if element.table == "StorageUnit" else np.zeros(1)
    source.grid.add_store(element, store, inflow, active(element))
