"""The thermal clocks, in periods."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from math import ceil, inf

from .grid import Floats, Ints

ZONE_TOLERANCE = 1e-3  # MW by which a flow must pass a rating to be beyond it
NORMAL, LTE, STE = range(3)


def zones_of(flow: Floats, ratings: Floats, tolerance: float = ZONE_TOLERANCE) -> Ints:
    zones: Ints = (abs(flow) > ratings[:STE] + tolerance).sum(axis=0)
    return zones


@dataclass(frozen=True)
class Clock:
    """One line's limits and state."""

    lte_limit: int
    ste_limit: int
    cooling: float
    cool_after_ste: bool
    long: int = 0
    short: int = 0
    rest: int = 0

    @classmethod
    def from_minutes(cls, lte: int, ste: int, cooling: int | str, after_ste: str, step: int) -> "Clock":
        rest = inf if isinstance(cooling, str) else ceil(cooling / step)
        return cls(lte // step, ste // step, rest, after_ste == "cool")

    def allowed(self) -> int:
        """The highest zone that is open."""
        if self.long >= self.lte_limit:
            return NORMAL
        if self.short < self.ste_limit:
            return STE
        return NORMAL if self.cool_after_ste and self.ste_limit > 0 else LTE

    def after(self, zone: int) -> "Clock":
        if zone > NORMAL:
            return replace(self, long=self.long + 1, short=self.short + (zone > LTE), rest=0)
        if self.long == self.short == 0:
            return self
        if self.rest + 1 >= self.cooling:
            return replace(self, long=0, short=0, rest=0)
        return replace(self, rest=self.rest + 1)

    def permits(self, zones: tuple[int, ...]) -> bool:
        return not zones or (zones[0] <= self.allowed() and self.after(zones[0]).permits(zones[1:]))


@cache
def forbidden_plans(clock: Clock, length: int) -> list[tuple[int, ...]]:
    """The least sequences of zones that the clock forbids. It forbids just those that reach one of them."""

    def is_least(plan: tuple[int, ...]) -> bool:
        lowered = ((*plan[:k], zone - 1, *plan[k + 1 :]) for k, zone in enumerate(plan) if zone > NORMAL)
        return all(map(clock.permits, lowered))

    plans = product((NORMAL, LTE, STE), repeat=length)
    return [plan for plan in plans if not clock.permits(plan) and is_least(plan)]
