import sys
import warnings
from types import FrameType


class RedlineWarning(UserWarning):
    """What the command line prints as a warning."""


def warn(message: str) -> None:
    """Blames the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RedlineWarning, stacklevel=level)
