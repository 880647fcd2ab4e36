"""The user's own names for proteins: a table of two columns, or UniProt's idmapping.dat."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from sprint_stream.core.errors import InputError
from sprint_stream.formats import limits
from sprint_stream.formats.account import Account, Tallies, shown
from sprint_stream.formats.cells import Row, Table
from sprint_stream.formats.collector import INCOMPLETE
from sprint_stream.formats.fasta import starts_with_header
from sprint_stream.formats.identifiers import UNIPROT
from sprint_stream.formats.layout import HEADER, TITLE, find_layout, loose_cells
from sprint_stream.formats.sources import as_row, items_of
from sprint_stream.formats.text import FilePath, open_text

AliasSource = FilePath | Mapping[str, str] | Iterable[tuple[str, str]]
Link = tuple[str, str]

OTHER_KIND = "this kind of identifier names no gene or protein in lists of interactions"
TAKEN_SYNONYM = "the synonym is the name of a gene"
REPEATED = "the two names are already linked"

_SYNONYM = "Gene_Synonym"
# The rest are families, structures, pathways and checksums, and most of the file.
_USEFUL_KINDS = re.compile(
    r"UniProtKB-ID|Gene_\w+|GeneID|RefSeq|Ensembl(Genome)?(_PRO|_TRS)?|STRING|KEGG|DIP|EMBL-CDS"
    r"|HGNC|MGI|RGD|ZFIN|Xenbase|FlyBase|WormBase(_PRO|_TRS)?|SGD|CGD|PomBase|TAIR|Araport"
    r"|dictyBase|VEuPathDB"
)


def read_aliases(source: AliasSource) -> tuple[list[Link], Account]:
    """Distinct links between two names, either of which may be one that a protein already has."""
    links = _Links()
    if not isinstance(source, str | os.PathLike):
        for number, link in enumerate(_from_memory(source), 1):
            links.add(link, f"item {number}")
        return links.result("aliases in memory", "two columns")
    with open_text(source) as text:
        text.refuse_empty("aliases, with two names of one protein on each line")
        if starts_with_header(text):
            raise InputError(f"{text.name} is a FASTA file. Give aliases as two columns of names.")
        table = Table(text)
        is_idmapping = _is_idmapping(table)
        (_read_idmapping if is_idmapping else _read_columns)(table, links)
    if not links.found:
        raise InputError(f"{text.name} holds no aliases. Give two names of a protein on each line.")
    format_name = "UniProt idmapping" if is_idmapping else "two columns"
    return links.result(text.name, format_name, text.warnings)


class _Links:
    def __init__(self) -> None:
        self.found: dict[Link, None] = {}
        self.left_out, self.notes = Tallies(), Tallies()

    def add(self, link: Link, where: Row | str) -> None:
        if link in self.found:
            self.left_out.add(REPEATED, str(where))
            return
        self.found[sys.intern(link[0]), sys.intern(link[1])] = None
        if len(self.found) > limits.ALIASES:
            raise InputError(
                f"The aliases pass the limit of {limits.ALIASES:,}. Give those of your species "
                "alone; UniProt has them under idmapping/by_organism."
            )

    def result(
        self, source: str, format_name: str, warnings: Iterable[str] = ()
    ) -> tuple[list[Link], Account]:
        kept = len(self.found)
        read = kept + self.left_out.total()
        details = self.left_out.frozen(), self.notes.frozen(), tuple(warnings)
        return list(self.found), Account(source, "aliases", format_name, read, kept, *details)


def _from_memory(source: Any) -> Iterator[Link]:
    for number, item in enumerate(items_of(source), 1):
        row = as_row(item)
        if len(row) != 2 or not all(isinstance(name, str) and name.strip() for name in row):
            raise InputError(
                f"aliases in memory, item {number}: {shown(repr(item))} is not two names. "
                "Give both as text."
            )
        yield str(row[0]).strip(), str(row[1]).strip()


def _is_idmapping(table: Table) -> bool:
    return any(
        len(cells) > 2 and UNIPROT.fullmatch(cells[0]) and _USEFUL_KINDS.fullmatch(cells[1])
        for _, cells in table.sample
    )


def _read_idmapping(table: Table, links: _Links) -> None:
    genes, synonyms = set[str](), list[Row]()
    for row in table.rows():
        if row.is_comment:
            continue
        accession, kind, name = (*row.cells, "", "")[:3]
        if not accession or name in ("", "-"):
            links.left_out.add(INCOMPLETE, str(row))
        elif kind == _SYNONYM:
            synonyms.append(row)
        elif _USEFUL_KINDS.fullmatch(kind):
            links.add((accession, name), row)
            if kind == "Gene_Name":
                genes.add(name)
        else:
            links.left_out.add_many(OTHER_KIND, 1, map(str, [row]))
    for row in synonyms:
        if row.cells[2] in genes:
            links.left_out.add(TAKEN_SYNONYM, str(row))
        else:
            links.add((row.cells[0], row.cells[2]), row)


def _read_columns(table: Table, links: _Links) -> None:
    layout = find_layout(table)
    links.notes.add_many(TITLE, len(layout.titles), map(str, layout.titles))
    if layout.header_row:
        links.notes.add(HEADER, str(layout.header_row))
    for row in table.rows():
        if row.line < layout.start or row.is_comment:
            continue
        names = row.cells[layout.a : layout.b + 1 : layout.b - layout.a]
        if layout.b == 1 and (len(names) < 2 or not all(names)):
            names = loose_cells(row.cells)[:2] if len(row.cells) != layout.width else names
        if len(names) == 2 and all(names):
            links.add((names[0], names[1]), row)
        else:
            links.left_out.add(INCOMPLETE, str(row))
