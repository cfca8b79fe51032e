"""The option `initial_state` takes only a file, so a converter's state is written to one."""

import functools
import hashlib
import json
import os
import tempfile
from pathlib import Path
from typing import Any

from .._scratch import Scratch


@functools.cache
def _folder(process: int) -> Scratch:
    """It lasts as long as the process, since studies, results and simulations all refer to its files."""
    return Scratch()


def state_file(state: dict[str, Any]) -> Path:
    """Equal states share a file."""
    text = json.dumps({"format": "redline-state", "format_version": 2 if "history" in state else 1, **state})
    folder = _folder(os.getpid()).path / hashlib.sha256(text.encode()).hexdigest()
    folder.mkdir(exist_ok=True)
    # Another thread may be reading it.
    with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
        draft.write(text)
    return Path(draft.name).replace(folder / "initial-state.json")
