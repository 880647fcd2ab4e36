"""Which pairs are ranked, and which of them are kept."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.defaults import PER_PROTEIN, TOP
from sprint_stream.core.errors import InputError
from sprint_stream.core.files import fingerprint


def parse_top(top: str | int) -> int | Fraction:
    """A number of pairs, or a share of them from a percentage."""
    text = str(top).strip()
    if re.fullmatch(r"[0-9]{1,18}", text):
        return int(text)
    percent = re.fullmatch(r"([0-9]{1,3}(\.[0-9]{0,18})?|\.[0-9]{1,18}) ?%", text)
    if percent and Fraction(percent[1]) <= 100:
        return Fraction(percent[1]) / 100
    raise InputError(
        f"--top is {text!r}. Give a whole number of pairs, such as 5000, "
        "or a share from 0% to 100%, such as 0.5%."
    )


@dataclass(frozen=True, eq=False)
class Selection:
    """Keeps the best `top` pairs, and each protein's best `per_protein` besides.

    `top` is a number, a share of the ranked pairs (rounded up), or None for all of them. No pair is
    kept whose value is zero or less, or below `min_score`. With `between`, two masks over the
    proteins, only pairs with one protein from each are ranked.
    """

    top: int | Fraction | None = parse_top(TOP)  # noqa: RUF009 (immutable)
    per_protein: int = PER_PROTEIN
    min_score: float | None = None
    between: tuple[NDArray[np.bool_], NDArray[np.bool_]] | None = None

    def __post_init__(self) -> None:
        if self.min_score is not None and math.isnan(self.min_score):
            raise InputError("--min-score is not a number. Give a score, such as 0.5.")

    @property
    def floor(self) -> float:
        """The least value that is kept."""
        return max(math.ulp(0.0), self.min_score or 0.0)

    @property
    def key(self) -> str:
        return fingerprint(self.top, self.per_protein, self.floor, *(self.between or ()))

    def pairs(self, proteins: int) -> int:
        """How many pairs are ranked, those of a protein with itself included."""
        left = right = both = proteins
        if self.between is not None:
            left, right = (int(np.count_nonzero(side)) for side in self.between)
            both = int(np.count_nonzero(self.between[0] & self.between[1]))
        return left * right - both * (both - 1) // 2

    def top_pairs(self, proteins: int) -> int:
        """How many pairs are kept for their rank alone, if so many reach the floor."""
        pairs = self.pairs(proteins)
        if isinstance(self.top, Fraction):
            return math.ceil(self.top * pairs)
        return pairs if self.top is None else min(self.top, pairs)

    def partners_each(self, proteins: int) -> int:
        """How many partners must be tracked for each protein: none, if all pairs are kept."""
        keeps_all = self.top_pairs(proteins) == self.pairs(proteins)
        return 0 if keeps_all else min(self.per_protein, proteins)
