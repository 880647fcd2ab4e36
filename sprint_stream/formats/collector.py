"""Gathers the pairs that a reader finds, as numbers, and counts the rows that it leaves out."""

import math
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.errors import InputError
from sprint_stream.formats import limits
from sprint_stream.formats.account import Account, Tallies, shown
from sprint_stream.formats.cells import column_key
from sprint_stream.formats.filters import Filters
from sprint_stream.formats.names import TAXON, Mention

Use = Literal["known", "score", "labelled"]

INCOMPLETE = "the row lacks a name or a column"
NOT_PHYSICAL = "the interaction is genetic or otherwise not physical"
NOT_PROTEINS = "the interaction is not between two proteins"
NEGATIVE = "the row says that the two do not interact"
OTHER_SYSTEM = "the experimental system is not one of those asked for"
NO_CONFIDENCE = "the row has no confidence to compare with --min-confidence"
LOW_CONFIDENCE = "the confidence is below --min-confidence"
FEW_PUBLICATIONS = "the pair has fewer publications than --min-publications"

_BLOCK = 1 << 20


@dataclass(frozen=True)
class PairTable:
    """Pairs of mentions, not yet matched to proteins.

    `lines` has the line where each mention first stands. `a` and `b` are positions in `mentions`,
    and `rows` counts the rows behind each pair: known pairs stand once, whatever their order and
    however often they were listed, and all others stand row by row. Labelled pairs have `labels`,
    and in `groups` whichever of the columns class, fold and part the file has.
    """

    mentions: list[Mention]
    lines: NDArray[np.int64]
    a: NDArray[np.int32]
    b: NDArray[np.int32]
    rows: NDArray[np.int32]
    account: Account
    labels: NDArray[np.bool_] | None = None
    groups: dict[str, NDArray[np.str_]] = field(default_factory=dict)
    unit: str = "line"


class Evidence(NamedTuple):
    """A row of an interaction database. `objection` says why it is no physical interaction."""

    line: int
    a: Mention
    b: Mention
    objection: str | None = None
    confidence: float = math.nan
    systems: Sequence[str] = ()
    publications: Collection[str] = ()


def mention_of(groups: Iterable[Iterable[str]], taxon: str = "") -> Mention:
    """From groups of equally trusted names, the most trusted first. Empty if there is no name."""
    joined = ("|".join(name for name in group if name not in ("", "-")) for group in groups)
    names = tuple(dict.fromkeys(filter(None, joined)))
    return (*names, TAXON + taxon) if names and taxon.isdigit() else names


class Collector:
    """A row takes eight bytes: the numbers of its two mentions, packed into one."""

    def __init__(self, source: str, use: Use, filters: Filters, unit: str = "line") -> None:
        self.source, self.use, self.unit = source, use, unit
        self.filters = filters if use == "known" else Filters()
        self.left_out, self.notes = Tallies(), Tallies()
        self.warnings: list[str] = []
        self.labels: NDArray[np.bool_] | None = None
        self.groups: dict[str, NDArray[np.str_]] = {}
        # As keys, BioGRID's "Two-hybrid" and PSI-MI's "two hybrid" are the same.
        self._systems = {column_key(system) for system in self.filters.systems}
        self._numbers: dict[str, int] = {}
        self._lines = array("q")
        self._pairs = array("q")
        self._publications: defaultdict[tuple[str, ...], set[str]] = defaultdict(set)

    def offer(self, row: Evidence) -> None:
        """Keeps a database's row, unless something speaks against it."""
        if not (row.a and row.b):
            self.left_out.add(row.objection or INCOMPLETE, f"line {row.line}")
        elif self.use == "known" and (reason := self._objection(row)):
            system = f", {row.systems[0]}" if row.systems else ""
            self.left_out.add(reason, f"line {row.line}: {row.a[0]} {row.b[0]}{system}")
        else:
            a, b = (self._number("\t".join(mention), row.line) for mention in (row.a, row.b))
            self._pairs.append(a << 32 | b)
            self._check_size()
            if self.filters.min_publications > 1:
                self._publications[tuple(sorted((row.a[0], row.b[0])))].update(row.publications)

    def add(self, lines: Sequence[int], a: Sequence[str], b: Sequence[str]) -> None:
        """Keeps rows that have one name for each side."""
        first, second = (
            np.fromiter(map(self._numbers.get, names, repeat(-1)), np.int64, len(lines))
            for names in (a, b)
        )
        for row in np.flatnonzero((first < 0) | (second < 0)).tolist():
            first[row] = self._number(a[row], lines[row])
            second[row] = self._number(b[row], lines[row])
        self._pairs.frombytes((first << 32 | second).tobytes())
        self._check_size()

    def keep_only(self, kept: NDArray[np.bool_]) -> None:
        """Takes rows back. The caller counts them under their reason."""
        self._pairs = array("q", np.frombuffer(self._pairs, np.int64)[kept].tobytes())

    def limit_filters(
        self, *, confidence: bool = False, systems: bool = False, publications: bool = False
    ) -> None:
        """Keeps the filters that the format has columns for, and warns of the others."""
        asked = self.filters
        self.filters = Filters(
            asked.min_confidence if confidence else None,
            asked.systems if systems else (),
            asked.min_publications if publications else min(asked.min_publications, 1),
        )
        for flag, is_dropped in (
            ("--min-confidence", self.filters.min_confidence != asked.min_confidence),
            ("--system", self.filters.systems != asked.systems),
            ("--min-publications", self.filters.min_publications != asked.min_publications),
        ):
            if is_dropped:
                self.warnings.append(f"{flag} was not applied: there is no column for it.")

    def finish(self, format_name: str) -> PairTable:
        mentions = [tuple(key.split("\t")) for key in self._numbers]
        if self._publications:
            self._drop_rarely_published(mentions)
        count = len(self._pairs)
        if self.use == "known":
            pairs, rows = _distinct(np.frombuffer(self._pairs, np.int64))
            self._pairs = array("q")
        else:
            pairs, rows = np.frombuffer(self._pairs, np.int64), np.ones(count, np.int32)
        a, b = unpacked(pairs)
        used = np.zeros(len(mentions), np.bool_)
        used[a] = used[b] = True
        if not used.all():
            renumbered = (np.cumsum(used) - 1).astype(np.int32)
            a, b = renumbered[a], renumbered[b]
        account = Account(
            self.source,
            self.use,
            format_name,
            read=count + self.left_out.total(),
            kept=count,
            left_out=self.left_out.frozen(),
            notes=self.notes.frozen(),
            warnings=tuple(self.warnings),
        )
        mentions = [mentions[number] for number in np.flatnonzero(used)]
        lines = np.array(self._lines, np.int64)[used]
        return PairTable(mentions, lines, a, b, rows, account, self.labels, self.groups, self.unit)

    def _objection(self, row: Evidence) -> str | None:
        is_asked_for = bool(self._systems) and any(
            column_key(system) in self._systems for system in row.systems
        )
        if row.objection and not (is_asked_for and row.objection == NOT_PHYSICAL):
            return row.objection
        if self._systems and not is_asked_for:
            return OTHER_SYSTEM
        least = self.filters.min_confidence
        if least is not None and not row.confidence >= least:
            return NO_CONFIDENCE if math.isnan(row.confidence) else LOW_CONFIDENCE
        return None

    def _number(self, key: str, line: int) -> int:
        number = self._numbers.setdefault(key, len(self._numbers))
        if number == len(self._lines):
            self._lines.append(line)
            if len(key) > limits.NAME_LENGTH and "\t" not in key:
                raise InputError(
                    f"{self.source}, {self.unit} {line}: the name {shown(key, 20)} is longer than "
                    f"the limit of {limits.NAME_LENGTH:,} characters. Give names, not sequences."
                )
        return number

    def _check_size(self) -> None:
        if len(self._pairs) > limits.PAIR_ROWS or len(self._numbers) > limits.MENTIONS:
            raise InputError(
                f"{self.source} passes the limit of {limits.PAIR_ROWS:,} rows or "
                f"{limits.MENTIONS:,} names. Give the file for your species alone."
            )

    def _drop_rarely_published(self, mentions: list[Mention]) -> None:
        a, b = unpacked(np.frombuffer(self._pairs, np.int64))
        kept = np.ones(len(a), np.bool_)
        for row in range(len(a)):
            names = mentions[a[row]][0], mentions[b[row]][0]
            if len(self._publications[tuple(sorted(names))]) < self.filters.min_publications:
                kept[row] = False
                self.left_out.add(FEW_PUBLICATIONS, " ".join(names))
        self.keep_only(kept)


def packed(a: NDArray[np.int32], b: NDArray[np.int32]) -> NDArray[np.int64]:
    """One number for each pair, the same whichever side comes first."""
    pairs = np.minimum(a, b).astype(np.int64)
    pairs <<= 32
    pairs |= np.maximum(a, b)
    return pairs


def unpacked(pairs: NDArray[np.int64]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    return (pairs >> 32).astype(np.int32), pairs.astype(np.int32)


def _distinct(pairs: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """The unordered pairs and their counts. Sorts in place, where `np.unique` would copy."""
    for start in range(0, len(pairs), _BLOCK):
        block = pairs[start : start + _BLOCK]
        block[:] = packed(*unpacked(block))
    pairs.sort()
    is_boundary = np.ones(len(pairs) + 1, np.bool_)
    np.not_equal(pairs[1:], pairs[:-1], out=is_boundary[1:-1])
    counts = np.diff(np.flatnonzero(is_boundary).astype(np.int32)).astype(np.int32, copy=False)
    return pairs[is_boundary[:-1]], counts
