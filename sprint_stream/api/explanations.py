"""What `explain` returns. Residues count from 1, and a range includes its end."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sprint_stream.formats.account import Account


class Stretch(NamedTuple):
    """A stretch of one of the two proteins, aligned with one of a protein that it resembles.

    `score` is the sum of the scores of its windows.
    """

    start: int
    end: int
    other_start: int
    other_end: int
    score: int
    residues: str
    other_residues: str


@dataclass(frozen=True)
class Evidence:
    """A known pair, of which `like_a` resembles the first protein and `like_b` the second."""

    like_a: str
    like_b: str
    # Its part of the pair's score, and that as a share of 1.
    score: float
    share: float
    stretches_a: tuple[Stretch, ...]
    stretches_b: tuple[Stretch, ...]


class Site(NamedTuple):
    """A peak in the map of one protein against the other, with its share of the score."""

    start_a: int
    end_a: int
    start_b: int
    end_b: int
    share: float


class Driver(NamedTuple):
    """What one kind of feature adds to the log-odds of the learned confidence."""

    name: str
    description: str
    log_odds: float


@dataclass(frozen=True)
class Explanation:
    """Where the score of a pair comes from."""

    protein_a: str
    protein_b: str
    score: float
    # None if the pair was not kept.
    rank: int | None
    known: bool
    # Why the score is zero, as a sentence.
    reason: str | None
    # The largest part first. The parts add up to the score.
    evidence: tuple[Evidence, ...]
    sites: tuple[Site, ...]
    # The score spread over the residues of each protein; empty if it is zero.
    profile_a: tuple[float, ...] = field(repr=False)
    profile_b: tuple[float, ...] = field(repr=False)
    # These four belong to the learned ranker. `baseline` is the log-odds of a typical pair of the
    # class; with those of the drivers it adds up to the log-odds of `confidence`.
    confidence: float | None = None
    pair_class: str | None = None
    baseline: float | None = None
    drivers: tuple[Driver, ...] = ()
    accounts: tuple[Account, ...] = ()
    notes: tuple[str, ...] = ()
    repaired: tuple[str, ...] = ()
