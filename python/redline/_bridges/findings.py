"""What a converter could not carry over, gathered so that each cause is said once, with its elements."""

from collections.abc import Sequence

from .._core import InputError

NAMES_SHOWN = 8


class Unfit(Exception):
    """An element cannot be carried over. The text says why, and what to do."""


class Findings:
    def __init__(self) -> None:
        self._warnings: dict[str, list[str]] = {}
        self._errors: dict[str, list[str]] = {}

    def warn(self, sentence: str, *names: str) -> None:
        """For what has a stand-in, which the sentence names."""
        self._warnings.setdefault(sentence, []).extend(names)

    def refuse(self, sentence: str, *names: str) -> None:
        self._errors.setdefault(sentence, []).extend(names)

    def raise_refusals(self) -> None:
        if self._errors:
            raise InputError("\n  ".join(["the network cannot be carried over:", *_lines(self._errors)]))

    @property
    def warnings(self) -> list[str]:
        return _lines(self._warnings)


def _lines(found: dict[str, list[str]]) -> list[str]:
    return [f"{text}: {brief_list(names)}." if names else f"{text}." for text, names in found.items()]


def brief_list(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
    return ", ".join(names[:NAMES_SHOWN]) + more
