"""Proteins from FASTA files or from memory, checked alike."""

import os
import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sprint_stream.core.defaults import K
from sprint_stream.core.errors import InputError
from sprint_stream.core.protein import Protein
from sprint_stream.formats import limits
from sprint_stream.formats.account import Account, Tallies, shown
from sprint_stream.formats.fasta import Entry, Record, checked_record, read_records
from sprint_stream.formats.faults import Faults
from sprint_stream.formats.headers import parse_header
from sprint_stream.formats.sequences import looks_like_nucleotides
from sprint_stream.formats.sources import as_row, is_row_of_names, items_of, split_sources
from sprint_stream.formats.streams import is_stdin
from sprint_stream.formats.text import FilePath, open_text

ProteinSource = FilePath | Mapping[str, str] | Iterable[tuple[str, str] | Protein]

REPEATED = "the same name and sequence as an earlier record"
NUCLEOTIDES = "the sequence looks like DNA or RNA, but was read as a protein"

_IN_MEMORY = "proteins in memory"
_EXTENSIONS = re.compile(r"(?<=.)(\.\w+)??(\.(gz|bgz|bz2|xz|zip))*$", re.IGNORECASE)
# A file of transcripts shows itself long before its end.
_RECORDS_TO_TELL_NUCLEOTIDES = 100


def read_proteins(
    sources: ProteinSource | Sequence[ProteinSource], *, k: int = K, all_faults: bool = False
) -> tuple[list[Protein], list[Account]]:
    """The proteins in the order given, and an account of each source.

    Those shorter than `k` are kept and noted. With `all_faults`, the error lists every fault
    instead of the first.
    """
    with Faults(collect=all_faults) as faults:
        proteome = _Proteome(k, faults)
        accounts = [
            proteome.add_file(source)
            if isinstance(source, str | os.PathLike)
            else proteome.add_values(source)
            for source in split_sources(sources, _is_protein)
        ]
    if not proteome.proteins:
        raise InputError("No proteins were given. Give at least one sequence.")
    return proteome.proteins, accounts


def set_name(path: FilePath) -> str:
    """The name of a file without its folder and extensions: yeast for data/yeast.fasta.gz."""
    return "stdin" if is_stdin(path) else shown(_EXTENSIONS.sub("", Path(path).name, 1), limit=255)


def _is_protein(item: Any) -> bool:
    return isinstance(item, Protein) or is_row_of_names(item)


class _Proteome:
    """Gathers the proteins of all sources, and knows where each came from."""

    def __init__(self, k: int, faults: Faults) -> None:
        self.proteins: list[Protein] = []
        self._k, self._faults = k, faults
        self._numbers: dict[str, int] = {}
        self._lines = array("q")
        self._source_starts: list[int] = []
        self._source_places: list[Callable[[int], str]] = []
        self._residues = 0

    def add_file(self, path: FilePath) -> Account:
        protein_set = set_name(path)
        with open_text(path) as text:
            records = (
                (record, parse_header(record.header, record.sequence, protein_set))
                for record in read_records(text, self._faults)
            )
            account = self._add(records, text.name, "FASTA", text.at)
        return replace(account, warnings=tuple(text.warnings))

    def add_values(self, source: Any) -> Account:
        return self._add(_from_memory(source, self._faults), _IN_MEMORY, "sequences", _item)

    def _add(
        self,
        records: Iterable[tuple[Record, Protein]],
        source: str,
        format_name: str,
        at: Callable[[int], str],
    ) -> Account:
        self._source_starts.append(len(self.proteins))
        self._source_places.append(at)
        left_out, notes = Tallies(), Tallies()
        read = nucleotides = 0
        unit = "item" if at is _item else "line"
        for read, (record, protein) in enumerate(records, 1):
            remarks = list(record.changes)
            if len(protein.sequence) < self._k:
                remarks.append(
                    f"too short for one window of {self._k} residues, so kept but without evidence"
                )
            if looks_like_nucleotides(protein.sequence):
                nucleotides += 1
                remarks.append(NUCLEOTIDES)
            if read == _RECORDS_TO_TELL_NUCLEOTIDES:
                _refuse_nucleotides(source, nucleotides, read)
            example = f"{unit} {record.line}: {protein.name}"
            if self._keep(protein, record.line, at):
                for remark in remarks:
                    notes.add(remark, example)
            else:
                left_out.add(REPEATED, example)
        _refuse_nucleotides(source, nucleotides, read)
        kept = read - left_out.total()
        return Account(
            source, "proteins", format_name, read, kept, left_out.frozen(), notes.frozen()
        )

    def _keep(self, protein: Protein, line: int, at: Callable[[int], str]) -> bool:
        number = self._numbers.setdefault(protein.name, len(self.proteins))
        if number < len(self.proteins):
            if self.proteins[number].sequence != protein.sequence:
                earlier_at = self._source_places[bisect_right(self._source_starts, number) - 1]
                self._faults.add(
                    f"{at(line)}: {shown(protein.name)} has a different sequence at "
                    f"{earlier_at(self._lines[number])}. Rename or remove one of the two."
                )
            return False
        self.proteins.append(protein)
        self._lines.append(line)
        self._residues += len(protein.sequence)
        if len(self.proteins) > limits.PROTEINS or self._residues > limits.RESIDUES:
            raise InputError(
                f"{at(line)}: the input passes the limit of {limits.PROTEINS:,} proteins or "
                f"{limits.RESIDUES:,} residues. Give the proteomes of fewer species."
            )
        return True


def _refuse_nucleotides(source: str, nucleotides: int, records: int) -> None:
    if 2 * nucleotides > records:
        raise InputError(
            f"{source} holds nucleotides (DNA or RNA), not proteins. Give amino-acid sequences: "
            "such files often have pep, protein or .faa in their names."
        )


def _item(number: int) -> str:
    return f"{_IN_MEMORY}, item {number}"


def _from_memory(source: Any, faults: Faults) -> Iterator[tuple[Record, Protein]]:
    for number, item in enumerate(items_of(source), 1):
        row = (item.name, item.sequence) if isinstance(item, Protein) else as_row(item)
        if len(row) != 2 or not all(isinstance(value, str) for value in row):
            faults.add(
                f"{_item(number)}: {shown(repr(item))} is not a name and a sequence. "
                "Give both as text."
            )
            continue
        name, sequence = str(row[0]).strip(), str(row[1])
        if len(name.split()) > 1:
            faults.add(f"{_item(number)}: the name '{shown(name)}' holds a space. Use one word.")
        elif record := checked_record(Entry(number, name, [number], [sequence]), _item, faults):
            if isinstance(item, Protein):
                yield record, replace(item, name=name, sequence=record.sequence)
            else:
                yield record, parse_header(name, record.sequence, "")
