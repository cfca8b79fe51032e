"""One period's grid after one contingency: its parts, who picks up in each, and which lines are watched."""

import numpy as np

from .contingencies import Contingency
from .grid import Conditions, Flags, Floats, Ints
from .scenario import TIERS
from .study import Study

LARGEST_WEIGHT = 1e4
SHORT_BEYOND = 1e-6  # MW


class Aftermath:
    def __init__(self, study: Study, now: Conditions, contingency: Contingency) -> None:
        grid, units, links = study.grid, study.grid.units, study.grid.links
        self.grid, self.now, self.whole = grid, now, study.network(now.line_on)
        left = now.line_on & ~_among(len(now.line_on), contingency.lines)
        self.network = study.network(left, contingency.reactances)
        part = self.network.island

        self.named_units = now.unit_on & _among(len(units.ids), set(contingency.units))
        self.lost_share = self.named_units * [contingency.units.get(u, 0.0) for u in range(len(units.ids))]
        self.lost_links = now.link_on & _among(len(links.ids), contingency.links)
        self.demand, self.load_lost = now.demand.copy(), np.zeros(len(now.demand))
        for bus, (factor, added) in contingency.loads.items():
            self.demand[bus] = factor * now.demand[bus] + added
            self.load_lost[bus] = 1 - factor  # a share; what is shed is not there to be lost

        touched = [*units.bus[self.named_units], *contingency.loads]
        touched += [*links.source[self.lost_links], *links.target[self.lost_links]]
        self.disturbed = np.isin(part, part[touched]) | (_sizes(part) < _sizes(self.whole.island))
        usual = np.where(units.renewable | (units.minimum < 0), 0, np.minimum(units.maximum, LARGEST_WEIGHT))
        weight = np.where(np.isnan(study.participation), usual, study.participation)
        weight = grid.by_bus(units.bus, weight * (now.unit_on & ~self.named_units)) * self.disturbed
        self.dark = self.disturbed & (self._of_part(weight) == 0)
        self.pickup = weight / np.where(weight > 0, self._of_part(weight), 1)  # each bus's share in its part

        tier = TIERS.index(study.scenario.security_tier)
        limit = [contingency.ratings.get((tier, line), usual) for line, usual in enumerate(now.ratings[tier])]
        self.limit: Floats = np.where(left & ~self.dark[grid.lines.source], limit, np.inf)
        changed = [*contingency.lines, *contingency.reactances, *(line for _, line in contingency.ratings)]
        self.happens = bool(touched) or bool(now.line_on[changed].any())

    def _of_part(self, values: Floats) -> Floats:
        """By bus, the sum over its part."""
        return np.asarray(np.bincount(self.network.island, values)[self.network.island], dtype=np.float64)

    def is_guarded(self) -> bool:
        return self.happens and self._can_balance() and not self.network.cancels

    def _can_balance(self) -> bool:
        grid, now, part = self.grid, self.now, self.network.island
        running = now.link_on & ~self.lost_links
        link_ends = np.concatenate([grid.links.source[running], grid.links.target[running]])
        if (self.dark & (self.demand > 0)).any() or self.dark[link_ends].any():
            return False
        most = np.where(now.unit_on & ~self.named_units, now.most_output(grid.units), 0)
        short = self._of_part(self.demand + grid.buses.shunt - grid.by_bus(grid.units.bus, most))
        islands = (np.flatnonzero(self.whole.island == island) for island in np.unique(self.whole.island))
        largest = [part[buses[_sizes(part)[buses].argmax()]] for buses in islands]
        return not (~self.dark & ~np.isin(part, largest) & (short > SHORT_BEYOND)).any()

    def flows(self, injection: Floats, output: Floats, sent: Floats, shed: Floats) -> Floats:
        """By a power flow, given the dispatch."""
        grid, links, stopped = self.grid, self.grid.links, sent * self.lost_links
        after = injection - grid.by_bus(grid.units.bus, self.lost_share * output)
        after += grid.by_bus(links.source, stopped) + self.now.demand - self.demand - self.load_lost * shed
        after -= grid.by_bus(links.target, stopped * (1 - links.loss_factor))
        return self.network.power_flow(after - self.pickup * self._of_part(after))[0]


def _among(count: int, chosen: set[int]) -> Flags:
    return np.isin(np.arange(count), list(chosen))


def _sizes(island: Ints) -> Ints:
    """By bus, how many its island has."""
    return np.bincount(island)[island]
