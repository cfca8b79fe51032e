"""run, compare and sweep."""

import functools
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from . import _core
from ._core import InputError
from ._options import set_option
from ._results import Comparison, Result, Run, Sweep
from ._scratch import Scratch
from ._study import Source, gather, gather_for
from ._tables import failed_runs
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
    A sweep over `sample`, as in `{"sample": range(1000)}`, also estimates the risk.
    """
    spread = None
    if client is not None:
        from . import _cluster

        spread = functools.partial(_cluster.spread, client=client)
    result = _perform(Sweep, gather_for(_core.Task.sweep, study, options, axes), progress, spread)
    _warn_of_failures(result)
    return result


def rerun(
    sweep: Sweep,
    run: int,
    study: "Source | None",
    held: _core.Request | None,
    progress: Progress | None,
    options: Mapping[str, object],
) -> Run:
    """What Sweep.rerun does. `held` is the request that made the sweep, if it is still at hand."""
    for name in options:
        option = _core.find_option(name)
        if option.shapes_result or not option.serves(_core.Task.run):
            raise InputError(f"'{name}' is not an option of rerun, which only chooses what is written")
    request = gather(study, {}) if study is not None else (held or _core.Request()).copy()
    own_state = request.get("initial_state")
    swept = _core.adopt_swept_run(request, sweep.path, run)
    # A converter's state file went with the process that made the sweep. The checksum still has to match.
    if own_state and not all(Path(path).exists() for path in request.get("initial_state")):
        request.set("initial_state", own_state)
    for name, value in options.items():
        set_option(request, name, value)

    def work() -> bool:
        _core.rerun(swept, request, warn, progress)
        return True

    return _into_folder(Run, request, work)


def _warn_of_failures(result: Sweep) -> None:
    counts: Counter[str] = Counter()
    first = ""
    for run, status, error in failed_runs(result._table_file()):
        counts[status] += 1
        first = first or f"run {run}: {error}"
    if counts:
        in_all = ", ".join(f"{count} {status}" for status, count in counts.most_common())
        warn(f"{counts.total()} of the runs failed; the first is {first} (in all: {in_all})")


def _perform(
    kind: type[Kind],
    request: _core.Request,
    progress: Progress | None,
    spread: Callable[[_core.SweepSender], None] | None = None,
) -> Kind:
    return _into_folder(kind, request, lambda: _core.perform(kind.task, request, warn, progress, spread))


def _into_folder(kind: type[Kind], request: _core.Request, work: Callable[[], bool]) -> Kind:
    """`work` writes to the request's `out`, and says whether the result is complete."""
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
    complete = work()
    result = kind(Path(request.get("out")[0]), request, scratch)
    if complete and request.get("report") == ["true"]:
        result.write_report()
        for trace in filter(Path.is_file, map(Path, request.get("trace"))):
            Trace(trace).write_report()
    return result
