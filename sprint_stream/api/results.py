"""What the verbs return. `notes` are whole sentences that a user should see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

from sprint_stream.formats.account import Account


@dataclass(frozen=True)
class Info:
    """What is in a database, and how it was made."""

    database: Path
    format_version: int
    proteins: int
    residues: int
    # Each once, self HSPs aside.
    hsps: int
    # Distinct pairs of proteins.
    known: int
    # Names in the known pairs that fit no protein, or several.
    unmatched: int
    predictions: int
    # Whether proteins or known pairs have changed since the predictions were made.
    stale: bool
    sets: Mapping[str, int]
    method: Mapping[str, Any]
    ranking: Mapping[str, Any] | None
    model: Mapping[str, Any] | None
    shards: int
    imported: bool
    database_bytes: int
    index_bytes: int
    accounts: tuple[Account, ...]

    def as_json(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        accounts = [account.as_json() for account in self.accounts]
        return values | {"database": str(self.database), "accounts": accounts}


@dataclass(frozen=True)
class Summary:
    """What a verb that writes has done, or in a dry run would do."""

    database: Path
    # The database as it now is. None after a share of an index, which does not touch it.
    info: Info | None
    added: tuple[str, ...] = field(default=(), repr=False)
    # Proteins with a new sequence.
    replaced: tuple[str, ...] = field(default=(), repr=False)
    removed: tuple[str, ...] = field(default=(), repr=False)
    # Proteins with the same sequence, but a new gene, description or other names.
    annotated: tuple[str, ...] = field(default=(), repr=False)
    # How many of the given proteins were there already.
    unchanged: int = 0
    # "buckets", "scan" or "imported"; None if there was nothing to search.
    searched: str | None = None
    predicted: bool = False
    dry_run: bool = False
    accounts: tuple[Account, ...] = ()
    notes: tuple[str, ...] = ()
    # Shards that were damaged or missing, and were made again.
    repaired: tuple[str, ...] = ()
    seconds: Mapping[str, float] = field(default_factory=dict)


class ScoredPair(NamedTuple):
    """`score` is None if a name fits no protein, or several."""

    protein_a: str
    protein_b: str
    score: float | None
    confidence: float | None


@dataclass(frozen=True)
class Scores:
    """One row for each pair that was given, in their order."""

    rows: Sequence[ScoredPair]
    ranker: str
    accounts: tuple[Account, ...] = ()
    notes: tuple[str, ...] = ()
    repaired: tuple[str, ...] = ()


class Partner(NamedTuple):
    """A row as in the view `partners`. `rank` is None for a pair that was not kept."""

    protein: str
    partner: str
    rank: int | None
    score: float
    known: bool
    confidence: float | None
    gene: str | None
    partner_gene: str | None


@dataclass(frozen=True)
class Partners:
    """Each protein's partners, the best first."""

    rows: tuple[Partner, ...]
    ranker: str
    accounts: tuple[Account, ...] = ()
    notes: tuple[str, ...] = ()
    repaired: tuple[str, ...] = ()


@dataclass(frozen=True)
class Check:
    """What the input holds, and an estimate of what a run would take."""

    proteins: int
    residues: int
    known: int
    search: str
    seconds: float
    least_memory: int
    database_bytes: int
    index_bytes: int
    scratch_bytes: int
    accounts: tuple[Account, ...] = ()
    notes: tuple[str, ...] = ()
