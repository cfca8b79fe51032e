"""What one run is given. Each field is the option of `redline run` with that name."""

from dataclasses import dataclass, fields
from datetime import datetime
from pathlib import Path

MINUTE_OPTIONS = {"step", "lte_limit", "ste_limit", "cooling"}
TIERS = ["normal", "lte", "ste"]


@dataclass(frozen=True)
class Outage:
    element: str
    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"{self.element}@{self.start.isoformat()}/{self.end.isoformat()}"


@dataclass(frozen=True)
class Scenario:
    """Durations are in minutes. A series has one row a period, from the run's start."""

    case: Path
    series: Path | None = None
    forecast: Path | None = None
    time_limits: Path | None = None
    initial_state: Path | None = None
    start: datetime | None = None
    periods: int | None = None
    step: int = 15
    load_scale: float = 1
    emergency_factors: tuple[float, float] | None = None

    model: str = "cmp-dc"
    shed_cost: float = 1000
    curtail_cost: float = 300
    spill_cost: float = 1000
    gamma_lte: float = 0.5
    gamma_ste: float = 0.5
    epsilon: float = 0.1
    proximal: float = 0
    dca: str = "refined"
    mip_gap: float = 0.01
    lookahead: int = 0
    angle_limit: float | None = None
    use_voltages: bool = False

    lte_limit: int = 240
    ste_limit: int = 15
    cooling: int | str = 60  # or "once"
    after_ste: str = "lte"

    outage: tuple[Outage, ...] = ()
    emergency_use: str = "always"
    security: str | Path = "none"  # or "n-1", "n-1-all", or a list's path
    security_tier: str = "ste"
    security_cost: float = 5000

    no_warm_start: bool = False
    no_screening: bool = False
    uncertainty: str | Path = "none"  # no peer draws; they are given the draws
    sample: int = 0
    scenarios: int = 0
    must_take: bool = False
    units: Path | None = None  # the peers read only its participation factors
    storage: str = "none"  # no peer knows of stores

    @property
    def counts_lines(self) -> bool:
        return self.model.startswith("cmp")

    def arguments(self) -> list[str]:
        """Defaults are left out, so that the program's own are put to the test."""
        words = [str(self.case)]
        for field in fields(self)[1:]:
            value, flag = getattr(self, field.name), "--" + field.name.replace("_", "-")
            if value == field.default:
                continue
            if value is True:
                words.append(flag)
            elif field.name == "outage":
                words += [word for outage in value for word in (flag, str(outage))]
            elif field.name in MINUTE_OPTIONS and isinstance(value, int):
                words += [flag, f"{value}m"]
            else:
                words += [flag, ",".join(map(str, value)) if isinstance(value, tuple) else str(value)]
        return words
