"""run, compare and sweep."""

import functools
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from . import _core
from ._results import Comparison, Result, Run, Sweep
from ._scratch import Scratch
from ._study import Source, gather_for
from ._trace import Trace
from ._warnings import warn

if TYPE_CHECKING:
    from distributed import Client

Progress: TypeAlias = Callable[[int, int], object]
Kind = TypeVar("Kind", bound=Result)


def run(study: Source, /, *, progress: Progress | None = None, **options: object) -> Run:
    """One rolling-horizon simulation, as `redline run`.

    `study` and `options` are as for Study. `progress` is called with the periods done and their total.
    """
    return _perform(Run, gather_for(_core.Task.run, study, options), progress)


def compare(study: Source, /, *, progress: Progress | None = None, **options: object) -> Comparison:
    """The models side by side, as `redline compare`. A model that fails says so in its row."""
    return _perform(Comparison, gather_for(_core.Task.compare, study, options), progress)


def sweep(
    study: Source,
    axes: Mapping[str, object] | None = None,
    /,
    *,
    client: "Client | None" = None,
    progress: Progress | None = None,
    **options: object,
) -> Sweep:
    """A run for every combination of values, as `redline sweep`.

    `axes` maps options to their values, and adds to the study's own. The runs are done on this machine's
    cores, or on the workers of a Dask `client`. With `out`, a second call does only the missing runs.
    """
    spread = None
    if client is not None:
        from . import _cluster

        spread = functools.partial(_cluster.spread, client=client)
    result = _perform(Sweep, gather_for(_core.Task.sweep, study, options, axes), progress, spread)
    if len(failed := result.table[result.table["status"] != "ok"]):
        counts = ", ".join(f"{count} {status}" for status, count in failed["status"].value_counts().items())
        first = f"run {failed.index[0]}: {failed['error'].iloc[0]}"
        warn(f"{len(failed)} of the runs failed; the first is {first} (in all: {counts})")
    return result


def _perform(
    kind: type[Kind],
    request: _core.Request,
    progress: Progress | None,
    spread: Callable[[_core.SweepSender], None] | None = None,
) -> Kind:
    scratch = None
    if not request.get("out"):
        # Tables that are kept in the temporary folder are of use; what else needs `out` is not.
        keep_tables = request.get("keep_tables")
        request.set("keep_tables", [])
        request.check()
        scratch = Scratch()
        request.set("out", [str(scratch.path)])
        request.set("keep_tables", keep_tables)
        request.mark_temporary()
    complete = _core.perform(kind.task, request, warn, progress, spread)
    result = kind(Path(request.get("out")[0]), request, scratch)
    if complete and request.get("report") == ["true"]:
        result.write_report()
        for trace in filter(Path.is_file, map(Path, request.get("trace"))):
            Trace(trace).write_report()
    return result
