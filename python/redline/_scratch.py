import os
import shutil
import tempfile
import weakref
from pathlib import Path


class Scratch:
    """A temporary folder that lasts as long as this object."""

    def __init__(self, parent: str | None = None) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="redline-", dir=parent))
        weakref.finalize(self, _remove, self.path, os.getpid())

    def __reduce__(self) -> str:
        raise TypeError(
            "a result in a temporary folder cannot be pickled or copied; give `out`, or take its tables"
        )


def _remove(path: Path, owner: int) -> None:
    # A forked child has the object too, but not the folder.
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)
