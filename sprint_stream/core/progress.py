"""Progress reports. The library prints nothing; it calls back."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """`done` of `total` units of a stage are finished. A stage ends with `done == total`."""

    stage: str
    done: int
    total: int


ProgressCallback = Callable[[Progress], None]


def silent(_: Progress) -> None:
    """The callback of those who do not want reports."""


class Stage:
    """Counts the units of one stage and reports each step."""

    def __init__(self, progress: ProgressCallback, name: str, total: int, done: int = 0) -> None:
        self._progress, self._name, self._total, self._done = progress, name, total, done
        self.advance(0)

    def advance(self, units: int = 1) -> None:
        self._done += units
        self._progress(Progress(self._name, self._done, self._total))
