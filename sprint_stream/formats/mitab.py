"""PSI-MITAB 2.5 to 2.8. A cell holds fields such as psi-mi:"MI:0018"(two hybrid), joined by |."""

import math
import re
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from sprint_stream.formats.cells import as_number, is_number
from sprint_stream.formats.collector import (
    NEGATIVE,
    NOT_PHYSICAL,
    NOT_PROTEINS,
    Evidence,
    mention_of,
)
from sprint_stream.formats.database import DatabaseFormat
from sprint_stream.formats.identifiers import UNIPROT
from sprint_stream.formats.names import Mention

_VERSIONS = {46: "2.8", 42: "2.7", 36: "2.6", 15: "2.5"}
_LEAST_COLUMNS = 15
_METHOD, _PUBLICATIONS, _TAXON, _TYPE, _CONFIDENCE, _MOLECULE, _NEGATIVE = 6, 8, 9, 11, 14, 20, 35

_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_FIELD = re.compile(rf'(?:{_QUOTED}|[^|"])+')
_PARTS = re.compile(rf"(?:({_QUOTED}|[^:(]*):)?({_QUOTED}|[^(]*)(?:\((.*)\))?")
_TERM = re.compile(r"MI:\d{4}")

_PROTEIN = "MI:0326"
_GENETIC_INTERFERENCE = "MI:0254"
# Genetic interaction, old and new, with BioGRID's three kinds; colocalization; functional
# association; prediction. The many kinds of genetic interaction are told by their names.
_NOT_PHYSICAL_TERMS = {
    *("MI:0208", "MI:2402", "MI:0794", "MI:0796", "MI:0799"),
    *("MI:0403", "MI:2286", "MI:1110"),
}
_NOT_PHYSICAL_WORDS = re.compile(r"genetic|synthetic|suppress|phenotyp|epistasis|colocali")
_NOT_PROTEIN_DATABASES = {"chebi", "pubchem", "chembl", "rnacentral", "mirbase", "complex portal"}
# Their own serial numbers and labels, which no FASTA file has.
_SERIAL_DATABASES = {"intact", "biogrid", "psi-mi", "mint", "rogid", "crogid", "irogid", "icrogid"}


class _Field(NamedTuple):
    database: str
    value: str
    text: str


class Mitab(DatabaseFormat):
    title = "PSI-MITAB"

    def fits(self, cells: list[str]) -> bool:
        if len(cells) < _LEAST_COLUMNS or not all(":" in cell for cell in cells[:2]):
            return False
        if not all(cell.startswith("taxid:") or ":" not in cell for cell in cells[_TAXON:_TYPE]):
            return False
        if not any("MI:" in cell or "taxid:" in cell for cell in cells[_METHOD:_CONFIDENCE]):
            return False
        self.title = f"PSI-MITAB {next(v for n, v in _VERSIONS.items() if len(cells) >= n)}"
        # DIP and iRefIndex add columns of their own to version 2.5.
        self._has_molecules = len(cells) > _NEGATIVE
        return True

    def evidence(self, line: int, cells: list[str]) -> Evidence:
        if len(cells) <= (_NEGATIVE if self._has_molecules else _TYPE):
            return Evidence(line, (), ())
        a, b = (_mention(*cells[side:6:2], cells[_TAXON + side]) for side in (0, 1))
        return Evidence(
            line,
            a,
            b,
            self._objection(cells),
            _confidence(cells[_CONFIDENCE]) if len(cells) > _CONFIDENCE else math.nan,
            _systems(cells[_METHOD]),
            _publications(cells[_PUBLICATIONS]),
        )

    def _objection(self, cells: list[str]) -> str | None:
        molecules = cells[_MOLECULE : _MOLECULE + 2] if self._has_molecules else []
        if self._has_molecules and cells[_NEGATIVE].lower() == "true":
            return NEGATIVE
        if (
            "-" in cells[:2]  # One molecule that acts on itself.
            or any(_TERM.search(cell) and _PROTEIN not in cell for cell in molecules)
            or any(cell.partition(":")[0].lower() in _NOT_PROTEIN_DATABASES for cell in cells[:2])
        ):
            return NOT_PROTEINS
        if _GENETIC_INTERFERENCE in cells[_METHOD] or not _is_physical(cells[_TYPE]):
            return NOT_PHYSICAL
        return None


def _fields(cell: str) -> list[_Field]:
    fields = []
    for typed in _FIELD.findall(cell):
        if (found := _PARTS.match(typed.strip())) and found[0] != "-":
            database, value, text = ((part or "").strip('" ') for part in found.groups())
            fields.append(_Field(database.lower(), value, text))
    return fields


@lru_cache(maxsize=1 << 14)
def _mention(ids: str, other_ids: str, aliases: str, taxa: str) -> Mention:
    """Accessions first, wherever they stand. Synonyms are often other genes' symbols."""
    ranked = [
        ((not _is_accession(field), column, "trembl" in field.database, *field[::2]), field.value)
        for column, cell in enumerate((ids, other_ids, aliases))
        for field in _fields(cell)
        if column == 0 or not (field.database in _SERIAL_DATABASES or _is_synonym(field))
    ]
    groups = groupby(sorted(ranked), key=lambda item: item[0])
    # A cell with several organisms names none.
    taxon = {field.value for field in _fields(taxa)}
    return mention_of(
        ([value for _, value in group] for _, group in groups),
        min(taxon) if len(taxon) == 1 else "",
    )


def _is_accession(field: _Field) -> bool:
    return field.database.startswith("uniprot") and bool(UNIPROT.fullmatch(field.value))


def _is_synonym(field: _Field) -> bool:
    return "synonym" in field.database or "synonym" in field.text


@lru_cache(maxsize=1024)
def _is_physical(types: str) -> bool:
    """Unless every type that the row gives is something else."""
    given = [field for field in _FIELD.findall(types) if field != "-"]
    return not given or any(
        _NOT_PHYSICAL_TERMS.isdisjoint(_TERM.findall(field))
        and not _NOT_PHYSICAL_WORDS.search(field.lower())
        for field in given
    )


@lru_cache(maxsize=1024)
def _systems(methods: str) -> tuple[str, ...]:
    return (*(field.text for field in _fields(methods) if field.text), *_TERM.findall(methods))


@lru_cache(maxsize=1024)
def _publications(cell: str) -> tuple[str, ...]:
    """One paper may have a PubMed id, a DOI and an IMEx id, and counts once."""
    fields = _fields(cell)
    in_pubmed = [f.value for f in fields if f.database in ("pubmed", "pmid") and f.value.isdigit()]
    return tuple(in_pubmed or [field.value for field in fields[:1]])


@lru_cache(maxsize=1024)
def _confidence(cell: str) -> float:
    """IntAct's MI score, or else the first score that is not on a scale of the authors' own."""
    if is_number(cell):
        return as_number(cell)
    scores = [
        field
        for field in _fields(cell)
        if "score" in field.database and "author" not in field.database and is_number(field.value)
    ]
    best = min(scores, key=lambda field: "miscore" not in field.database, default=None)
    return as_number(best.value) if best else math.nan
