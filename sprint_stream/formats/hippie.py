"""HIPPIE's table. Version 3 has a header, and an accession before each entry name."""

import re

from sprint_stream.formats.cells import as_number
from sprint_stream.formats.collector import Evidence, mention_of
from sprint_stream.formats.database import DatabaseFormat
from sprint_stream.formats.identifiers import UNIPROT

_ENTRY_NAME = re.compile(r"\w+_[A-Z\d]{3,5}\b")
_GENE_ID = re.compile(r"\d+(\.0)?")
_SUMMARY = re.compile(r"(experiments|pmids|sources):([^;]*)")


class Hippie(DatabaseFormat):
    """A row has the columns of two sides, each ending in a gene id; a confidence; and a summary."""

    title = "HIPPIE"

    def fits(self, cells: list[str]) -> bool:
        for side, name in ((3, UNIPROT), (2, _ENTRY_NAME)):
            if len(cells) <= 2 * side or not 0 <= as_number(cells[2 * side]) <= 1:
                continue
            sides = cells[:side], cells[side : 2 * side]
            if all(name.match(ids[0]) and _GENE_ID.fullmatch(ids[-1]) for ids in sides):
                self._side = side
                return True
        return False

    def evidence(self, line: int, cells: list[str]) -> Evidence:
        side = self._side
        if len(cells) < 2 * side + 1:
            return Evidence(line, (), ())
        names = [cell.removesuffix(".0").split(",") for cell in cells[: 2 * side]]
        a, b = mention_of(names[:side]), mention_of(names[side:])
        summary = dict(_SUMMARY.findall(";".join(cells[2 * side + 1 :])))
        systems, publications = (
            [item for item in summary.get(key, "").split(",") if item]
            for key in ("experiments", "pmids")
        )
        return Evidence(line, a, b, None, as_number(cells[2 * side]), systems, publications)
