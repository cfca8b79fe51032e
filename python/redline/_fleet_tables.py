"""DataFrames of units, stores, reserves and interfaces as CSV, which the library checks as it does files."""

import csv
import datetime
import io

import numpy as np
import pandas as pd

from ._core import InputError

ID_COLUMNS = {"units": "unit", "storage": "store", "reserves": "reserve", "interfaces": "interface"}


def csv_text(table: pd.DataFrame, option: str) -> str:
    """The ids are in a column if there is one for them, and otherwise in the index."""
    kind = ID_COLUMNS[option]
    if table.index.nlevels > 1 or table.columns.nlevels > 1:
        raise InputError(f"--{option}: the DataFrame has a MultiIndex; give it one level")
    header = [str(name) for name in table.columns]
    has_ids = any(name.strip().lower() in (kind, "id") for name in header)
    if not has_ids and table.index.name is None and table.index.inferred_type == "integer":
        raise InputError(f"--{option}: the DataFrame needs ids, as its index or in a column '{kind}'")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(header if has_ids else [kind, *header])
    writer.writerows(map(_cell_text, row) for row in table.itertuples(index=not has_ids, name=None))
    return text.getvalue()


def _cell_text(cell: object) -> str:
    if isinstance(cell, list | tuple | set | frozenset | np.ndarray | pd.Index | pd.Series):
        # An empty cell would mean all holders.
        if len(cell) == 0:
            raise InputError("a list of holders is empty; name a unit or store")
        return ",".join(sorted(map(str, cell)))
    if pd.isna(cell):
        return ""
    if isinstance(cell, datetime.timedelta | np.timedelta64):
        return f"{pd.Timedelta(cell).total_seconds():.15g}s"
    return str(cell)
