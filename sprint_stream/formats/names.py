"""Finds the protein that a name stands for."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.errors import InputError
from sprint_stream.core.protein import Protein
from sprint_stream.formats.account import shown
from sprint_stream.formats.headers import taxon_of
from sprint_stream.formats.identifiers import UNIPROT, VERSIONED, parent

# The names that a row gives for one side, the most trusted first. In a database's mention, names
# of equal rank are joined by "|", and the organism may come last, as "taxid:9606".
Mention = tuple[str, ...]

UNMATCHED = -1
AMBIGUOUS = -2
TAXON = "taxid:"

_ANY_VERSION = re.compile(r"(.+)\.\d+")
_NOBODY = frozenset[int]()


class NameIndex:
    """The names of a list of proteins. A protein's number is its position in that list.

    No answer depends on the order of the proteins or of the aliases.
    """

    def __init__(
        self, proteins: Iterable[Protein], aliases: Iterable[tuple[str, str]] = ()
    ) -> None:
        self.names: list[str] = []
        self._taxa: list[str | None] = []
        self._own, self._from_headers = _Table(), _Table()
        self._links = aliases
        for number, protein in enumerate(proteins):
            self.names.append(protein.name)
            self._taxa.append(taxon_of(protein))
            self._own.add(protein.name, number)
            for alias in filter(None, (protein.gene, *protein.aliases)):
                self._from_headers.add(alias, number)

    def __contains__(self, name: object) -> bool:
        """Whether the name fits at least one protein."""
        return isinstance(name, str) and bool(self._look_up(name))

    def find(self, name: str) -> int:
        """The number of the protein that a user has typed."""
        name = name.strip()
        found = self.candidates((name,))
        if len(found) > 1:
            raise InputError(
                f"{shown(name)} fits {len(found)} proteins: {self.listed(found)}. Name one of them."
            )
        if not found:
            raise InputError(f"No protein is named {shown(name)}. {self.advice(name)}")
        return min(found)

    def resolve(self, mention: Mention) -> int:
        """The number of the protein, or UNMATCHED or AMBIGUOUS."""
        found = self.candidates(mention)
        return AMBIGUOUS if len(found) > 1 else min(found, default=UNMATCHED)

    def resolve_all(self, mentions: Iterable[Mention]) -> NDArray[np.int32]:
        return np.fromiter(map(self.resolve, mentions), np.int32)

    def candidates(self, mention: Mention) -> frozenset[int]:
        """The proteins that the first fitting name allows. Later names can only narrow them."""
        if len(mention) == 1:
            return self._look_up(mention[0])
        taxon = mention[-1].removeprefix(TAXON) if mention[-1].startswith(TAXON) else None
        groups = [group.split("|") for group in (mention[:-1] if taxon is not None else mention)]
        has_accession = any(map(UNIPROT.fullmatch, groups[0]))
        found = _NOBODY
        for group in groups:
            fitting = frozenset(
                number
                for name in group
                for number in self._look_up(name)
                if not self._is_namesake(name, number, taxon, has_accession)
            )
            found = (found & fitting or found) if found else fitting
            if len(found) == 1:
                break
        return found

    def suggest(self, name: str) -> list[str]:
        """The few names, of any kind, that are spelt most like this one."""
        spellings: dict[str, str] = {}
        for table in self._tables:
            for known in table.names():
                if abs(len(known) - len(name)) <= max(3, len(name)):
                    key = _folded(known)
                    spellings[key] = min(known, spellings.get(key, known))
        return [spellings[key] for key in difflib.get_close_matches(_folded(name), spellings)]

    def advice(self, name: str) -> str:
        """What to tell someone whose name fits no protein."""
        if nearest := self.suggest(name):
            return f"Did you mean {' or '.join(map(shown, nearest))}?"
        return f"The proteins have names such as {self.listed(range(len(self.names)))}."

    def listed(self, numbers: Iterable[int], limit: int = 5) -> str:
        names = sorted(self.names[number] for number in numbers)
        return ", ".join(map(shown, names[:limit])) + (" and more" if len(names) > limit else "")

    def _look_up(self, name: str) -> frozenset[int]:
        # Most names are the proteins' own, and then the user's aliases need not be loaded.
        return self._own.exact(name) or self._search(name, self._tables)

    def _search(self, name: str, tables: Sequence["_Table"]) -> frozenset[int]:
        for form in _forms(name):
            attempts = chain((t.exact(form) for t in tables), (t.folded(form) for t in tables))
            if found := next(filter(None, attempts), None):
                return self._without_isoforms(found)
        versioned = _ANY_VERSION.fullmatch(name)
        return self._own.exact(versioned[1]) if versioned else _NOBODY

    def _without_isoforms(self, found: frozenset[int]) -> frozenset[int]:
        """UniProt gives isoforms the entry name and the gene of their parent, which is meant."""
        if len(found) == 1:
            return found
        names = {self.names[number] for number in found}
        return frozenset(number for number in found if parent(self.names[number]) not in names)

    def _is_namesake(self, name: str, number: int, taxon: str | None, has_accession: bool) -> bool:
        """Whether a fitting symbol belongs to another protein, say of another species."""
        if name == self.names[number] or UNIPROT.fullmatch(name) or parent(name):
            return False
        if taxon and self._taxa[number]:
            return taxon != self._taxa[number]
        if has_accession and UNIPROT.fullmatch(self.names[number]):
            return True
        # Case is all that tells Brca1 from BRCA1.
        return bool(taxon) and not any(number in table.exact(name) for table in self._tables)

    @cached_property
    def _tables(self) -> tuple["_Table", ...]:
        """In the order of trust. The user's aliases outrank the headers', and so settle doubts."""

        @cache
        def in_fasta(name: str) -> frozenset[int]:
            return self._search(name, (self._own, self._from_headers))

        links = list(self._links)
        direct, by_accession = _Table(), _Table()
        for name, other in _both_ways(links):
            direct.add_with_parent(other, in_fasta(name))
        # UniProt's mapping ties any two names together only through the accession.
        for name, other in _both_ways(links):
            if (numbers := direct.exact(name)) and UNIPROT.fullmatch(name) and not in_fasta(name):
                by_accession.add_with_parent(other, numbers)
        return self._own, direct, self._from_headers, by_accession


class _Table:
    """Names, and the proteins that each fits. Nearly all fit one, which is stored without a set."""

    def __init__(self) -> None:
        self._first: dict[str, int] = {}
        self._others: dict[str, set[int]] = {}

    def add(self, name: str, number: int) -> None:
        if self._first.setdefault(name, number) != number:
            self._others.setdefault(name, set()).add(number)

    def add_with_parent(self, name: str, numbers: Iterable[int]) -> None:
        for number in numbers:
            self.add(name, number)
            if versioned := VERSIONED.fullmatch(name):
                self.add(versioned[1], number)

    def names(self) -> Iterable[str]:
        return self._first

    def exact(self, name: str) -> frozenset[int]:
        if name not in self._first:
            return _NOBODY
        return frozenset((self._first[name], *self._others.get(name, ())))

    def folded(self, name: str) -> frozenset[int]:
        """Without regard to case. No name may be added after the first call."""
        return self._folded_table.exact(_folded(name)) if self._first else _NOBODY

    @cached_property
    def _folded_table(self) -> "_Table":
        table = _Table()
        for name in self._first:
            for number in self.exact(name):
                table.add(_folded(name), number)
        return table


def _folded(name: str) -> str:
    """In capitals, as most names already are, so that the folded tables can share their text."""
    folded = (name if name.isascii() else unicodedata.normalize("NFKC", name)).upper()
    return name if folded == name else folded


def _forms(name: str) -> Iterator[str]:
    """The name, its parent, and that one's parent."""
    form: str | None = name
    while form:
        yield form
        form = parent(form)


def _both_ways(links: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    for first, second in links:
        yield first, second
        yield second, first
