import datetime
import os
from collections.abc import Mapping
from typing import Any, Self, TypeAlias

import pandas as pd

from . import _core
from ._bridges.findings import brief_list
from ._bridges.grid import Grid, Origin
from ._core import InputError
from ._options import FilePath, set_axis, set_option
from ._warnings import warn

Source: TypeAlias = "Study | FilePath | Mapping[str, Any] | Grid"


class Study:
    """A case, its series and options, read once for any number of runs. It never changes.

    `source` is a MATPOWER or PSS/E RAW file, an RTS-GMLC folder, a MATPOWER-style dict, a TOML study file or
    another Study. The options are the command line's, with `_` for `-`; `redline.options()` lists them.
    `series`, `forecast`, `units`, `reserves` and `storage` also take DataFrames, and `uncertainty` a dict in
    the shape of its file. `security` also takes a list of ids, in which a tuple is lost at once, or a dict
    that names each. `sweep` maps options to the values that a sweep is to try.
    """

    def __init__(
        self, source: Source, /, *, sweep: Mapping[str, object] | None = None, **options: object
    ) -> None:
        self._request = gather(source, options, sweep)
        if self._request.get("case"):
            self._request.load()
        inherited = source._origins if isinstance(source, Study) and "case" not in options else []
        self._origins: list[Origin] = source.origins if isinstance(source, Grid) else inherited

    @classmethod
    def from_pypsa(cls, network: Any, /, **options: Any) -> Self:
        """The dispatch of a `pypsa.Network` over its snapshots, with its names as ids.

        Unless `options` say otherwise, the model `strict` is the problem of `network.optimize()`. What cannot
        be carried over is an InputError, or a warning that says what stands in for it.
        """
        from ._bridges import pypsa_network

        return cls._from_grid(pypsa_network.grid_of(network), options)

    @classmethod
    def from_pandapower(
        cls,
        net: Any,
        /,
        *,
        profiles: Mapping[tuple[str, str], pd.DataFrame] | None = None,
        profile_start: str | datetime.date | None = None,
        profile_step: str | datetime.timedelta | None = None,
        track_energy: bool = False,
        **options: Any,
    ) -> Self:
        """The dispatch of a pandapower net, as for `from_pypsa`. Here `strict` is the problem of `rundcopp`.

        The net's ConstControls become series. So do `profiles`, which maps a table and a column, such as
        `("load", "p_mw")`, to a DataFrame with a column for each index. Rows that are not times begin at
        `profile_start` and last `profile_step`, by default an hour. With `track_energy`, a controllable
        storage keeps within its range of energy, which pandapower does not ask of it.
        """
        from ._bridges import pandapower_net

        grid = pandapower_net.grid_of(net, profiles or {}, profile_start, profile_step, track_energy)
        return cls._from_grid(grid, options)

    @classmethod
    def _from_grid(cls, grid: Grid, options: Mapping[str, Any]) -> Self:
        study = cls(grid, **{**grid.options, **options})
        if renamed := grid.bus_ids.renamed + grid.ids.renamed:
            warn(
                "Names that are missing, shared or not plain text give way to other ids, which the study's "
                f"`origins` lists: {brief_list(renamed)}."
            )
        for note in grid.notes:
            warn(note)
        return study

    def replace(self, **options: Any) -> Self:
        """A study with other options. Files are read again only if the options name other ones."""
        return type(self)(self, **options)

    @property
    def buses(self) -> pd.DataFrame:
        return grid_table(self._request, "buses")

    @property
    def lines(self) -> pd.DataFrame:
        """With the case's own ratings, before series and `emergency_factors`."""
        return grid_table(self._request, "lines")

    @property
    def units(self) -> pd.DataFrame:
        return grid_table(self._request, "units")

    @property
    def links(self) -> pd.DataFrame:
        return grid_table(self._request, "links")

    @property
    def stores(self) -> pd.DataFrame:
        return grid_table(self._request, "stores")

    @property
    def reserves(self) -> pd.DataFrame:
        """With the constant requirements, before series."""
        return grid_table(self._request, "reserves")

    @property
    def offers(self) -> pd.DataFrame:
        """Who may hold each reserve, by reserve and holder."""
        return grid_table(self._request, "offers")

    @property
    def interfaces(self) -> pd.DataFrame:
        return grid_table(self._request, "interfaces")

    @property
    def contingencies(self) -> pd.DataFrame:
        """The list in `security`: a row for each element that a contingency loses or changes."""
        return grid_table(self._request, "contingencies")

    @property
    def origins(self) -> pd.DataFrame:
        """For a study from PyPSA or pandapower: by kind and id, the table and index of each element there."""
        return pd.DataFrame(self._origins, columns=["kind", "id", "table", "index"]).set_index(["kind", "id"])

    def __repr__(self) -> str:
        settings = (f"{key}={' '.join(self._request.get(key))}" for key in _keys_set_in(self._request))
        return f"<Study {', '.join(settings)}>"


def grid_table(request: _core.Request, name: str) -> pd.DataFrame:
    header, *rows = request.grid_table(name)
    return pd.DataFrame(rows, columns=header).set_index(list(header[: 2 if name == "offers" else 1]))


def gather(
    source: Source, options: Mapping[str, object], axes: Mapping[str, object] | None = None
) -> _core.Request:
    """A request of its own, in which `options` and `axes` win over what `source` says."""
    options = dict(options)
    config = options.pop("config", None)
    if isinstance(source, Study):
        if config is not None:
            raise InputError("`config` goes with a case; a Study has its options already")
        request = source._request.copy()
    else:
        request = _core.Request()
        if config is None and isinstance(source, str | os.PathLike) and os.fsdecode(source).endswith(".toml"):
            config = source
        else:
            options = {"case": source, **options}
        if config is not None:
            if not isinstance(config, str | os.PathLike):
                raise InputError("`config` is the path of a study file")
            request.read_file(config)
    for name, value in options.items():
        set_option(request, name, value)
    for name, values in (axes or {}).items():
        set_axis(request, name, values)
    return request


def gather_for(
    task: _core.Task, source: Source, options: Mapping[str, object], axes: Mapping[str, object] | None = None
) -> _core.Request:
    """As on the command line, another command's option is refused if typed, and warned of in a study."""
    for name in options.keys() - {"config"}:
        if not _core.find_option(name).serves(task):
            raise InputError(f"'{name}' is not an option of {task.name}")
    request = gather(source, options, axes)
    for key in _keys_set_in(request):
        if not _core.find_option(key).serves(task):
            warn(f"{task.name} does not use '{key}'")
            request.set(key, [])
    if task != _core.Task.sweep and request.has_axes:
        warn("only sweep uses the study's values to sweep over")
    return request


def _keys_set_in(request: _core.Request) -> list[str]:
    defaults = _core.Request()
    keys = (option.key for option in _core.option_table())
    return [key for key in keys if request.get(key) != defaults.get(key)]
