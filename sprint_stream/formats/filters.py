"""The choices that users have when they give known pairs. Light enough for a help text."""

import math
from dataclasses import dataclass

from sprint_stream.core.errors import InputError

PAIR_FORMATS = ("pairs", "biogrid", "mitab", "string", "hippie", "sif")


@dataclass(frozen=True)
class Filters:
    """Which rows of a file of known pairs count.

    `min_confidence` is on the file's own scale; for STRING, 0.7 and 700 are the same. `systems`
    are names or PSI-MI numbers of experimental systems, in any case, and naming one admits its
    rows even if they are not physical. `min_publications` counts over all the rows of a pair.
    """

    min_confidence: float | None = None
    systems: tuple[str, ...] = ()
    min_publications: int = 1

    def __post_init__(self) -> None:
        if self.min_confidence is not None and not math.isfinite(self.min_confidence):
            raise InputError(f"--min-confidence is {self.min_confidence}. Give a number, as 0.7.")
        if self.min_publications < 0:
            raise InputError(f"--min-publications is {self.min_publications}. Give 1 or more.")
        systems = (self.systems,) if isinstance(self.systems, str) else tuple(self.systems)
        object.__setattr__(self, "systems", systems)
