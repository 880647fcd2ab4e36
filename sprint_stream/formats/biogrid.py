"""BioGRID's TAB2 and TAB3, with one row for each experiment."""

from functools import lru_cache

from sprint_stream.formats.collector import NOT_PHYSICAL, NOT_PROTEINS, Evidence, mention_of
from sprint_stream.formats.database import DatabaseFormat
from sprint_stream.formats.names import Mention

_TAB2_COLUMNS, _TAB3_COLUMNS = 24, 37
_SYSTEM, _SYSTEM_TYPE, _PUBLICATION = 11, 12, 14
_TAXA = (15, 16)
# The columns of each side's names, the most trusted first. Synonyms are not among them, since
# one gene's synonym is often another's symbol.
_TAB2_NAMES = ((5, 7, 1), (6, 8, 2))  # systematic name, symbol, Entrez gene
_TAB3_NAMES = ((23, 24, 25, 5, 7, 1), (26, 27, 28, 6, 8, 2))  # Swiss-Prot, TrEMBL, RefSeq first
_RNA_SYSTEMS = ("affinity capture-rna", "protein-rna")


class Biogrid(DatabaseFormat):
    title = "BioGRID"
    # The column of scores mixes the scales of all the papers.
    has_confidence = False

    def fits(self, cells: list[str]) -> bool:
        if len(cells) < _TAB2_COLUMNS or cells[_SYSTEM_TYPE].lower() not in ("physical", "genetic"):
            return False
        is_tab3 = len(cells) >= _TAB3_COLUMNS
        self.title = "BioGRID TAB3" if is_tab3 else "BioGRID TAB2"
        self._names = _TAB3_NAMES if is_tab3 else _TAB2_NAMES
        return True

    def evidence(self, line: int, cells: list[str]) -> Evidence:
        if len(cells) <= max(*_TAXA, *self._names[1]):
            return Evidence(line, (), ())
        a, b = (
            _mention(cells[taxon], *[cells[column] for column in names])
            for taxon, names in zip(_TAXA, self._names, strict=True)
        )
        system = cells[_SYSTEM]
        objection = None if cells[_SYSTEM_TYPE].lower() == "physical" else NOT_PHYSICAL
        if system.lower() in _RNA_SYSTEMS:
            objection = NOT_PROTEINS
        return Evidence(
            line, a, b, objection, systems=(system,), publications=(cells[_PUBLICATION],)
        )


@lru_cache(maxsize=1 << 15)
def _mention(taxon: str, *cells: str) -> Mention:
    return mention_of((cell.split("|") for cell in cells), taxon)
