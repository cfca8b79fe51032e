"""What is read of a case."""

import io
from dataclasses import dataclass

import pandas as pd

from . import _core
from ._core import InputError
from ._study import Source, gather


@dataclass(frozen=True, repr=False, eq=False)
class Info:
    """The figures of `redline info`, in MW. It prints as that command does."""

    text: str
    format: str
    counts: dict[str, int]
    in_service: dict[str, int]
    demand: float
    capacity: float
    islands: pd.DataFrame
    """By reference bus, the largest first."""
    notes: list[str]
    """All that was left out, changed or missing."""
    units_template: pd.DataFrame
    """A row for each unit, to fill in and give as `units`."""
    start: pd.Timestamp | None = None
    """This and the rest are those of the series, if there are any."""
    end: pd.Timestamp | None = None
    peak_demand: float | None = None
    least_margin: float | None = None

    def __repr__(self) -> str:
        return self.text


def info(case: Source, /, **options: object) -> Info:
    """Reads a case, as `redline info`, and solves nothing. It needs no costs.

    The options are those of `run` that name inputs, such as `series`, `units` and `load_scale`.
    """
    for name in options.keys() - {"config"}:
        if not _core.shapes_info(_core.find_option(name).key.replace("_", "-")):
            raise InputError(f"'{name}' is not an option of info")
    fields = _core.info(gather(case, options))
    islands = pd.DataFrame(fields["islands"], columns=["bus", "buses", "demand", "capacity"])
    fields["islands"] = islands.set_index("bus")
    # An id such as 1 or NA stays as it is written.
    table = pd.read_csv(io.StringIO(fields["units_template"]), converters={"unit": str, "fuel": str})
    fields["units_template"] = table.set_index("unit").astype({"pmin": float, "pmax": float})
    for time in fields.keys() & {"start", "end"}:
        fields[time] = pd.Timestamp(fields[time])
    return Info(**fields)
