"""The DC power flow of one set of lines in service.

The unknowns are the flows, then the angles times the base power, then a potential at each end of a tie. Ties
hold their ends at one angle, and share flow as the differences of those potentials, like equal reactances.
"""

from functools import cached_property

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu

from .grid import Flags, Floats, Grid, Ints

ONLY_PATH = 1e-8  # a line is the only path between its ends if less than this share of a transfer avoids it


class Network:
    def __init__(self, grid: Grid, on: Flags, use_voltages: bool) -> None:
        lines, buses = grid.lines, grid.buses
        self.grid, self.on, self.use_voltages = grid, on, use_voltages
        self.ties = on & (lines.reactance == 0)
        voltages = buses.voltage[lines.source] * buses.voltage[lines.target] if use_voltages else 1.0
        self.susceptance = voltages / np.where(on & ~self.ties, lines.reactance, np.inf)

        self.island = self._components(on)
        by_preference = np.argsort(~buses.reference, kind="stable")
        self.references = by_preference[np.unique(self.island[by_preference], return_index=True)[1]]

        each = sp.identity(len(buses.ids), format="csr")
        self.incidence = sp.diags(on.astype(np.float64)) @ (each[lines.source] - each[lines.target])
        self.laws, self.law_values = self._laws()
        # What leaves each bus, by the angles and potentials: HiGHS is faster on these than on sums of flows.
        self.outflow = (-self.incidence.T @ self.laws.tocsr()[: len(on), len(on) :]).tocoo()
        self.shifted_outflow: Floats = self.incidence.T @ self.law_values[: len(on)]

    def _components(self, joined: Flags) -> Ints:
        lines, size = self.grid.lines, len(self.grid.buses.ids)
        graph = sp.coo_matrix(
            (np.ones(joined.sum()), (lines.source[joined], lines.target[joined])), (size, size)
        )
        return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)

    def _laws(self) -> tuple[sp.coo_matrix, Floats]:
        """The equations that join flows to angles: one for each line, and one for each tie of a forest."""
        lines = self.grid.lines
        shift = self.grid.base_mva * lines.shift
        group, forest = np.arange(len(self.island)), []
        for tie in np.flatnonzero(self.ties):
            near, far = group[lines.source[tie]], group[lines.target[tie]]
            if near != far:
                group[group == far] = near
                forest.append(tie)
        floating = np.flatnonzero(group != np.arange(len(group)))
        by_angle = sp.diags(self.susceptance) @ self.incidence
        by_potential = (sp.diags(self.ties.astype(np.float64)) @ self.incidence)[:, floating]
        blocks = [[sp.identity(len(self.on)), -by_angle, -by_potential], [None, self.incidence[forest], None]]
        return sp.bmat(blocks, format="coo"), np.concatenate([-self.susceptance * shift, shift[forest]])

    @cached_property
    def flow_range(self) -> Floats:
        """The bounds that the limits on angle differences put on the flows."""
        lines, plain = self.grid.lines, self.susceptance != 0
        bounds = np.outer([-np.inf, np.inf], np.ones(len(plain)))
        across = (lines.angle_range - lines.shift)[:, plain]
        bounds[:, plain] = np.sort(self.grid.base_mva * self.susceptance[plain] * across, axis=0)
        return bounds

    @cached_property
    def _factor(self) -> SuperLU:
        """Balance at every bus, but that of an island's reference gives way to its angle being zero."""
        balanced = np.ones(len(self.island))
        balanced[self.references] = 0
        top = sp.hstack([sp.diags(balanced) @ self.incidence.T, sp.diags(1 - balanced)], format="csr")
        top.resize(len(balanced), self.laws.shape[1])
        return splu(sp.vstack([top, self.laws], format="csc"))

    def power_flow(self, injection: Floats) -> tuple[Floats, Floats]:
        """The flows, and the angles in radians."""
        known = np.concatenate([injection, self.law_values])
        known[self.references] = 0
        solution, lines = self._factor.solve(known), len(self.on)
        return solution[:lines], solution[lines : lines + len(injection)] / self.grid.base_mva

    @cached_property
    def cancels(self) -> bool:
        """Whether reactances do, so that there is no one power flow."""
        try:
            return bool((self.magnification() > 1 / ONLY_PATH).any())
        except RuntimeError:  # exactly singular
            return True

    def magnification(self) -> Floats:
        """The most that each flow moves when every injection moves by 1 MW."""
        return np.array(np.abs(self._flows_of(np.eye(len(self.island)))).sum(axis=1))

    def _flows_of(self, transfers: Floats) -> Floats:
        """The flows that each column of injections adds."""
        known = np.zeros((self.laws.shape[1], transfers.shape[1]))
        known[: len(self.island)] = transfers
        known[self.references] = 0
        return np.array(self._factor.solve(known)[: len(self.on)])

    @cached_property
    def _transfers(self) -> Floats:
        """Column c holds the flows when 1 MW is sent between the ends of line c."""
        return self._flows_of(self.incidence.T.toarray())

    @cached_property
    def _bypassed(self) -> Flags:
        return self.on & (np.abs(1 - np.diag(self._transfers)) > ONLY_PATH)

    @cached_property
    def _without_lone_ties(self) -> dict[int, "Network"]:
        """The grid without each tie that carries the whole of a transfer, and yet is no bridge."""
        lines = np.arange(len(self.on))
        rest = {
            int(tie): Network(self.grid, self.on & (lines != tie), self.use_voltages)
            for tie in lines[self.ties & ~self._bypassed]
        }
        return {tie: left for tie, left in rest.items() if len(left.references) == len(self.references)}

    @cached_property
    def losable(self) -> Flags:
        """The lines whose loss is studied: all in service but bridges."""
        return self._bypassed | np.isin(np.arange(len(self.on)), list(self._without_lone_ties))

    @cached_property
    def outage_factors(self) -> Floats:
        """After the loss of line c, line l carries flow[l] + factors[l, c] flow[c]."""
        factors = self._transfers / np.where(self._bypassed, 1 - np.diag(self._transfers), np.inf)
        for tie, left in self._without_lone_ties.items():
            factors[:, [tie]] = left._flows_of(self.incidence[[tie]].T.toarray())
        np.fill_diagonal(factors, -1)
        return factors
