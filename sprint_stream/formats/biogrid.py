"""BioGRID's TAB2 and TAB3, with one row for each experiment."""

import re
from functools import lru_cache

from sprint_stream.formats.cells import Table, column_key
from sprint_stream.formats.collector import NOT_PHYSICAL, NOT_PROTEINS, Evidence, mention_of
from sprint_stream.formats.database import DatabaseFormat
from sprint_stream.formats.names import Mention

_TAB2_WIDTH, _TAB3_WIDTH = 24, 37
# The names of each side, the most trusted first, with their columns for side A and side B.
# Synonyms are not among them, since one gene's synonym is often another's symbol.
_NAMES = {
    "swissprotaccessionsinteractor": (23, 26),
    "tremblaccessionsinteractor": (24, 27),
    "refseqaccessionsinteractor": (25, 28),
    "systematicnameinteractor": (5, 6),
    "officialsymbolinteractor": (7, 8),
    "entrezgeneinteractor": (1, 2),
}
_TAXON, _SYSTEM, _TYPE = "organismidinteractor", "experimentalsystem", "experimentalsystemtype"
_PUBLICATION = "publicationsource"
_TAB3_COLUMNS = {_SYSTEM: 11, _TYPE: 12, _PUBLICATION: 14} | {
    name + side: column
    for name, columns in (*_NAMES.items(), (_TAXON, (15, 16)))
    for side, column in zip("ab", columns, strict=True)
}
_TAB2_COLUMNS = {key: column for key, column in _TAB3_COLUMNS.items() if "accessions" not in key}
_TAB2_HEADS = {
    "pubmedid": _PUBLICATION,
    "organisminteractora": f"{_TAXON}a",
    "organisminteractorb": f"{_TAXON}b",
}
_TYPES = {"physical": None, "genetic": NOT_PHYSICAL}
_GENETIC_SYSTEM = re.compile(r"dosage|synthetic|phenotypic|genetic")
_RNA_SYSTEMS = ("affinity capture-rna", "protein-rna")


class Biogrid(DatabaseFormat):
    """Columns are found by the header if there is one, since users delete and move them."""

    title = "BioGRID"
    # The column of scores mixes the scales of all the papers.
    has_confidence = False

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        for row in table.sample:
            keys = [_TAB2_HEADS.get(key, key) for key in map(column_key, row.cells[:100])]
            has_names = any(f"{name}a" in keys and f"{name}b" in keys for name in _NAMES)
            if has_names and (_SYSTEM in keys or _TYPE in keys):
                # R writes no name above its row numbers, which shifts the data against the header.
                type_in_data = self.offset + _TAB3_COLUMNS[_TYPE]
                is_shifted = self.is_recognised and keys[type_in_data - 1 :][:1] == [_TYPE]
                self.offset = int(is_shifted)
                self.start, self.header = row.line + 1, row.cells
                self._columns = {key: keys.index(key) for key in _TAB3_COLUMNS if key in keys}
                break
            if row.line == self.start:
                break

    def fits(self, cells: list[str]) -> bool:
        if len(cells) < _TAB2_WIDTH or cells[_TAB3_COLUMNS[_TYPE]].lower() not in _TYPES:
            return False
        is_tab3 = len(cells) >= _TAB3_WIDTH
        self.title = "BioGRID TAB3" if is_tab3 else "BioGRID TAB2"
        self._columns = _TAB3_COLUMNS if is_tab3 else _TAB2_COLUMNS
        return True

    def evidence(self, line: int, cells: list[str]) -> Evidence:
        if len(cells) <= max(self._columns.values()):
            return Evidence(line, (), ())
        row = {key: cells[column] for key, column in self._columns.items()}
        system = row.get(_SYSTEM, "")
        implied = "genetic" if _GENETIC_SYSTEM.search(system.lower()) else "physical"
        if (kind := row.get(_TYPE, implied).lower()) not in _TYPES:
            return Evidence(line, (), ())
        a, b = (
            _mention(row.get(_TAXON + side, ""), *[row.get(name + side, "") for name in _NAMES])
            for side in "ab"
        )
        objection = NOT_PROTEINS if system.lower() in _RNA_SYSTEMS else _TYPES[kind]
        publications = (row.get(_PUBLICATION, ""),)
        return Evidence(line, a, b, objection, systems=(system,), publications=publications)


@lru_cache(maxsize=1 << 15)
def _mention(taxon: str, *cells: str) -> Mention:
    # pandas writes 9606.0 in a column that has gaps.
    return mention_of(
        (cell.removesuffix(".0").split("|") for cell in cells), taxon.removesuffix(".0")
    )
