"""Matches the pairs that were read to the proteins, and accounts for those that do not fit."""

import re
from dataclasses import dataclass, field, replace
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.errors import InputError
from sprint_stream.formats.account import EXAMPLES, Account, Tally, counted, shown
from sprint_stream.formats.collector import INCOMPLETE, NO_CONFIDENCE, PairTable, packed, unpacked
from sprint_stream.formats.names import AMBIGUOUS, UNMATCHED, NameIndex

NO_PROTEIN = "a name matches no protein"
SEVERAL_PROTEINS = "a name fits several proteins"
REPEATED = "the pair is listed more than once, and counts once"
MOSTLY_UNMATCHED = (
    "Most rows have a name that matches no protein, and add no evidence. Check that the proteins "
    "are the whole proteome, or map the names with --aliases."
)
OWN_PARTNERS = (
    "Most rows give two names of one protein, and count as its pair with itself. If the partner "
    "is in another column, add a header that calls the two columns protein_a and protein_b."
)

# Rows that could not be read or judged. The others that are left out are no interaction, a
# repeat, or unwanted.
_LOSSES = (INCOMPLETE, NO_CONFIDENCE, NO_PROTEIN, SEVERAL_PROTEINS)
# With half of a proteome, a quarter of its pairs match.
_LEAST_MATCHED = 0.2
_UNMATCHED_NAMES_KEPT = 20
_NAMES_SIDE_BY_SIDE = 5
_DATE = re.compile(r"\d{1,2}[-. ]+(mar|sep|oct|dec)(-\d+)?|\d{4}-\d\d-\d\d.*", re.IGNORECASE)


@dataclass(frozen=True)
class MatchedPairs:
    """Pairs of protein numbers.

    Known pairs are distinct and sorted, with `a <= b`. Labelled pairs are the rows that match, in
    order. Pairs to score are all the rows, with a negative number for a name that does not match.
    """

    a: NDArray[np.int32]
    b: NDArray[np.int32]
    account: Account
    labels: NDArray[np.bool_] | None = None
    groups: dict[str, NDArray[np.str_]] = field(default_factory=dict)


def match_pairs(
    table: PairTable, names: NameIndex, *, strict: bool = False, allow_unmatched: bool = False
) -> MatchedPairs:
    """Refuses a table that leaves no pair or loses most of its rows, unless `allow_unmatched`.

    With `strict`, it refuses any row that is lost.
    """
    match = _Match(table, names)
    a, b, found = match.a, match.b, match.found
    if table.account.kind == "known":
        a, b = unpacked(_sorted_distinct(packed(a[found], b[found])))
    elif table.account.kind == "labelled":
        a, b = a[found], b[found]
    account = match.account(len(a) if table.account.kind == "known" else int(found.sum()))
    if not allow_unmatched:
        match.refuse_if_mostly_lost(account)
    if strict:
        refuse_losses(account)
    labels = None if table.labels is None else table.labels[found]
    return MatchedPairs(a, b, account, labels, {k: v[found] for k, v in table.groups.items()})


def _sorted_distinct(pairs: NDArray[np.int64]) -> NDArray[np.int64]:
    pairs.sort()
    is_first = np.ones(len(pairs), np.bool_)
    is_first[1:] = pairs[1:] != pairs[:-1]
    return pairs[is_first]


class _Match:
    def __init__(self, table: PairTable, names: NameIndex) -> None:
        self._table, self._names = table, names
        self._numbers = names.resolve_all(table.mentions)
        self.a, self.b = self._numbers[table.a], self._numbers[table.b]
        self.found = (self.a >= 0) & (self.b >= 0)

    def account(self, kept: int) -> Account:
        table = self._table
        unmatched = (self.a == UNMATCHED) | (self.b == UNMATCHED)
        tallies = (
            Tally(NO_PROTEIN, self._rows(unmatched), self._examples(UNMATCHED)),
            Tally(
                SEVERAL_PROTEINS, self._rows(~self.found & ~unmatched), self._examples(AMBIGUOUS)
            ),
            Tally(REPEATED, self._rows(self.found) - kept, self._repeated()),
        )
        lost = self._commonest(self._numbers < 0)
        warnings = table.account.warnings
        if date := next(filter(_DATE.fullmatch, lost), None):
            warnings += (
                f"The name {shown(date)} looks like a gene symbol that a spreadsheet has turned "
                "into a date. Import the column as text.",
            )
        if self._rows(unmatched) > self._rows(self.found):
            warnings += (MOSTLY_UNMATCHED,)
        has_two_names = self.found & (self.a == self.b) & (table.a != table.b)
        if 2 * self._rows(has_two_names) > self._rows(self.found) > 1:
            warnings += (OWN_PARTNERS,)
        return replace(
            table.account,
            kept=kept,
            left_out=table.account.left_out + tuple(tally for tally in tallies if tally.count),
            warnings=warnings,
            unmatched=len(lost),
            unmatched_names=tuple(lost[:_UNMATCHED_NAMES_KEPT]),
        )

    def refuse_if_mostly_lost(self, account: Account) -> None:
        incomplete = sum(tally.count for tally in account.left_out if tally.reason == INCOMPLETE)
        rows = self._table.account.kept + incomplete
        matched = self._rows(self.found)
        # The FASTA may be a part of the proteome, with the rest to be added later.
        awaiting = self._rows(
            (np.minimum(self.a, self.b) == UNMATCHED) & (np.maximum(self.a, self.b) >= 0)
        )
        if account.kept and 2 * (matched + awaiting) >= rows and matched >= _LEAST_MATCHED * rows:
            return
        source = f"{account.source} ({account.format})"
        details = "".join(f"\n{line}" for line in account.lines()[1:])
        lost = self._commonest(self._numbers == UNMATCHED)
        unmatched = self._rows((self.a == UNMATCHED) | (self.b == UNMATCHED))
        if 2 * unmatched <= rows - matched:
            problem = f"loses {rows - matched:,} of its {counted(rows, 'row')}"
            advice = "Check the file, and any filters." if details else "Give two names a line."
            raise InputError(
                f"{source} {problem if matched else 'leaves no pair to use'}. {advice}{details}"
            )
        if matched:
            problem = (
                f"{unmatched:,} of its {counted(rows, 'row')} have a name that matches no protein"
            )
        else:
            problem = "no pair matches the proteins"
        warnings = [warning for warning in account.warnings if warning != MOSTLY_UNMATCHED]
        nearest = self._names.suggest(lost[0])[:1] if len(lost) <= EXAMPLES else []
        raise InputError(
            f"{source}: {problem}.\n{self._side_by_side(lost)}\n"
            + "".join(f"Did you mean {shown(name)} for {shown(lost[0])}? " for name in nearest)
            + "If these are two kinds of name, map one to the other with --aliases. If the "
            "proteins are meant to cover only a part of the pairs, use --allow-unmatched."
            # A sheet that was passed over, or a name that became a date, may be the cause.
             + "".join(f"\nWarning: {warning}" for warning in warnings)
        )

    def _rows(self, chosen: NDArray[np.bool_]) -> int:
        return int(self._table.rows.sum(where=chosen))

    def _examples(self, outcome: int) -> tuple[str, ...]:
        examples = []
        for number in np.flatnonzero(self._numbers == outcome)[:EXAMPLES]:
            mention = self._table.mentions[number]
            fits = self._names.listed(self._names.candidates(mention), EXAMPLES)
            example = f"{self._table.unit} {self._table.lines[number]}: {shown(mention[0])}"
            examples.append(f"{example} fits {fits}" if fits else example)
        return tuple(examples)

    def _repeated(self) -> tuple[str, ...]:
        names = self._names.names
        pairs = np.flatnonzero(self.found & (self._table.rows > 1))[:EXAMPLES]
        return tuple(shown(f"{names[self.a[pair]]} {names[self.b[pair]]}") for pair in pairs)

    def _commonest(self, chosen: NDArray[np.bool_]) -> list[str]:
        """The distinct first names of the chosen mentions, those of the most pairs first."""
        table = self._table
        numbers = np.flatnonzero(chosen)
        pairs = np.zeros(len(chosen), np.int64)
        for side in (table.a, table.b):
            np.add.at(pairs, side[chosen[side]], 1)
        order = numbers[np.argsort(-pairs[numbers], kind="stable")]
        return list(dict.fromkeys(table.mentions[number][0] for number in order))

    def _side_by_side(self, lost: list[str]) -> str:
        left = ["names in the pairs", *(shown(name, 40) for name in lost[:_NAMES_SIDE_BY_SIDE])]
        right = ["names of the proteins", *sorted(self._names.names)[:_NAMES_SIDE_BY_SIDE]]
        width = max(map(len, left))
        return "\n".join(
            f"  {first:{width}}    {shown(second, 40)}".rstrip()
            for first, second in zip_longest(left, right, fillvalue="")
        )


def refuse_losses(account: Account) -> None:
    """What `--strict` does with any account."""
    losses = [tally for tally in account.left_out if tally.reason in _LOSSES]
    if losses:
        raise InputError(
            f"{account.source}: rows would be lost, which --strict forbids. Mend them, give "
            "the missing names with --aliases, or leave out --strict."
            + "".join(f"\n  {counted(tally.count, 'row')}: {tally}" for tally in losses)
        )
