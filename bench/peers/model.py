"""A window of periods as one problem on the whole network."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from .aftermath import Aftermath
from .clocks import NORMAL, STE, forbidden_plans
from .contingencies import Contingency
from .grid import Conditions, Flags, Floats, Ints
from .network import Network
from .problem import NoSolution, Problem
from .scenario import TIERS
from .study import State, Study

Pair = tuple[int, int, int]  # a period of the window, a line, and the line that is lost
SECURE_WITHIN = 1e-7  # MW
STARVED_BEYOND = 1e-6  # MW
ROUNDING = 1e-6  # of the program's tables


class Stage:
    """The limits of one period, given the outputs of the period before the window."""

    reach: Floats  # the lowest output that each unit can have ramped down to; NaN if it is off
    top: Floats  # and the highest
    low: Floats

    def __init__(self, study: Study, now: Conditions, before: Floats, after: "Stage | None" = None) -> None:
        grid, units = study.grid, study.grid.units
        self.study, self.now, self.network = study, now, study.network(now.line_on)
        self.ramp = np.where(units.renewable, np.inf, units.ramp * study.scenario.step)
        most = np.where(now.unit_on, now.most_output(units), 0)
        least = np.where(now.unit_on, np.minimum(now.minimum, most), 0)

        live = self._live_buses(most > 0)
        self.running = now.unit_on & live[units.bus]
        self.link_on = now.link_on & live[grid.links.source] & live[grid.links.target]
        least, most = np.where(self.running, least, 0), np.where(self.running, most, 0)

        # Where the ramp and the capacity do not meet, capacity wins.
        bottom = np.clip(np.fmax((after.reach if after else before) - self.ramp, least), least, most)
        top = np.clip(np.fmin((after.top if after else before) + self.ramp, most), least, most)
        self.low, self.high = (least, most) if after else (bottom, top)
        hands_on = self.running | (now.unit_on & (units.maximum >= 0))
        self.reach, self.top = np.where(hands_on, bottom, np.nan), np.where(hands_on, top, np.nan)

        starved = live & (self._spare_supply(top) < -STARVED_BEYOND)
        self._bound_links(starved)
        lost = np.where(live, 0, now.demand + grid.buses.shunt)
        self.least_shed, self.least_spill = np.maximum(lost, 0), np.maximum(-lost, 0)
        if after and study.generous_spill:
            with np.errstate(invalid="ignore"):
                bottom = np.clip(np.fmax(after.top - self.ramp, least), least, most)
        forced = grid.by_bus(units.bus, np.maximum(bottom, 0)) + self._forced_imports()
        self.most_spill = forced + np.maximum(-now.demand, 0) + self.least_spill
        drawn = np.maximum(grid.buses.shunt, 0) + grid.by_bus(units.bus, np.maximum(-top, 0))
        drawn += grid.by_bus(grid.links.target, np.maximum(grid.links.fixed_loss, 0) * self.link_on)
        self.most_shed = np.where(live, np.maximum(now.demand, 0) + starved * drawn, self.least_shed)

    def _live_buses(self, able: Flags) -> Flags:
        """Those of the islands that have a source, or that links can feed from one."""
        links, now, island = self.study.grid.links, self.now, self.network.island
        fed = np.concatenate([self.study.grid.units.bus[able], np.flatnonzero(now.demand < 0)])
        for _ in links.ids:
            live = np.isin(island, island[fed])
            forward = now.link_on & live[links.source] & (links.maximum > 0)
            back = now.link_on & live[links.target] & (links.minimum < 0)
            fed = np.concatenate([fed, links.target[forward], links.source[back]])
        return np.isin(island, island[fed])

    def _crossing_links(self) -> Flags:
        links, island = self.study.grid.links, self.network.island
        crossing: Flags = self.link_on & (island[links.source] != island[links.target])
        return crossing

    def _spare_supply(self, top: Floats) -> Floats:
        """By bus, the most that its island has left when all demand is shed."""
        grid, links, island = self.study.grid, self.study.grid.links, self.network.island
        crossing = self._crossing_links()
        lost = links.loss_factor * np.maximum(links.minimum, 0) * (self.link_on & ~crossing)
        own = grid.by_bus(grid.units.bus, top) + np.maximum(self.now.demand, 0) - self.fixed_load()
        own -= grid.by_bus(links.target, lost)
        offered = np.maximum(np.bincount(island, own)[island], 0)
        forward = np.minimum(links.maximum, offered[links.source]) * (1 - links.loss_factor) * crossing
        back = np.minimum(-links.minimum, offered[links.target]) * crossing
        spare = own + grid.by_bus(links.target, forward) + grid.by_bus(links.source, back)
        return np.asarray(np.bincount(island, spare)[island], dtype=np.float64)

    def _bound_links(self, starved: Flags) -> None:
        """A starved island need not export."""
        links = self.study.grid.links
        least, most = np.where(self.link_on, [links.minimum, links.maximum], 0)
        self.least_sent = np.where(starved[links.source], np.minimum(least, 0), least)
        self.most_sent = np.where(starved[links.target], np.maximum(most, 0), most)

    def _forced_imports(self) -> Floats:
        grid, links, crossing = self.study.grid, self.study.grid.links, self._crossing_links()
        forward = np.maximum(self.least_sent, 0) * (1 - links.loss_factor) * crossing
        back = np.maximum(-self.most_sent, 0) * crossing
        return grid.by_bus(links.target, forward) + grid.by_bus(links.source, back)

    def fixed_cost(self) -> float:
        """The operating cost when every column is zero."""
        units, now = self.study.grid.units, self.now
        available = now.most_output(units)[units.renewable & now.unit_on].sum()
        constant = (units.constant_cost * now.cost_factor) @ now.unit_on
        return float(constant + self.study.scenario.curtail_cost * available)

    def offer_slopes(self) -> Floats:
        grid = self.study.grid
        refund = self.study.scenario.curtail_cost * grid.units.renewable[grid.offers.unit]
        return grid.offers.slope * self.now.cost_factor[grid.offers.unit] - refund

    def offer_quadratics(self) -> Floats:
        offers = self.study.grid.offers
        return offers.quadratic * self.now.cost_factor[offers.unit]

    def fixed_load(self) -> Floats:
        grid = self.study.grid
        losses = grid.by_bus(grid.links.target, grid.links.fixed_loss * self.link_on)
        return self.now.demand + grid.buses.shunt + losses

    def secure_limit(self) -> Floats:
        limit: Floats = self.now.ratings[TIERS.index(self.study.scenario.security_tier)]
        return limit

    def contingencies(self) -> Ints:
        """The lines that are lost alone, and split nothing."""
        listed = self.study.contingencies
        return np.flatnonzero(listed & self.network.losable if listed.any() else listed)

    def aftermaths(self) -> list[Aftermath]:
        """Of all the other contingencies that are guarded against."""
        study, others = self.study, list(self.study.other_contingencies)
        if study.scenario.security != "n-1":
            splitting = np.setdiff1d(np.flatnonzero(study.contingencies), self.contingencies())
            others += [Contingency({int(line)}) for line in splitting]
        return [after for each in others if (after := Aftermath(study, self.now, each)).is_guarded()]


@dataclass
class Place:
    """Where a period's rows and columns are."""

    balance: Ints
    offers: Ints
    sent: Ints
    flow: Ints  # pieces by line: one, or normal, LTE forward, LTE back, STE forward and STE back
    shed: Ints
    shed_at: Ints  # their buses


class Window:
    def __init__(
        self, study: Study, window: list[Conditions], state: State, zones: list[Ints] | None = None
    ) -> None:
        """With `zones`, those are the highest that each line may use, and no binaries choose among them.

        With scenarios, the window is the present and then one future after another: the extensive form.
        """
        self.study, self.problem = study, Problem()
        futures = np.array_split(np.arange(1, len(window)), max(study.scenario.scenarios, 1))
        self.paths = [[0, *future] for future in futures]
        self.parents = {later: earlier for path in self.paths for earlier, later in pairwise(path)}
        self.probability = [1.0] + [1 / len(futures)] * (len(window) - 1)
        self.stages: list[Stage] = []
        for k, now in enumerate(window):
            self.stages.append(Stage(study, now, state.output, self.stages[self.parents[k]] if k else None))
        choosing = zones is None and study.scenario.model == "cmp-mip"
        if zones is None:
            zones = [study.open_zones(now, None if k else state.clocks) for k, now in enumerate(window)]
        self.places = [
            self._add_stage(*each) for each in zip(self.stages, zones, self.probability, strict=True)
        ]
        for later in range(1, len(window)):
            self._add_ramps(later)
        if choosing:
            self._add_clocks(state, np.array([self._add_binaries(k) for k in range(len(window))]))
        self.pairs: list[Pair] = []
        for stage, place, probability in zip(self.stages, self.places, self.probability, strict=True):
            for after in stage.aftermaths():
                self._add_copy(after, place, probability)

    def flows(self, x: Floats, stage: int = 0) -> Floats:
        flow: Floats = x[self.places[stage].flow].sum(axis=0)
        return flow

    def hold_outputs(self, output: Floats, units: Flags) -> None:
        """Fixes those units in the first period at outputs that were read from a table."""
        problem, offers = self.problem, self.study.grid.offers
        held = (units & self.stages[0].now.unit_on)[offers.unit]
        columns, used = self.places[0].offers[held], offers.filled(output)[held]
        bounds = problem.lower[columns], problem.upper[columns]
        problem.lower[columns], problem.upper[columns] = np.clip([used - ROUNDING, used + ROUNDING], *bounds)

    def _add_stage(self, stage: Stage, zones: Ints, probability: float) -> Place:
        problem, study, grid, now = self.problem, self.study, self.study.grid, stage.now
        offers, units, links = grid.offers, grid.units, grid.links
        load = stage.fixed_load() + stage.network.shifted_outflow
        balance = problem.add_rows(load, load)
        problem.offset += probability * stage.fixed_cost()

        low, high = (offers.filled(bound) * now.unit_on[offers.unit] for bound in (stage.low, stage.high))
        pieces = problem.add_columns(
            low, high, probability * stage.offer_slopes(), probability * stage.offer_quadratics()
        )
        problem.put(balance[units.bus[offers.unit]], pieces, 1)

        at = study.ever_draws.copy()
        at[units.bus[units.minimum < 0]] = at[links.target] = True
        shed = problem.add_columns(
            stage.least_shed[at], stage.most_shed[at], probability * study.scenario.shed_cost
        )
        shed_at = np.flatnonzero(at)
        problem.put(balance[at], shed, 1)
        at = study.ever_injects.copy()
        at[units.bus[((units.minimum > 0) | np.isfinite(units.ramp)) & ~units.renewable]] = True
        at[units.bus[study.ever_held_up]] = True
        at[links.source] = at[links.target] = True
        spill = problem.add_columns(
            stage.least_spill[at], stage.most_spill[at], probability * study.scenario.spill_cost
        )
        problem.put(balance[at], spill, -1)

        sent = problem.add_columns(stage.least_sent, stage.most_sent)
        problem.put(balance[links.source], sent, -1)
        problem.put(balance[links.target], sent, 1 - links.loss_factor)

        flow = self._add_flows(stage, zones)
        angles, outflow = (
            self._add_laws(stage.network, flow, study.scenario.angle_limit),
            stage.network.outflow,
        )
        problem.put(balance[outflow.row], angles[outflow.col], -outflow.data)
        return Place(balance, pieces, sent, flow, shed, shed_at)

    def _put_outflows(self, rows: Ints, flow: Ints, sign: float) -> None:
        lines = self.study.grid.lines
        self.problem.put(rows[lines.source], flow, sign)
        self.problem.put(rows[lines.target], flow, -sign)

    def _add_flows(self, stage: Stage, zones: Ints) -> Ints:
        ratings = stage.now.ratings
        limit = np.choose(zones, ratings)
        low, high = (
            np.maximum(stage.network.flow_range[0], -limit),
            np.minimum(stage.network.flow_range[1], limit),
        )
        if (low > high).any():
            raise NoSolution
        if not self.study.scenario.counts_lines:
            return self.problem.add_columns([low], [high])
        ends, rated = np.array([low, high]), np.isfinite(ratings[NORMAL])
        pieces = [np.clip(ends, -ratings[NORMAL], ratings[NORMAL])]
        ends, tops = np.where(rated, ends, 0), np.where(rated, ratings, 0)
        for bottom, top in pairwise(tops):
            pieces += [np.clip(ends, bottom, top) - bottom, np.clip(ends, -top, -bottom) + bottom]
        return self.problem.add_columns(*np.stack(pieces, axis=1))

    def _add_laws(self, network: Network, flow: Ints, angle_limit: float | None) -> Ints:
        """Returns the columns of the angles and potentials."""
        problem, laws, lines = self.problem, network.laws, len(network.on)
        widest = np.full(laws.shape[1] - lines, np.inf)
        if angle_limit is not None:
            widest[: len(network.island)] = self.study.grid.base_mva * np.radians(angle_limit)
        widest[network.references] = 0
        angles = problem.add_columns(-widest, widest)
        rows = problem.add_rows(network.law_values, network.law_values)
        problem.put(rows[:lines], flow, 1)
        of_angle = laws.col >= lines
        problem.put(rows[laws.row[of_angle]], angles[laws.col[of_angle] - lines], laws.data[of_angle])
        return angles

    def _add_ramps(self, later: int) -> None:
        """A unit that starts, stops or is in a dead island is not held by its ramp."""
        stage, unit = self.stages[later], self.study.grid.offers.unit
        limited = np.flatnonzero(np.isfinite(stage.ramp))
        running = stage.running & ~np.isnan(self.stages[self.parents[later]].reach)
        # Capacity wins, so the ramp gives way by as much as new limits might lie beyond it.
        earlier = self.stages[self.parents[later]]
        with np.errstate(invalid="ignore"):
            fall = np.where(running, np.fmax(stage.ramp, earlier.top - stage.high), np.inf)[limited]
            rise = np.where(running, np.fmax(stage.ramp, stage.low - earlier.reach), np.inf)[limited]
        mine = np.isin(unit, limited)
        rows = self.problem.add_rows(-fall, rise)[np.searchsorted(limited, unit[mine])]
        self.problem.put(rows, self.places[later].offers[mine], 1)
        self.problem.put(rows, self.places[self.parents[later]].offers[mine], -1)

    def _add_binaries(self, stage: int) -> Ints:
        """Returns the columns that say whether each line is beyond normal, and whether it is beyond LTE."""
        problem, scenario, flow = self.problem, self.study.scenario, self.places[stage].flow
        forward, back = flow[1::2], flow[2::2]
        width = np.maximum(problem.upper[forward], -problem.lower[back])
        gammas = self.probability[stage] * np.array([[scenario.gamma_lte], [scenario.gamma_ste]])
        beyond = problem.add_columns(0, np.ones(width.shape), gammas)
        problem.integers = np.append(problem.integers, beyond)
        rows = problem.add_rows(-np.inf, np.zeros(width.shape))
        for columns, factor in (forward, 1.0), (back, -1.0), (beyond, -width):
            problem.put(rows, columns, factor)
        problem.put(problem.add_rows(np.zeros(flow.shape[1]), np.inf), beyond, [[1], [-1]])
        return beyond

    def _add_clocks(self, state: State, beyond: Ints) -> None:
        """Rules out every plan that a clock forbids. The first period's limits are in its bounds already."""
        if len(beyond) == 1:
            return
        for line, path in product(np.flatnonzero(np.isfinite(self.stages[0].now.ratings[STE])), self.paths):
            for plan in forbidden_plans(state.clocks[line], len(path)):
                used = [
                    beyond[k, zone - 1, line] for k, zone in zip(path, plan, strict=True) if zone > NORMAL
                ]
                self.problem.put(self.problem.add_rows(-np.inf, len(used) - 1), used, 1)

    def _add_soft_limits(self, limit: Floats, probability: float) -> Ints:
        rows, price = self.problem.add_rows(-limit, limit), probability * self.study.scenario.security_cost
        excess = self.problem.add_columns(np.zeros((2, len(rows))), np.inf, price)
        self.problem.put(rows, excess, [[1], [-1]])
        return rows

    def write_out_security(self) -> None:
        """Gives single lines their copies of the network too, so that no outage factors are used."""
        for stage, place, probability in zip(self.stages, self.places, self.probability, strict=True):
            for lost in stage.contingencies():
                self._add_copy(Aftermath(self.study, stage.now, Contingency({int(lost)})), place, probability)

    def _add_copy(self, after: Aftermath, place: Place, probability: float) -> None:
        """A whole network, whose buses inject what they did, less what is lost, plus what is picked up."""
        problem, grid, part = self.problem, self.study.grid, after.network.island
        flow = problem.add_columns(np.full((1, len(after.limit)), -np.inf), np.inf)
        self._add_laws(after.network, flow, None)
        relief, slack = after.now.demand - after.demand, np.where(after.dark, np.inf, 0)
        change = problem.add_rows(relief - slack, relief + slack)
        self._put_outflows(change, flow, 1)
        self._put_outflows(change, place.flow, -1)
        unit, links = grid.offers.unit, grid.links
        problem.put(change[grid.units.bus[unit]], place.offers, after.lost_share[unit])
        problem.put(change[links.source], place.sent, -1.0 * after.lost_links)
        problem.put(change[links.target], place.sent, (1 - links.loss_factor) * after.lost_links)
        problem.put(change[place.shed_at], place.shed, after.load_lost[place.shed_at])
        picked_up = problem.add_columns(np.full(part.max() + 1, -np.inf), np.inf)
        problem.put(change, picked_up[part], -after.pickup)
        watched = np.isfinite(after.limit)
        problem.put(self._add_soft_limits(after.limit[watched], probability), flow[:, watched], 1)

    def guard(self, pairs: list[Pair]) -> None:
        """Adds a row of outage factors for each pair. All must be of one period of the window."""
        index, line, lost = np.array(pairs).T
        stage, flow = self.stages[index[0]], self.places[index[0]].flow
        rows = self._add_soft_limits(stage.secure_limit()[line], self.probability[index[0]])
        self.problem.put(rows, flow[:, line], 1)
        self.problem.put(rows, flow[:, lost], stage.network.outage_factors[line, lost])
        self.pairs += pairs

    def insecure_pairs(self, x: Floats, index: int) -> list[Pair]:
        """For each line that an unguarded contingency overloads, the worst of them."""
        stage, flow = self.stages[index], self.flows(x, index)
        lost = stage.contingencies()
        if len(lost) == 0:
            return []
        weights = np.zeros(len(flow))
        weights[lost] = flow[lost]
        loading = np.abs(flow[:, None] + stage.network.outage_factors * weights)
        guarded = np.array([pair[1:] for pair in self.pairs if pair[0] == index], dtype=np.int64).reshape(
            -1, 2
        )
        loading[guarded[:, 0], guarded[:, 1]] = 0
        lines = np.flatnonzero(loading.max(axis=1) > stage.secure_limit() + SECURE_WITHIN)
        worst = lost[loading[np.ix_(lines, lost)].argmax(axis=1)]
        over = loading[lines, worst] > stage.secure_limit()[lines] + SECURE_WITHIN
        return [(index, int(line), int(cause)) for line, cause in zip(lines[over], worst[over], strict=True)]
